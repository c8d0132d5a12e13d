"""HTML to PDF, fetching nothing: by WeasyPrint where Pango is installed, or else by plutoprint."""

from importlib.util import find_spec

from solvency.errors import describe
from solvency.report.pdf import weasy
from solvency.report.pdf.printed import Pdf, PdfFailure

__all__ = ["Pdf", "PdfFailure", "html_to_pdf"]

_NO_ENGINE = """The Pango text library is missing, and so is plutoprint. Install Pango:
  Debian, Ubuntu  sudo apt install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0
  Fedora, RHEL    sudo dnf install pango
  macOS           brew install pango
                  (if it is still not found: export DYLD_FALLBACK_LIBRARY_PATH=/opt/homebrew/lib)
  Windows         install MSYS2, then: pacman -S mingw-w64-ucrt-x86_64-pango
                  (set WEASYPRINT_DLL_DIRECTORIES unless it is in C:\\msys64\\ucrt64\\bin)
The HTML report has the same content."""


def html_to_pdf(html: str) -> Pdf:
    """Lay out a page. Any fault is a `PdfFailure`, as is a reference to a file or an address."""
    try:
        if weasy.is_available():
            return weasy.to_pdf(html)
        if not find_spec("plutoprint"):  # it has no wheel for some machines
            raise PdfFailure(_NO_ENGINE)
        from solvency.report.pdf import pluto

        return pluto.to_pdf(html)
    except PdfFailure:
        raise
    except Exception as error:
        raise PdfFailure(describe(error)) from error
