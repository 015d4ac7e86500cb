"""What every wizard is: its steps, and an account that is true at any moment."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from typing import ClassVar, NamedTuple

from rfidtui.core.errors import NotAllowed, Unavailable
from rfidtui.core.risk import Risk
from rfidtui.jobs.journal import Journal
from rfidtui.jobs.records import Record
from rfidtui.jobs.registers import shown
from rfidtui.jobs.wizards.steps import Step
from rfidtui.readers.driver import Driver

POLL = 0.1  # seconds between two looks for a tag


class News(NamedTuple):
    """A result in the middle of a long step, which the user should notice at once."""

    text: str
    good: bool
    facts: Record


class Wizard(ABC):
    """Make one in a job. Outside a task, it asks its driver only what takes no I/O."""

    name: ClassVar[str]
    title: ClassVar[str]
    brief: ClassVar[str]  # beside the title, in a list
    summary: ClassVar[str]
    needs: ClassVar[str]  # completes "Channel 1 cannot ..."

    def __init__(self, driver: Driver, channel: int, journal: Journal) -> None:
        driver.require_channel(channel)
        if channel not in (able := self.channels(driver)):
            error = driver.cannot(self.needs, channel)
            if able:
                raise Unavailable(error.message, f"Channel {able[0]} can: add -c {able[0]}.")
            raise error
        if not driver.line.allows(Risk.VOLATILE):
            raise NotAllowed(
                f"The {self.name} wizard makes changes, and this connection is read-only.",
                "Connect without --read-only.",
            )
        self.driver = driver
        self.channel = channel
        self.journal = journal
        self.on_news: Callable[[News], None] = lambda news: None  # runs on the engine's thread

    @classmethod
    def channels(cls, driver: Driver) -> list[int]:
        """Those whose head can do this job."""
        return [channel for channel in driver.identity.channels if cls.suits(driver, channel)]

    @staticmethod
    def suits(driver: Driver, channel: int) -> bool:
        return True

    @abstractmethod
    def steps(self) -> Sequence[Step]: ...

    @abstractmethod
    def state(self) -> Iterator[str]:
        """Sentences on what has and has not been changed."""

    @abstractmethod
    def facts(self) -> Record:
        """The same for a script. Never a password."""

    @property
    def chip_names(self) -> Sequence[str]:
        """Those of which one is to stay on the head; none where tags come and go."""
        return ()

    @property
    def can_go_back(self) -> bool:
        """False once the earlier answers no longer describe the tag."""
        return True

    def head_state(self) -> Iterator[str]:
        yield from self.driver.head_state(self.channel)
        for loan in self.journal.loans:
            register = loan.register
            yield (
                f"{register.title} on channel {loan.channel} could not be put back: "
                f"set {register.name}={shown(register, register.whole, loan.old)}."
            )
