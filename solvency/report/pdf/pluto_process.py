"""One layout by plutoprint, in a process of its own, which runs this file as a script.

plutoprint is native code that tells of a lost image only on standard error. Set apart, it can be
heard on any system, and a crash in it does not take the run with it.
"""

import re
import subprocess
import sys

_BASE = "report:/"  # so that a relative address reaches the fetcher too
_REFUSED = "Refused: "


def laid_out(html: str) -> bytes:
    from solvency.report.pdf.printed import PdfFailure, outside_reference, unreadable_part

    # -P keeps this file's neighbours from hiding a module of the same name.
    done = subprocess.run(
        [sys.executable, "-P", __file__], input=html.encode(), capture_output=True, check=False
    )
    said = done.stderr.decode(errors="replace")
    if refused := re.search(f"^{_REFUSED}(.*)", said, re.MULTILINE):
        raise outside_reference(refused[1].strip().removeprefix(_BASE))
    if lost := re.search("Unable to load image.*", said):
        raise unreadable_part(lost[0].strip())
    if done.returncode:
        last = "".join(said.strip().splitlines()[-1:])[:300]
        raise PdfFailure(f"plutoprint stopped with code {done.returncode}. {last}".strip())
    return done.stdout


def _main() -> None:
    import plutoprint

    class Refuser(plutoprint.ResourceFetcher):
        def fetch_url(self, url: str) -> plutoprint.ResourceData:
            """Every address comes here but a data: URI."""
            sys.stderr.buffer.write(f"\n{_REFUSED}{url}\n".encode())
            sys.stderr.buffer.flush()
            return plutoprint.ResourceData(b"")

    book = plutoprint.Book()
    book.custom_resource_fetcher = Refuser()
    # Bytes both ways, since Windows would change the encoding and the line ends of text.
    book.load_html(sys.stdin.buffer.read().decode(), base_url=_BASE)
    book.write_to_pdf_stream(sys.stdout.buffer)


if __name__ == "__main__":
    _main()
