"""HTML to PDF/A, fetching nothing: every asset is already inside the page."""

import contextlib
import gc
import io
import logging
import re
from collections.abc import Iterator
from types import ModuleType

from solvency.errors import InputError

_FIX = """The PDF could not be made, because the Pango text library is missing. Install it:
  Debian, Ubuntu  sudo apt install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0
  Fedora, RHEL    sudo dnf install pango
  macOS           brew install pango
                  (if it is still not found: export DYLD_FALLBACK_LIBRARY_PATH=/opt/homebrew/lib)
  Windows         install MSYS2, then: pacman -S mingw-w64-ucrt-x86_64-pango
                  (set WEASYPRINT_DLL_DIRECTORIES unless it is in C:\\msys64\\ucrt64\\bin)
The HTML report has the same content."""


class PdfUnavailable(Exception):
    """This machine cannot make a PDF. The message gives the fix."""


def html_to_pdf(html: str) -> bytes:
    """Lay out a page as PDF/A-3b. A reference to any file or address is refused."""
    weasyprint = _weasyprint()
    fetcher = weasyprint.urls.URLFetcher(allowed_protocols={"data"}, fail_on_errors=True)
    try:
        with _collector_paused(), _losses_refused():
            page = weasyprint.HTML(string=html, url_fetcher=fetcher)
            return bytes(page.write_pdf(pdf_variant="pdf/a-3b"))
    except weasyprint.urls.FatalURLFetchingError as error:  # not an Exception
        raise InputError(
            f"A template or the logo refers to something outside the report ({error}). "
            "Nothing is fetched: embed it as a data: URI."
        ) from None


class _Losses(logging.Handler):
    def __init__(self) -> None:
        super().__init__(logging.ERROR)
        self.messages: list[str] = []

    def emit(self, record: logging.LogRecord) -> None:
        self.messages.append(record.getMessage())


@contextlib.contextmanager
def _losses_refused() -> Iterator[None]:
    """WeasyPrint only logs an image that it cannot read, and leaves a gap in the page."""
    losses, logger = _Losses(), logging.getLogger("weasyprint")
    logger.addHandler(losses)
    try:
        yield
    finally:
        logger.removeHandler(losses)
    if losses.messages:
        problem = re.sub(r"data:[^\s'\"]+", "data:…", losses.messages[0])
        raise InputError(f"The logo or a template cannot be shown in the PDF: {problem}")


@contextlib.contextmanager
def _collector_paused() -> Iterator[None]:
    """Layout makes millions of objects that live to the end, so collecting them is wasted time."""
    running = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if running:
            gc.enable()


def _weasyprint() -> ModuleType:
    # Without its system libraries, WeasyPrint prints a banner and raises OSError.
    try:
        with contextlib.redirect_stdout(io.StringIO()), _collector_paused():
            import weasyprint
    except OSError as error:
        raise PdfUnavailable(_FIX) from error
    module: ModuleType = weasyprint
    return module
