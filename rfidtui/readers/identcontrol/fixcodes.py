"""Programming a tag to send a fixcode, through SX."""

import re
from collections.abc import Iterable
from typing import TYPE_CHECKING, NamedTuple

from rfidtui.core.errors import InputError, NoTag
from rfidtui.core.text import parse_hex, printable
from rfidtui.readers.abilities import FixcodeKind, Fixcodes
from rfidtui.readers.identcontrol.channel import Channel
from rfidtui.readers.identcontrol.hazards import fixcode_assessment
from rfidtui.readers.identcontrol.status import Refused
from rfidtui.readers.identcontrol.tag_type import typed
from rfidtui.readers.identcontrol.tags import look

if TYPE_CHECKING:
    from rfidtui.readers.identcontrol.station import StationDriver

EM4100_FORM = "10 hex digits"
_ICC_FORM = "3 hex digits and then 4 decimal digits"


class Recipe(NamedTuple):
    kind: FixcodeKind
    fix_type: int
    writing_type: int  # the channel's tag type for SX
    reading_type: int


def recipe(name: str, chip: str, summary: str, fix_type: int, types: tuple[int, int]) -> Recipe:
    form = _ICC_FORM if fix_type == 52 else EM4100_FORM
    kind = FixcodeKind(name, chip, summary, form, fixcode_assessment(fix_type))
    return Recipe(kind, fix_type, *types)


RECIPES = (
    recipe("ipc11-rewritable", "IPC11", "Reads as an IPC02, and can be changed.", 11, (11, 11)),
    recipe("ipc11-permanent", "IPC11", "Reads as an IPC02, for good.", 2, (11, 11)),
    recipe("idc-1k", "IDC-1K", "Reads as an ICC, and can be changed.", 52, (50, 52)),
)


class HeadFixcodes(Fixcodes):
    def __init__(
        self, driver: "StationDriver", channel: Channel, recipes: Iterable[Recipe]
    ) -> None:
        self._driver = driver
        self._channel = channel
        self._recipes = {each.kind: each for each in recipes}
        self.kinds = tuple(self._recipes)

    def parse(self, kind: FixcodeKind, text: str) -> bytes:
        if kind.form == EM4100_FORM:
            code = parse_hex(text)
            if len(code) == 5:
                return code
        elif re.fullmatch(r"[0-9A-F]{3}[0-9]{4}", text.strip().upper()):
            return text.strip().upper().encode()
        raise InputError(
            f"'{printable(text[:40])}' is no code for an {kind.chip}.", f"Give {kind.form}."
        )

    def write(self, kind: FixcodeKind, code: bytes) -> None:
        chosen, number = self._recipes[kind], self._channel.number
        self._driver.line.require(kind.assessment.risk)

        def attempt() -> None:
            self._driver.commands.run("SX", number, type=chosen.fix_type, code=code)

        with typed(self._driver, self._channel, chosen.writing_type, attempt):
            pass

    def read(self, kind: FixcodeKind) -> bytes:
        def attempt() -> bytes:
            tags = look(self._driver.commands, self._channel)
            if not tags:
                raise NoTag(
                    f"No {kind.chip} with a code is in front of channel {self._channel.number}.",
                    "Hold the tag there.",
                )
            if kind.form == _ICC_FORM and len(tags[0].key) != 7:
                raise Refused("The head gives the tag's serial number, and not its code.")
            return tags[0].key

        with typed(self._driver, self._channel, self._recipes[kind].reading_type, attempt) as code:
            return code
