"""From a port to a reader that answers: choosing, detecting, and what to do if it is silent."""

import asyncio
import threading
from dataclasses import replace
from typing import TYPE_CHECKING

from rfidtui.core.errors import Cancelled, InputError, NoReply, OnlyNoise, RfidError
from rfidtui.jobs.session import SIMULATED, Session, Target
from rfidtui.readers.device import Device, Route
from rfidtui.readers.registry import all_devices
from rfidtui.sim.wire import Wire
from rfidtui.ui.busy import Busy
from rfidtui.ui.choosing import Choice, choose
from rfidtui.ui.dialogs import agree
from rfidtui.ui.remedies import for_app
from rfidtui.ui.threads import in_thread, on_ui_thread
from rfidtui.ui.work import watched

if TYPE_CHECKING:
    from rfidtui.ui.app import RfidApp

DETECT = "Detect it"


async def connect(
    app: "RfidApp", target: Target, wire: Wire | None = None, *, detecting: bool = False
) -> None:
    """A reader that is not named is always detected."""
    connection, failure = app.connection, None
    try:
        if await _may_begin(app, target):
            connection.opening = True
            await app.disconnect()
            connection.target, connection.wire = target, wire
            if detecting or target.device_name is None:
                target = await _detect(app, target, wire)
            await _open(app, target, wire)
    except RfidError as error:
        failure = None if isinstance(error, Cancelled) else error
        raise
    finally:
        if app.is_running:
            connection.opened(failure)


async def find(app: "RfidApp") -> None:
    """Detect anew on the port that was last tried, whatever reader and rate were chosen."""
    target = app.connection.target
    assert target
    if not _may_be_detected(app):
        raise InputError("A process image cannot be searched.", "Press d to diagnose it.")
    await connect(app, replace(target, device=None, baud=None), app.connection.wire, detecting=True)


async def choose_reader(app: "RfidApp", target: Target) -> None:
    """Ask for reader and baud rate, starting on the target's, and connect."""
    from rfidtui.jobs.detect import route_of

    route, devices = route_of(target.port, None), await in_thread(all_devices)
    help = "Tries each reader and baud rate with a request that changes nothing."
    choices = [] if route is Route.IMAGE else [Choice("", DETECT, help=help)]
    choices += [Choice(d.name, d.name, d.title) for d in devices if d.route is route]
    name = await choose(app, f"Which reader is on {target.port}?", choices, start=target.device)
    if name is None:
        return
    target = replace(target, device=name or None)
    device = next((device for device in devices if device.name == name), None)
    if device and route is Route.SERIAL and not target.port.startswith("socket:"):
        baud = await _choose_baud(app, device, target.baud)
        if baud is None:
            return
        await connect(app, replace(target, baud=baud or None), detecting=not baud)
    else:
        await connect(app, target if route is Route.IMAGE else replace(target, baud=None))


async def choose_simulated(app: "RfidApp", target: Target) -> None:
    choices = [
        Choice(name := f"{device.name}/{model}", name, summary, f"{device.title}: {summary}")
        for device in await in_thread(all_devices)
        for model, summary in device.models.items()
    ]
    if chosen := await choose(app, "Simulated readers", choices):
        await connect(app, Target(SIMULATED + chosen, read_only=target.read_only))


async def _may_begin(app: "RfidApp", target: Target) -> bool:
    if target.caution and not await agree(app, "Connect?", target.caution, verb="Connect"):
        return False
    return await app.main.registers.may_drop_edits("Connect")


async def _choose_baud(app: "RfidApp", device: Device, start: int | None) -> int | None:
    """0 is for detection."""
    if len(device.bauds) == 1:
        return device.bauds[0]
    factory = device.bauds[0]
    rates = [Choice(b, str(b), "factory setting" * (b == factory)) for b in sorted(device.bauds)]
    start = start if start in device.bauds else factory
    return await choose(app, "At which baud rate?", [*rates, Choice(0, DETECT)], start=start)


async def _detect(app: "RfidApp", target: Target, wire: Wire | None) -> Target:
    from rfidtui.jobs.detect import detect

    stop = threading.Event()
    busy = Busy(f"Looking for a reader on {target.port}", stop.set)
    advance = on_ui_thread(busy.advance)
    found = in_thread(lambda: detect(target, advance, stop, wire))
    return (await watched(app, found, busy, stop.set)).target


async def _open(app: "RfidApp", target: Target, wire: Wire | None) -> None:
    session = await in_thread(lambda: Session(target, wire))  # importing a family takes a while
    await app.disconnect()  # from what the user connected meanwhile
    app.connection.attach(session)
    try:
        # Shielded, as the engine's own future must not be cancelled with this flow.
        await asyncio.shield(asyncio.wrap_future(session.engine.ready))
    except RfidError as error:
        if app.session is not session:
            return
        if not isinstance(error, NoReply):
            await app.disconnect()
            raise
        if _may_be_detected(app) and await _wants_detection(app, error):
            await find(app)


def _may_be_detected(app: "RfidApp") -> bool:
    from rfidtui.jobs.detect import route_of

    assert app.connection.target
    return route_of(app.connection.target.port, app.connection.wire) is not Route.IMAGE


async def _wants_detection(app: "RfidApp", error: NoReply) -> bool:
    likely = "is the likely cause" if isinstance(error, OnlyNoise) else "can be the cause too"
    offer = f"A wrong baud rate or reader {likely}. Try the others? That changes nothing."
    rows = (for_app(error), "", offer)
    return await agree(
        app, "The reader does not answer", *rows, verb="Find the reader", harmless=True
    )
