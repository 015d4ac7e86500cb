"""Having a channel on the tag type that a job needs."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING, TypeVar

from rfidtui.core.errors import InputError, SettingNeeded
from rfidtui.core.risk import Risk
from rfidtui.core.text import counted, printable
from rfidtui.readers.identcontrol.channel import Channel
from rfidtui.readers.identcontrol.registers import TAG_TYPE
from rfidtui.readers.identcontrol.status import Refused

if TYPE_CHECKING:
    from rfidtui.readers.identcontrol.station import StationDriver

T = TypeVar("T")


def take_given_types(driver: "StationDriver") -> None:
    """Take the user's word for the tag types that the reader does not report: one for each
    channel, or one for every head that has such a type."""
    if not (given := driver.line.tag_type):
        return
    texts, channels = given.split(","), driver.channels
    if len(texts) > len(channels):
        raise InputError(
            f"--tag-type names {len(texts)} types, and the reader has "
            f"{counted(len(channels), 'channel')}.",
            "Give one type, or one for each channel.",
        )
    groups = [channels] if len(texts) == 1 else [[channel] for channel in channels]
    for text, group in zip(texts, groups, strict=False):
        if text.strip():
            _give(driver, text, [channel for channel in group if channel.head])


def _give(driver: "StationDriver", text: str, channels: list[Channel]) -> None:
    refusals = []
    for channel in channels:
        try:
            number = driver.tag_type_register(channel.number).whole.parse(text)
        except InputError:
            labels = ", ".join(channel.kind.labels.values())
            refusals.append(f"Channel {channel.number} ({channel.kind.name}) takes {labels}.")
            continue
        if channel.tag_type is None:
            channel.tag_type, channel.type_given = int(number), True
    if refusals and len(refusals) == len(channels):
        raise InputError(f"--tag-type cannot be '{printable(text[:40])}'.", " ".join(refusals))


@contextmanager
def typed(
    driver: "StationDriver",
    channel: Channel,
    tag_type: int,
    attempt: Callable[[], T],
    *,
    as_it_is_first: bool = False,
) -> Iterator[T]:
    """Gives the result of `attempt` under that tag type, which holds until the block ends.

    `attempt` raises Refused where the type is in its way. It is first tried under the present
    type if so asked, or if that type is unknown and so could not be put back.
    """
    register = driver.tag_type_register(channel.number)
    if register.readable and driver.device.shared:
        driver.commands.read_state()
    with ExitStack() as loan:
        known = None if channel.type_given else channel.tag_type
        if known == tag_type:
            result = attempt()
        elif not as_it_is_first and known is not None:
            _change(driver, channel, tag_type, loan)
            result = attempt()
        else:
            try:
                result = attempt()
            except Refused:
                _change(driver, channel, tag_type, loan)
                result = attempt()
        yield result


def _change(driver: "StationDriver", channel: Channel, tag_type: int, loan: ExitStack) -> None:
    number, label = channel.number, channel.kind.labels[tag_type]
    register, value = driver.tag_type_register(number), b"%02d" % tag_type
    if register.readable and driver.line.allows(Risk.VOLATILE):
        loan.enter_context(driver.borrowed(register, number, value))
    elif driver.line.allows(Risk.STORED):
        driver.write_registers({register: value}, number)
        channel.type_given = False
        left = channel.leftovers[TAG_TYPE] = (
            f"The tag type of channel {number} is now {label}, and is stored. "
            "This connection cannot read the type, so the old one could not be put back."
        )
        driver.line.notice(left, "If the PLC relies on another one, set tag-type.", warning=True)
    else:
        raise SettingNeeded(
            f"That takes tag type {label}. Under its present one, channel {number} may give no "
            "more than the tag's ID.",
            {TAG_TYPE: label},
        )
