"""Running jobs off the UI's thread, with progress and Cancel. Errors are raised to the flow."""

import asyncio
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, TypeVar

from rfidtui.core.errors import Cancelled, PasswordNeeded, SettingNeeded, WrongPassword
from rfidtui.core.events import Progress
from rfidtui.core.frames import Frame
from rfidtui.core.operations import Request
from rfidtui.core.risk import Risk
from rfidtui.jobs.apply import apply_plan
from rfidtui.jobs.console import judge, run_request
from rfidtui.jobs.plan import Wishes, plan_settings
from rfidtui.readers.driver import Driver
from rfidtui.ui.busy import Busy
from rfidtui.ui.dialogs import ask_password, confirm
from rfidtui.ui.threads import on_ui_thread

if TYPE_CHECKING:
    from rfidtui.ui.app import RfidApp

T = TypeVar("T")
OnProgress = Callable[[Progress], None]

QUIET_TIME = 0.3  # seconds that a job may take before its progress is shown


async def run(
    app: "RfidApp",
    task: Callable[[Driver], T],
    allow: Risk = Risk.VOLATILE,
    title: str | None = "Working",
    *,
    on_progress: OnProgress | None = None,
    stop: asyncio.Event | None = None,
    channel: int | None = None,
) -> T:
    """Run a task on the engine with the consent `allow`.

    A slow one gets a dialog with its progress and Cancel, unless `title` is None. Setting `stop`
    cancels it too, and the task's own outcome is still awaited. If it needs a setting on
    `channel` (by default the current one), that is offered, and the task runs again.
    """
    try:
        return await _submit(app, task, allow, title, on_progress, stop)
    except SettingNeeded as error:
        if app.connected().target.read_only:
            raise
        if not await offer(app, error.offer, error.message, channel):
            raise Cancelled from None
    return await _submit(app, task, allow, title, on_progress, stop)


async def run_unlocked(
    app: "RfidApp",
    task: Callable[[Driver, bytes | None], T],
    title: str | None = "Reading",
    *,
    password: bytes | None = None,
    channel: int | None = None,
) -> tuple[T, bytes | None]:
    """Run a reading task, with a password only if it needs one. Gives the one that worked."""
    connection = app.connection
    while True:
        try:
            bound = _with_password(task, password)
            return await run(app, bound, title=title, channel=channel), password
        except (PasswordNeeded, WrongPassword) as error:
            if password is None and connection.password:
                password = connection.password
                continue
            connection.password = None
            connection.password = password = await ask_password(app, error.message)
            if password is None:
                raise Cancelled from None


async def change(app: "RfidApp", wishes: Wishes, title: str, reason: str = "") -> bool:
    """Plan settings, show old and new, write them and read them back. False if declined."""
    journal = app.connected().journal
    plan, password = await run_unlocked(app, lambda driver, key: plan_settings(driver, wishes, key))
    preview = [reason, "", *plan.preview()] if reason else plan.preview()
    if not await confirm(app, title, plan.risk, preview, plan.warnings):
        return False
    await run(app, lambda driver: apply_plan(driver, plan, journal, password), plan.risk, "Writing")
    return True


async def offer(
    app: "RfidApp", settings: Mapping[str, str], reason: str, channel: int | None = None
) -> bool:
    return await change(app, {channel or app.channel: settings}, "Change a setting?", reason)


async def send(app: "RfidApp", request: Request) -> list[Frame] | None:
    """Judge a request, get the consent that it needs, and give its answer. None if declined."""
    journal = app.connected().journal
    judged = await run(app, lambda driver: judge(driver, request), channel=request.channel)
    risk, warning = judged.assessment.risk, judged.assessment.warning
    if not await confirm(app, "Send this?", risk, judged.preview(), [warning]):
        return None
    return await run(app, lambda driver: run_request(driver, request, journal), risk, "Sending")


async def watched(
    app: "RfidApp", outcome: "asyncio.Future[T]", busy: Busy | None, stop: Callable[[], None]
) -> T:
    """Await work, behind its dialog if it is slow. If the flow itself is cancelled, stop it."""
    try:
        await asyncio.wait([outcome], timeout=QUIET_TIME)
        if busy and not outcome.done():
            app.push_screen(busy)
            try:
                await asyncio.wait([outcome])
            finally:
                busy.end(None)
        return await asyncio.shield(outcome)
    except asyncio.CancelledError:
        stop()
        outcome.add_done_callback(lambda future: future.cancelled() or future.exception())
        raise


def _with_password(
    task: Callable[[Driver, bytes | None], T], password: bytes | None
) -> Callable[[Driver], T]:
    return lambda driver: task(driver, password)


async def _submit(
    app: "RfidApp",
    task: Callable[[Driver], T],
    allow: Risk,
    title: str | None,
    on_progress: OnProgress | None,
    stop: asyncio.Event | None,
) -> T:
    stop = stop or asyncio.Event()
    busy = Busy(title, stop.set) if title else None
    listener = on_progress or (busy.advance if busy else None)
    relay = on_ui_thread(listener) if listener else None
    job = app.connected().engine.submit(task, max(allow, Risk.VOLATILE), relay)

    async def stop_when_asked() -> None:
        await stop.wait()
        job.stop()

    stopping = asyncio.create_task(stop_when_asked())
    try:
        return await watched(app, asyncio.wrap_future(job), busy, job.stop)
    finally:
        stopping.cancel()
        if allow >= Risk.STORED:
            app.connection.note_change()
