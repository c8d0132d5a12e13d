"""Time the sample insurer's board pack: `python benchmarks/report.py`."""

import time
from pathlib import Path

import solvency
from solvency.report.pdf import html_to_pdf
from solvency.report.render import render_html

PORTFOLIO = Path(__file__).parents[1] / "sample_portfolios" / "insurer" / "portfolio.yaml"

if __name__ == "__main__":
    results = solvency.run(PORTFOLIO)
    start = time.process_time()
    html_to_pdf("<p>")
    print(f"Loading WeasyPrint: {time.process_time() - start:.1f} s of processor time")
    for sections in ("board", "all"):
        start = time.process_time()
        html = render_html(results, sections)
        written = time.process_time()
        pdf = html_to_pdf(html)
        print(
            f"Sections {sections}: HTML {written - start:.1f} s ({len(html.encode()) // 1000} kB), "
            f"PDF {time.process_time() - written:.1f} s ({len(pdf) // 1000} kB)"
        )
