"""Remake summary.png, the picture of the sample insurer's summary page. Needs `pdftoppm`."""

import io
import subprocess
from pathlib import Path

from PIL import Image

import solvency
from solvency.report.render import render_pdf

DOCS = Path(__file__).parent
PORTFOLIO = DOCS.parent / "sample_portfolios" / "insurer" / "portfolio.yaml"


def main() -> None:
    pdf = render_pdf(solvency.run(PORTFOLIO), "board")
    command = ["pdftoppm", "-png", "-r", "110", "-f", "2", "-l", "2", "-"]
    page = subprocess.run(command, input=pdf, capture_output=True, check=True).stdout
    picture = Image.open(io.BytesIO(page)).quantize(128, Image.Quantize.MAXCOVERAGE)
    picture.save(DOCS / "summary.png", optimize=True)


if __name__ == "__main__":
    main()
