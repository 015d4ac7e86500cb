"""Having a channel on the tag type that a job needs."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING, TypeVar

from rfidtui.core.errors import SettingNeeded
from rfidtui.core.risk import Risk
from rfidtui.readers.identcontrol.channel import Channel
from rfidtui.readers.identcontrol.registers import TAG_TYPE
from rfidtui.readers.identcontrol.status import Refused

if TYPE_CHECKING:
    from rfidtui.readers.identcontrol.station import StationDriver

T = TypeVar("T")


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
        if channel.tag_type == tag_type:
            result = attempt()
        elif not as_it_is_first and channel.tag_type is not None:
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
