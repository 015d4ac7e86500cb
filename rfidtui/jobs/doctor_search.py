"""Looking for a reader that does not answer where it was expected."""

import threading
from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

from rfidtui.core.errors import LinkError, NoReply, RfidError
from rfidtui.core.events import Progress
from rfidtui.core.findings import Finding, Stage
from rfidtui.jobs.bus import inspect_station, port_for
from rfidtui.jobs.detect import detect
from rfidtui.jobs.doctor_findings import UNREACHED, Diagnosis
from rfidtui.jobs.session import Target
from rfidtui.links.address import parse_address
from rfidtui.readers.device import Route
from rfidtui.readers.registry import find_device
from rfidtui.sim.dp_config import UNSET_STATION
from rfidtui.sim.wire import Wire

T = TypeVar("T")


def reach(
    diagnosis: Diagnosis,
    visit: Callable[[], T],
    on_progress: Callable[[Progress], None] | None = None,
    wire: Wire | None = None,
) -> T | None:
    """`visit` connects to the diagnosis's target. If that fails, the reader is searched for, and
    visited where it is found. None if it stays out of reach, and then a finding says why."""
    failure = None
    if diagnosis.target.device_name:
        try:
            return visit()
        except UNREACHED as error:
            failure = error
    if failure and Stage.PORT in diagnosis.seen:  # it was there, and went during the visit
        diagnosis.add_loss(failure)
        return None
    if search(diagnosis, failure, on_progress, wire=wire):
        try:
            return visit()
        except UNREACHED as error:
            diagnosis.add_loss(error)
    return None


def search(
    diagnosis: Diagnosis,
    error: RfidError | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
    wire: Wire | None = None,
) -> bool:
    """Whether a reader is on the closed port, of any kind and at any rate. If so it becomes the
    diagnosis's target. `error` is why the connection to the expected one failed."""
    expected = diagnosis.target
    fieldbus = expected.device_name and find_device(expected.device_name).route is Route.IMAGE
    if error and (fieldbus or isinstance(error, LinkError)):
        if fieldbus and not (wire or expected.simulated) and _answers_at_126(expected):
            diagnosis.add(_UNADDRESSED)
        elif isinstance(error, NoReply):
            diagnosis.add_error(error, IMAGE_REMEDY)
        else:
            diagnosis.add_error(error)
        return False
    try:
        found = detect(expected, on_progress, stop, wire, everywhere=True).target
    except (LinkError, NoReply) as failure:
        diagnosis.add_error(failure)
        return False
    diagnosis.target = found
    if finding := _mismatch(expected, found):
        diagnosis.add(finding)
    return True


IMAGE_REMEDY = (
    "Check the reader's power and bus cable, that its master is exchanging data with it, and that "
    "the PORT's addresses, sizes and byte order are those of its image."
)
_UNADDRESSED = Finding(
    "address-126",
    Stage.LINK,
    "A station answers at PROFIBUS address 126: it still has the address that it was delivered "
    "with, at which no master exchanges data.",
    "Set its rotary switches to its address in hex and restart it, or use `rfidtui bus address`.",
)


def _answers_at_126(target: Target) -> bool:
    if parse_address(target.port).scheme == "modbus":
        return False
    try:
        inspect_station(replace(target, port=port_for(target, UNSET_STATION)))
    except RfidError:
        return False
    return True


def _mismatch(expected: Target, found: Target) -> Finding | None:
    assert found.device
    device = find_device(found.device)
    if expected.device_name and find_device(expected.device_name) is not device:
        rate = f" -b {found.baud}" if found.baud else ""
        return Finding(
            "wrong-device",
            Stage.LINK,
            f"The reader is no {expected.device_name}: it answers as {device.title}.",
            f"Connect with -d {device.name}{rate}, or check that this is the right port.",
        )
    tried = expected.baud or (device.bauds[0] if expected.device_name and device.bauds else None)
    if tried and found.baud and found.baud != tried:
        return Finding(
            "wrong-baud",
            Stage.LINK,
            f"Wrong baud rate: the reader runs at {found.baud} baud, and not at {tried}.",
            f"Connect with -b {found.baud}, and check that the PLC or host uses that rate too.",
        )
    return None
