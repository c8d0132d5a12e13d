"""Messages that are no failed check: those that the board reads, and the rest."""

from collections.abc import Iterable
from dataclasses import replace

from solvency.messages import Message
from solvency.report.pack import Pack
from solvency.report.rolled import says_rolled
from solvency.report.wording import in_prose
from solvency.results.checks import by_sentence, headline_warnings


def warnings(pack: Pack) -> list[str]:
    """Warnings on the data and on the headline, each once with the lines it concerns."""
    return _with_lines(pack, _on_headline(pack))


def other_messages(pack: Pack) -> list[str]:
    """Notes on how figures were made, and warnings on methods that are not selected."""
    said = _on_headline(pack)
    rest = (one for one in _unfailed(pack) if one not in said)
    return _with_lines(pack, (_with_methods(pack, one) for one in rest))


def _unfailed(pack: Pack) -> list[Message]:
    # That a line is rolled forward is a limitation.
    return [one for one in pack.results.messages if not one.failed and not says_rolled(one)]


def _on_headline(pack: Pack) -> list[Message]:
    found = headline_warnings(_unfailed(pack), pack.results.lines)
    return [one for one in found if one.severity == "warning"]


def _with_methods(pack: Pack, message: Message) -> Message:
    message = replace(message, text=message.own_text)
    methods = in_prose(map(pack.method, message.methods))
    return message.about(methods) if methods else message


def _with_lines(pack: Pack, messages: Iterable[Message]) -> list[str]:
    found = by_sentence(messages).items()
    return [f"{pack.named(lines, None)}: {text}" if lines else text for text, lines in found]
