"""A PDF made in a second process, which loads its engine while the figures are worked out."""

import os
import pickle
import signal
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass

from solvency.report.pdf import Pdf, html_to_pdf, weasy

# The second process finds each module where this one does.
_PROGRAM = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import serve; serve()"


@dataclass(frozen=True)
class Printer:
    process: "subprocess.Popen[bytes]"

    def begin(self, html: str) -> None:
        assert self.process.stdin
        with suppress(OSError), self.process.stdin as pipe:
            pipe.write(html.encode())

    def finished(self) -> Pdf | None:
        """None after any fault. `html_to_pdf` will then meet it too, and say what it is."""
        assert self.process.stdin and self.process.stdout
        self.process.stdin.close()
        content = self.process.stdout.read()
        with suppress(Exception):  # a damaged pickle can raise anything
            pdf: Pdf = pickle.loads(content)
            return pdf
        return None


@contextmanager
def printer_beside() -> Iterator[Printer | None]:
    """For one PDF. None where no process can be started."""
    command, pipe = [sys.executable, "-c", _PROGRAM, *sys.path], subprocess.PIPE
    try:
        process = subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL)
    except OSError:
        yield None
        return
    with process:
        try:
            yield Printer(process)
        finally:
            process.terminate()


def serve() -> None:
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))  # so that temporary files are removed
    weasy.is_available()
    if html := sys.stdin.buffer.read().decode():
        sys.stdout.buffer.write(pickle.dumps(html_to_pdf(html)))
        sys.stdout.buffer.flush()
    os._exit(0)  # without taking the layout apart
