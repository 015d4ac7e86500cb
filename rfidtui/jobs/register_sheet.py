"""One head's registers as they were last read, and the edits that wait to be written."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from rfidtui.core.fields import Value
from rfidtui.core.identity import Tag
from rfidtui.core.registers import Register, Scope, Setting
from rfidtui.jobs.plan import Wishes, tag_for
from rfidtui.jobs.registers import read_each, read_known
from rfidtui.readers.driver import Driver


@dataclass(frozen=True)
class Page:
    """What one channel has. Values and problems go by the register's name."""

    registers: tuple[Register, ...] = ()
    values: Mapping[str, bytes] = field(default_factory=dict)
    problems: Mapping[str, str] = field(default_factory=dict)  # why the reader gave no value
    tag: Tag | None = None  # the one whose registers were read


class Edit(NamedTuple):
    text: str  # as `rfidtui set` takes it
    value: Value
    register: Register


def list_page(driver: Driver, channel: int) -> Page:
    """Sends nothing."""
    return Page(driver.registers(channel))


def read_page(driver: Driver, channel: int) -> Page:
    """The unit's and the head's values. One that the reader refuses does not hide the others."""
    registers = driver.registers(channel)
    wanted = [register for register in registers if register.scope is not Scope.TAG]
    values, refusals = read_each(driver, wanted, channel)
    problems = {register.name: str(error) for register, error in refusals.items()}
    return Page(registers, {register.name: raw for register, raw in values.items()}, problems)


def with_tag(
    driver: Driver, channel: int, page: Page, like: Register, password: bytes | None
) -> Page:
    """The page with those of the tag's registers that are read in the same way as `like`."""
    on_tag = [register for register in page.registers if register.scope is Scope.TAG]
    wanted = [register for register in on_tag if register.needs_password == like.needs_password]
    tag = tag_for(driver, channel, wanted)
    fresh = {r.name: raw for r, raw in read_known(driver, wanted, channel, password).items()}
    names = {register.name for register in on_tag}
    kept = {name: raw for name, raw in page.values.items() if name not in names}
    return Page(page.registers, kept | fresh, page.problems, tag)


class Sheet:
    def __init__(self) -> None:
        self.pages: dict[int, Page] = {}
        self.staged: dict[tuple[int, str], Edit] = {}  # by channel and field

    def edit_of(self, channel: int, setting: Setting) -> Edit | None:
        return self.staged.get(_place(channel, setting))

    def stage(self, channel: int, setting: Setting, text: str) -> None:
        """Going back to the value that the reader holds takes the edit away."""
        value = setting.field.parse(text)
        raw = self.pages[channel].values.get(setting.register.name)
        if raw is not None and setting.put(raw, value) == raw:
            self.staged.pop(_place(channel, setting), None)
        else:
            self.staged[_place(channel, setting)] = Edit(text, value, setting.register)

    def wishes(self, channels: Sequence[int]) -> Wishes:
        """The unit's own go with the first of the reader's channels."""
        wishes: dict[int, dict[str, str]] = {}
        for (channel, name), edit in sorted(self.staged.items()):
            wishes.setdefault(channel or channels[0], {})[name] = edit.text
        return wishes


def _place(channel: int, setting: Setting) -> tuple[int, str]:
    return 0 if setting.register.scope is Scope.UNIT else channel, setting.field.name
