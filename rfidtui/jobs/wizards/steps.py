"""What a step of a wizard can be: a question, or something done with the reader."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import NamedTuple

from rfidtui.core.errors import InputError
from rfidtui.core.risk import Risk
from rfidtui.core.text import printable, slug, suggestion
from rfidtui.jobs.wizards.word_map import WordMap
from rfidtui.readers.driver import Driver

Task = Callable[[Driver], Sequence[str]]  # gives what it found


class Option(NamedTuple):
    name: str
    help: str = ""


@dataclass(frozen=True)
class Ask:
    name: str  # on the command line, the flag that answers it
    prompt: str
    take: Callable[[str], None]  # raises InputError for an answer that will not do
    _: KW_ONLY
    text: Sequence[str] = ()
    default: str | None = None  # None where there must be an answer
    suggested: str = ""  # offered to a person, but never taken unasked
    options: Sequence[Option] = ()
    secret: bool = False
    word_map: WordMap | None = None  # the answer is a range of words on this map

    def option(self, text: str) -> str:
        """The option that was typed, in any letter case."""
        names = {slug(option.name): option.name for option in self.options}
        if slug(text) not in names:
            raise InputError(
                f"'{printable(text[:40])}' is no choice for {self.name}.",
                f"{suggestion(text, names.values())} Give {either(names.values())}.".strip(),
            )
        return names[slug(text)]


@dataclass(frozen=True)
class Do:
    verb: str
    task: Task  # may run again after an error
    _: KW_ONLY
    text: Sequence[str] = ()
    risk: Risk = Risk.VOLATILE
    preview: Sequence[str] = ()  # old -> new
    warnings: Sequence[str] = ()
    # Sends the step's frames, but keeps no record and no result. For `Line.rehearsing`.
    rehearsal: Callable[[Driver], object] | None = None
    follows: bool = False  # only reads, and runs as soon as the step before it has ended
    optional: bool = False  # may be skipped after it has failed


class Step(NamedTuple):
    title: str
    make: Callable[[], Ask | Do | None]  # from the answers so far; None where it is not needed


def either(names: Iterable[str]) -> str:
    *others, last = names
    return f"{', '.join(others)} or {last}" if others else last
