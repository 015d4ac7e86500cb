"""The setup wizard's reads. A setting that is in their way is only ever borrowed."""

import time
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress

from rfidtui.core.errors import InputError, NoTag, ReaderError, SettingNeeded, Unavailable
from rfidtui.core.identity import Tag
from rfidtui.core.text import ascii_text, spaced
from rfidtui.jobs.memory import read_run
from rfidtui.jobs.plan import plan_settings
from rfidtui.jobs.wizards.wizard import POLL
from rfidtui.readers.abilities import Application
from rfidtui.readers.driver import Driver

TEST_TIME = 3.0  # seconds that the test read waits for a tag
TEST_BYTES = 8


def recognise_tags(driver: Driver, channel: int) -> list[Tag]:
    """What is on the head of a reader that is not set up yet, and so may well refuse."""
    with suppress(ReaderError, InputError), ExitStack() as loans:
        try:
            tags = driver.look(channel)
        except SettingNeeded as need:
            loans.enter_context(_borrowed(driver, channel, need.offer))
            tags = driver.look(channel)
        if not tags:
            loans.enter_context(_borrowed(driver, channel, _for_any_chip(driver, channel)))
            tags = driver.look(channel)
        return tags
    return []


def trial_read(driver: Driver, channel: int, with_data: bool) -> tuple[Tag | None, str]:
    """The tag that was read, and a sentence on it."""
    aside = ""
    try:
        tag = _read(driver, channel, with_data)
    except SettingNeeded as need:
        try:
            with _borrowed(driver, channel, need.offer):
                tag = _read(driver, channel, with_data)
        except SettingNeeded:
            return None, f"No test read was made, as it would undo a setting. {need.message}"
        settings = " and ".join(f"{name}={value}" for name, value in need.offer.items())
        aside = f" For that moment it had {settings}."
    data = f", with the data {spaced(tag.data)} ({ascii_text(tag.data)})" if tag.data else ""
    return tag, f"The test read gave {tag.label} ({tag.chip or 'unknown chip'}){data}.{aside}"


@contextmanager
def _borrowed(driver: Driver, channel: int, settings: Mapping[str, str]) -> Iterator[None]:
    """Those that the reader can report, as no other could be put back."""
    with ExitStack() as loans:
        for change in plan_settings(driver, {channel: settings}).changes:
            if change.old is not None:
                loans.enter_context(driver.borrowed(change.register, channel, change.new))
        yield


def _for_any_chip(driver: Driver, channel: int) -> dict[str, str]:
    """The settings that depend on the chip are those that may be hiding one."""
    general = driver.propose(channel, Application(None)).settings
    special = driver.propose(channel, Application(next(iter(driver.chips(channel)), None))).settings
    return {name: value for name, value in general.items() if special.get(name) != value}


def _read(driver: Driver, channel: int, with_data: bool) -> Tag:
    tag = _await_tag(driver, channel)
    if with_data:
        with suppress(Unavailable), driver.memory(tag) as memory:
            count = min(max(TEST_BYTES // memory.chip.block_size, 1), memory.read_limit)
            blocks = read_run(memory, memory.chip.user_blocks[:count])
            return tag._replace(data=b"".join(blocks.values()))
    return tag


def _await_tag(driver: Driver, channel: int) -> Tag:
    end = time.monotonic() + TEST_TIME
    while not (tags := driver.look(channel)):
        if time.monotonic() > end:
            raise NoTag(
                "The test read found no tag.",
                "Hold one closer, and check its chip. `rfidtui doctor` looks for the cause.",
            )
        driver.line.progress(0, 1, "Waiting for a tag")
        driver.line.listen(POLL)
    return tags[0]
