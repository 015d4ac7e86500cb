"""How the wizards that need a tag's password begin: find the tag, and prove the password."""

from collections.abc import Iterator, Sequence

from rfidtui.chips.chip import Chip
from rfidtui.chips.ipc03 import IPC03
from rfidtui.core.errors import InputError, NoTag, WrongPassword
from rfidtui.core.identity import Tag
from rfidtui.core.risk import Risk
from rfidtui.core.text import hexed, parse_password
from rfidtui.jobs.journal import Journal
from rfidtui.jobs.records import Record
from rfidtui.jobs.wizards.steps import Ask, Do, Step, Task, either
from rfidtui.jobs.wizards.walk import PASSWORD
from rfidtui.jobs.wizards.wizard import Wizard
from rfidtui.readers.driver import Driver

PROOF_BY_WRITING = "The password guards only writes, so one block is written back unchanged."


class UnlockingWizard(Wizard):
    tag: Tag
    chip: Chip
    password: bytes

    def __init__(self, driver: Driver, channel: int, journal: Journal) -> None:
        super().__init__(driver, channel, journal)
        passwords = driver.passwords(channel)
        assert passwords
        self.passwords = passwords
        self.chips = passwords.chips
        self._tried = False

    @property
    def chip_names(self) -> Sequence[str]:
        return [chip.name for chip in self.chips]

    @property
    def found(self) -> bool:
        return hasattr(self, "tag")

    @property
    def subject(self) -> str:
        return f"Tag {self.tag.label}" if self.tag.uid else f"The {self.chip.name}"

    def unlocking_steps(self) -> tuple[Step, ...]:
        return (
            Step("Find the tag", self._find),
            Step("Current password", self._ask_password),
            Step("Try the password", self._try_password),
        )

    def facts(self) -> Record:
        uid = self.tag.uid if self.found else None
        return {"uid": uid and hexed(uid), "chip": self.chip.name if self.found else None}

    def head_state(self) -> Iterator[str]:
        sentences = list(super().head_state())
        if self._tried and not any(s.startswith("Password mode") for s in sentences):
            yield "Password mode is off."
        yield from sentences

    def parse(self, text: str) -> bytes:
        password = parse_password(text)
        if len(password) != self.chip.password_size:
            raise InputError(
                f"An {self.chip.name}'s password has {self.chip.password_size} bytes, "
                f"and that one has {len(password)}.",
                f"Give {2 * self.chip.password_size} hex digits.",
            )
        return password

    def require_password(self) -> None:
        self._tried = True
        if not self.passwords.accepts(self.tag, self.password):
            which = "that password" if any(self.password) else "the factory password"
            raise WrongPassword(
                f"{self.subject} is there, and does not accept {which}.",
                "Give the right one. A lost password cannot be read or reset.",
            )

    def on_unlocked(self, driver: Driver) -> Sequence[str]:
        """Read what the later questions start from."""
        return ()

    def _find(self) -> Do:
        chips = either(self.chip_names)

        def find(driver: Driver) -> Sequence[str]:
            tag = self.passwords.find()
            chip = next((chip for chip in self.chips if chip.name == tag.chip), None)
            if chip is None:
                raise NoTag(
                    f"The tag in front of the head is an {tag.chip or 'unknown chip'}.",
                    f"This job needs an {chips}.",
                )
            self.tag, self.chip = tag, chip
            return [f"Found an {chip.name}{f', {tag.label}' if tag.uid else ''}."]

        text = (
            self.summary,
            "",
            f"Hold one {chips} still in front of the head, and keep it there to the end.",
        )
        return Do("Find it", find, text=text, rehearsal=lambda driver: self.passwords.find())

    def _ask_password(self) -> Ask:
        size = self.chip.password_size

        def take(text: str) -> None:
            self.password = self.parse(text) if text else bytes(size)

        text = (
            f"Give the tag's password as {2 * size} hex digits. It is never saved.",
            "With none given, the factory password is tried, which is all zeros.",
            "",
            "Trying it replaces any password that a PLC has put in the head.",
        )
        return Ask(PASSWORD, "Password", take, text=text, default="", secret=True)

    def _try_password(self) -> Do:
        def attempt(driver: Driver) -> Sequence[str]:
            self.require_password()
            return [f"{self.subject} accepts the password.", *self.on_unlocked(driver)]

        return self.proof("Try it", attempt, "The password is tried on the tag.")

    def proof(self, verb: str, task: Task, text: str) -> Do:
        """A step that tries a password. On some chips that takes a write."""
        reads = self.chip is IPC03
        return Do(
            verb,
            task,
            text=(text,) if reads else (text, PROOF_BY_WRITING),
            risk=Risk.VOLATILE if reads else Risk.STORED,
            follows=reads,
            rehearsal=lambda driver: self.passwords.accepts(self.tag, self.password),
        )
