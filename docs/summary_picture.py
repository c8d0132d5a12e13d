"""Remake summary.png, the picture of the demo's summary page. Needs `make demo` and `pdftoppm`."""

import io
import subprocess
from pathlib import Path

from PIL import Image

import solvency
from solvency.report.pdf import html_to_pdf
from solvency.report.view import render_html

DOCS = Path(__file__).parent
DEMO = DOCS.parent / "out" / "demo"


def main() -> None:
    pdf = html_to_pdf(render_html(solvency.Results.load(DEMO), "board")).content
    command = ["pdftoppm", "-png", "-r", "110", "-f", "2", "-l", "2", "-"]
    page = subprocess.run(command, input=pdf, capture_output=True, check=True).stdout
    picture = Image.open(io.BytesIO(page)).quantize(128, Image.Quantize.MAXCOVERAGE)
    picture.save(DOCS / "summary.png", optimize=True)


if __name__ == "__main__":
    main()
