"""What a method has to say beside its figures."""

from typing import Any

from solvency.messages import Message
from solvency.results.method import FLAGS
from solvency.results.stored import Exhibit


class Findings:
    """Its parts together, in order. None stands for a message that is not needed."""

    def __init__(self, *parts: "Findings | Message | Exhibit | None", **diagnostics: Any) -> None:
        """`diagnostics` are plain, finite JSON values."""
        nested = [part for part in parts if isinstance(part, Findings)]
        flat = [x for part in parts for x in (part._flat if isinstance(part, Findings) else [part])]
        self._flat: list[Message | Exhibit | None] = flat
        self.messages = tuple(dict.fromkeys(part for part in flat if isinstance(part, Message)))
        self.flags = tuple(dict.fromkeys(one.code for one in self.messages if one.code in FLAGS))
        self.exhibits = tuple(part for part in flat if isinstance(part, Exhibit))
        earlier = {key: value for part in nested for key, value in part.diagnostics.items()}
        self.diagnostics: dict[str, Any] = earlier | diagnostics
