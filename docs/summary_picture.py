"""Remake summary.png, the picture of the sample insurer's summary page. Needs `pdftoppm`."""

import io
import subprocess
from pathlib import Path

from PIL import Image

import solvency
from solvency.report.pdf import html_to_pdf
from solvency.report.view import render_html

DOCS = Path(__file__).parent
PORTFOLIO = DOCS.parent / "sample_portfolios" / "insurer" / "portfolio.yaml"


def main() -> None:
    pdf = html_to_pdf(render_html(solvency.run(PORTFOLIO), "board")).content
    command = ["pdftoppm", "-png", "-r", "110", "-f", "2", "-l", "2", "-"]
    page = subprocess.run(command, input=pdf, capture_output=True, check=True).stdout
    picture = Image.open(io.BytesIO(page)).quantize(128, Image.Quantize.MAXCOVERAGE)
    picture.save(DOCS / "summary.png", optimize=True)


if __name__ == "__main__":
    main()
