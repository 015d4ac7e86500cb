"""The read test: a live meter for placing a head, and the power sweep."""

import asyncio
from collections.abc import Awaitable, Callable, Mapping
from contextlib import suppress
from typing import TYPE_CHECKING, ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal
from textual.widgets import Static
from textual.worker import WorkerCancelled

from rfidtui.core.errors import Cancelled, LinkError, NoReply, RfidError
from rfidtui.core.risk import Risk
from rfidtui.jobs.readtest import Live, Tally, read_test
from rfidtui.jobs.readtest_sweep import plan_sweep, sweep
from rfidtui.readers.driver import Driver
from rfidtui.ui.base import FullScreen
from rfidtui.ui.demo import hold_tag
from rfidtui.ui.dialogs import agree, tell
from rfidtui.ui.remedies import for_app
from rfidtui.ui.screens.readtest_gauge import Gauge
from rfidtui.ui.screens.report import keep_sweep, may_intrude
from rfidtui.ui.text import Ink, line, lines, literal
from rfidtui.ui.threads import on_ui_thread
from rfidtui.ui.work import offer, run

if TYPE_CHECKING:
    from rfidtui.ui.app import RfidApp

RETRY_TIME = 1.0  # seconds between two looks for a reader that has gone


async def open_read_test(app: "RfidApp") -> None:
    if await may_intrude(app, "Read test"):
        await app.push_screen(ReadTestScreen(app.channel))


