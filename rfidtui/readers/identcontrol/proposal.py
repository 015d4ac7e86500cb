"""Consistent settings for an application."""

from typing import TYPE_CHECKING

from rfidtui.chips.ipc03 import IPC03
from rfidtui.chips.pepperl_fuchs import IPC12
from rfidtui.readers.abilities import Application, Proposal
from rfidtui.readers.identcontrol.channel import Channel
from rfidtui.readers.identcontrol.heads import IQH3
from rfidtui.readers.identcontrol.registers import TAG_TYPE

if TYPE_CHECKING:
    from rfidtui.readers.identcontrol.driver import IdentControlDriver


def propose_tag_type(channel: Channel, application: Application) -> Proposal:
    tag_type = channel.kind.type_of(application.chip)
    chip = None if tag_type is None else channel.kind.chips[tag_type]
    notes = []
    if application.data and chip is None:
        notes.append("With no chip named, the head may give only the ID, and reads more slowly.")
    elif application.data and chip and not chip.user_size:
        notes.append(f"An {chip.name} has no user data; only its code can be read.")
    if chip is IPC03 and IPC12 in channel.kind.chips.values():
        notes.append("An IPC12's code looks the same. If the test read finds no tag, choose that.")
    if application.several and channel.kind is not IQH3:
        notes.append("This head reads one tag at a time; keep the tags apart.")
    return Proposal({TAG_TYPE: chip.name.lower() if chip else "auto"}, tuple(notes))


def propose(driver: "IdentControlDriver", channel: Channel, application: Application) -> Proposal:
    parts = [propose_tag_type(channel, application), _trigger(driver, channel, application)]
    if channel.kind is IQH3:
        parts.append(_iqh3(application.several, driver.has_text))
    notes = [note for part in parts for note in part.notes]
    if sum(other.head and other.kind is channel.kind for other in driver.channels) > 1:
        notes.append("If two heads stand close together, set multiplex=on.")
    command = "ER" if application.data else "EF"
    notes.append(f"The PLC starts the reading with {command}; the unit does not by itself.")
    settings = {name: value for part in parts for name, value in part.settings.items()}
    return Proposal(settings, tuple(notes))


def _iqh3(several: bool, has_multi_frame: bool) -> Proposal:
    multi = several and has_multi_frame
    settings = {
        "protocol-mode": "multi-frame" if multi else "single-frame",
        "q-value": "several" if multi else "one",
        "tags-to-find": "off",
        "uid-filter": "none",
        "afi-filter": "0",
    }
    if multi:
        return Proposal(settings, ("The PLC must understand multi-frame replies.",))
    lacking = "Several tags at once need multi-frame replies, known only for the serial ports."
    return Proposal(settings, (lacking,) if several else ())


def _trigger(driver: "IdentControlDriver", channel: Channel, application: Application) -> Proposal:
    sensors = [n for n, (head, _) in driver.commands.triggers().items() if head == channel.number]
    spare = sorted((c for c in driver.channels if not c.head), key=lambda c: not c.sensor)
    if not application.triggered:
        sensors = sensors or [other.number for other in spare if channel.triggered]
        return Proposal({f"trigger-{sensor}": "off" for sensor in sensors})
    if sensors:
        return Proposal({}, (f"The sensor on channel {sensors[0]} already triggers this head.",))
    if not spare:
        return Proposal({}, ("A trigger sensor needs a channel with no head, and there is none.",))
    return Proposal(
        {f"trigger-{spare[0].number}": f"head-{channel.number}"},
        (f"Connect a PNP sensor to channel {spare[0].number}.",),
    )
