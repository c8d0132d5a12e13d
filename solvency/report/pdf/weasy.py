"""PDF/A by WeasyPrint, which needs the Pango library."""

import contextlib
import gc
import io
import logging
import re
from collections.abc import Iterator
from weakref import WeakSet

from solvency.report.pdf.printed import Pdf, outside_reference, unreadable_part

_NO_GLYPH = re.compile(r"\.notdef glyph .*\(U\+([0-9A-F]+)\)$", re.DOTALL)
# The fonts of layouts that are still in memory. A command leaves its only layout to the system.
_UNCOLLECTED: WeakSet[object] = WeakSet()


def is_available() -> bool:
    # Without its system libraries, WeasyPrint prints a banner and raises OSError.
    try:
        with contextlib.redirect_stdout(io.StringIO()), _collector_paused():
            import weasyprint  # noqa: F401
    except (OSError, ImportError):
        return False
    return True


def to_pdf(html: str) -> Pdf:
    import weasyprint
    from weasyprint.text.fonts import FontConfiguration

    if _UNCOLLECTED:
        gc.collect()
    _UNCOLLECTED.add(fonts := FontConfiguration())
    fetcher = weasyprint.urls.URLFetcher(allowed_protocols={"data"}, fail_on_errors=True)
    try:
        with _collector_paused(), _logged() as records:
            page = weasyprint.HTML(string=html, url_fetcher=fetcher)
            content = bytes(page.write_pdf(font_config=fonts, pdf_variant="pdf/a-3b"))
    except weasyprint.urls.FatalURLFetchingError as error:  # not an Exception
        raise outside_reference(str(error)) from None
    finally:
        fonts.__del__()  # removes its temporary folder, since the layout may never be collected
    if errors := [record for record in records if record.levelno >= logging.ERROR]:
        raise unreadable_part(errors[0].getMessage())
    boxes = (_NO_GLYPH.match(record.getMessage()) for record in records)
    return Pdf(content, "WeasyPrint", frozenset(chr(int(box[1], 16)) for box in boxes if box))


class _Records(logging.Handler):
    def __init__(self) -> None:
        super().__init__(logging.WARNING)
        self.records: list[logging.LogRecord] = []

    def emit(self, record: logging.LogRecord) -> None:
        self.records.append(record)


@contextlib.contextmanager
def _logged() -> Iterator[list[logging.LogRecord]]:
    handler, logger = _Records(), logging.getLogger("weasyprint")
    logger.addHandler(handler)
    try:
        yield handler.records
    finally:
        logger.removeHandler(handler)


@contextlib.contextmanager
def _collector_paused() -> Iterator[None]:
    """Layout makes millions of objects that live to the end, so collecting them is wasted time."""
    running = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        # These two count the objects as old, which spares them the next search.
        gc.freeze()
        gc.unfreeze()
        if running:
            gc.enable()
