"""The two refusals a caller can expect, and the words for any other error."""


class InputError(ValueError):
    """Bad input. Each problem names the file, the key or cell, and the fix."""

    def __init__(self, *problems: str, key: str = "", line: str | None = None) -> None:
        """`key` (dotted) and `line` tell the reader of a portfolio file where the fault lies."""
        super().__init__(*problems)
        self.problems, self.key, self.line = problems, key, line

    @property
    def place(self) -> tuple[str | int, ...]:
        """The keys and list positions in `key`."""
        return tuple(int(key) if key.isdecimal() else key for key in self.key.split(".") if key)

    def __str__(self) -> str:
        return "\n".join(self.problems)


class NotApplicable(Exception):
    """A method does not suit the triangle or cannot honour a setting. The message says why."""


def describe(error: Exception) -> str:
    """An unexpected error, on one line."""
    return ": ".join(filter(None, (type(error).__name__, " ".join(str(error).split())[:500])))