class ReadTestScreen(FullScreen):
    CSS_PATH = "readtest.tcss"
    ABOUT = (
        "Move a tag through its path, and place the head where the rate stays at 100. The large "
        "figure covers the last 2 s. The power sweep finds the lowest power that misses no read."
    )
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("r", "restart", "Restart"),
        Binding("b", "bell", "Bell"),
        Binding("h,c", "next_head", "Next head"),
        Binding("s", "sweep", "Power sweep"),
        Binding("i", "signal", "Show signal"),
    ]

    def __init__(self, channel: int) -> None:
        super().__init__("Read test")
        self._channel = channel
        self._bell = False
        self._sweepable = False
        self._signal_settings: Mapping[str, str] = {}
        self._rate = Gauge("Read rate %", poor=80, good=100)
        self._signal = Gauge("Signal", poor=20, good=40)
        self._signal.display = False
        self._figures = Static(classes="figures")
        self._hint = Static(classes="hint")
        self._pause = asyncio.Event()  # ends the measuring, for `_next` to run
        self._next: Callable[[], Awaitable[None]] | None = None

    def body(self) -> ComposeResult:
        yield Horizontal(self._rate, self._signal, classes="gauges")
        yield self._figures
        yield self._hint

    def on_mount(self) -> None:
        self.app.launch(self._work(), self)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return {
            "next_head": len(self._channels) > 1,
            "sweep": self._sweepable,
            "signal": bool(self._signal_settings) and not self._signal.display,
        }.get(action, True)

    def action_restart(self) -> None:
        self._pause.set()

    def action_bell(self) -> None:
        self._bell = not self._bell
        self._entitle()

    def action_next_head(self) -> None:
        later = [channel for channel in self._channels if channel > self._channel]
        self._channel = (later or self._channels)[0]
        self.app.main.use_head(self._channel)
        self._pause.set()

    def action_sweep(self) -> None:
        self._next = self._sweep
        self._pause.set()

    def action_signal(self) -> None:
        self._next = self._offer_signal
        self._pause.set()

    @property
    def _channels(self) -> tuple[int, ...]:
        identity = self.app.status.identity
        return identity.channels if identity else ()

    async def _work(self) -> None:
        """The engine runs one job at a time, so the measuring gives way to the other jobs."""
        while True:
            self._pause = asyncio.Event()
            if step := self._next:
                try:
                    await self.app.launch(step(), self).wait()
                except WorkerCancelled:  # the app is ending
                    return
                self._next = None
                continue
            try:
                await self._measure(self._channel)
            except RfidError as error:
                await self._stand_by(error)

    async def _measure(self, channel: int) -> None:
        def abilities(driver: Driver) -> tuple[bool, Mapping[str, str]]:
            if not driver.line.allows(Risk.VOLATILE):
                return False, {}
            return driver.power_register(channel) is not None, driver.signal_settings(channel)

        self._entitle()
        self._sweepable, self._signal_settings = await run(self.app, abilities, title=None)
        self._rate.clear()
        self._signal.clear()
        self._signal.display = False
        self.refresh_bindings()
        self._show_figures(Tally(channel), Tally(channel))
        relay = on_ui_thread(self._show)
        await run(
            self.app,
            lambda driver: read_test(driver, channel, on_live=relay),
            title=None,
            stop=self._pause,
            channel=channel,
        )

    async def _stand_by(self, error: RfidError) -> None:
        """Until a key is pressed; a reader that has gone is looked for again by itself."""
        if self._pause.is_set():
            return
        self._rate.add(None)
        self._signal.add(None)
        stopped = isinstance(error, Cancelled)  # a setting that it needs was declined
        self._say("Stopped. Press r to begin again." if stopped else for_app(error), "bad")
        with suppress(TimeoutError):
            lost = isinstance(error, LinkError | NoReply)
            await asyncio.wait_for(self._pause.wait(), RETRY_TIME if lost else None)

    def _entitle(self) -> None:
        identity = self.app.status.identity
        heads = {head.channel: head.model for head in identity.heads} if identity else {}
        title = f"Read test · channel {self._channel} · {heads.get(self._channel) or 'no head'}"
        self.set_title(title, "bell on" if self._bell else "")

    def _show(self, live: Live) -> None:
        if self._pause.is_set() or not self.is_attached:
            return
        self._rate.add(live.recent.percent)
        self._signal.add(live.last.rssi)
        if live.total.signal and not self._signal.display:
            self._signal.display = True
            self.refresh_bindings()
        self._show_figures(live.total, live.recent)
        if live.last.tags:
            self._say(", ".join(tag.label for tag in live.last.tags), "uid")
            if self._bell:
                self.app.bell()
        elif live.last.problem:
            self._say(live.last.problem, "warning")
        else:
            self._say("No tag. Hold one in front of the head, and move it through its path.")

    def _show_figures(self, total: Tally, recent: Tally) -> None:
        def figure(name: str, value: object) -> tuple[tuple[str, Ink], ...]:
            return (f"{name} ", "muted"), (f"{value!s:8}", "strong")

        response = "-" if recent.response_ms is None else f"{recent.response_ms} ms"
        now = *figure("Reads/s", f"{recent.per_second:.1f}"), *figure("Response", response)
        since = *figure("Misses", total.misses), *figure("Attempts", total.attempts)
        self._figures.update(lines("", line(*now, *since)), layout=False)

    def _say(self, text: str, ink: Ink = "muted") -> None:
        self._hint.update(literal(text, ink), layout=False)

    async def _offer_signal(self) -> None:
        reason = (
            "The head reports signal strength only with these settings. They are stored and "
            "change its replies, which a PLC may not expect: undo them afterwards (u)."
        )
        await offer(self.app, self._signal_settings, reason, self._channel)

    async def _sweep(self) -> None:
        app, title = self.app, "Power sweep"
        plan = await run(app, lambda driver: plan_sweep(driver, self._channel))
        warning = literal(f"Warning: {plan.warning}", "warning")
        if not await agree(app, title, warning, "", *plan.preview(), verb="Sweep"):
            return
        hold_tag(app, self._channel)
        result = await run(app, lambda driver: sweep(driver, plan), title=title)
        keep_sweep(app, result)
        table = [f"{a:10}{b:16}{c:22}{d}" for a, b, c, d in result.table()]
        rows = lines((table[0], "muted"), *table[1:], "", (result.advice, "strong"))
        back = f"The transmit power is back at {plan.present}."
        if not result.setting:
            await tell(app, title, rows, back)
        elif await agree(
            app, title, rows, back, verb=f"Set it to {result.recommended}", harmless=True
        ):
            await offer(app, result.setting, result.advice, plan.channel)
