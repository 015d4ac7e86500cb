"""The one screen that walks any wizard."""

import asyncio
from collections.abc import Callable
from typing import ClassVar

from rich.console import RenderableType
from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, Vertical, VerticalScroll
from textual.widgets import Static

from rfidtui.core.errors import Cancelled, InputError, RfidError
from rfidtui.core.events import Progress
from rfidtui.core.risk import Risk
from rfidtui.jobs.session import SHARED_WARNING
from rfidtui.jobs.wizards.steps import Ask, Do, Option
from rfidtui.jobs.wizards.walk import Walk
from rfidtui.jobs.wizards.wizard import News
from rfidtui.jobs.wizards.word_map import HALVES
from rfidtui.ui.base import FullScreen
from rfidtui.ui.dialogs import confirm, tell
from rfidtui.ui.keybar import Key, KeyBar
from rfidtui.ui.rows import Line, Rows, fit
from rfidtui.ui.screens.wizard_map import RangeEntry, WordMapView
from rfidtui.ui.screens.wizard_page import account_page, problem_page, step_page, trail
from rfidtui.ui.text import Ink, line, lines, literal
from rfidtui.ui.threads import on_ui_thread
from rfidtui.ui.work import run

WIDE = 112  # columns from which the list of steps has room
MOST_NEWS = 200


class WizardScreen(FullScreen):
    """A write takes y and never Enter, so that one Enter too many writes nothing."""

    CSS_PATH = "wizard.tcss"
    ABOUT = (
        "A step that writes waits for y, and f shows its frames first. However the wizard ends, "
        "it says what it has changed on the tag and in the head."
    )
    AUTO_FOCUS = ""
    BINDINGS: ClassVar[list[BindingType]] = [
        *(Binding(key, f"key('{key}')", priority=True) for key in ("enter", "escape", "ctrl+x")),
        *(Binding(key, f"key('{key}')") for key in "yfs"),
        Binding("q", "key('q')"),  # does not close it, as the account would go unseen
        Binding("up", "scroll(-1)"),
        Binding("down", "scroll(1)"),
        Binding("pageup", "scroll(-10)"),
        Binding("pagedown", "scroll(10)"),
        Binding("left", "on_map(-1)", priority=True),
        Binding("right", "on_map(1)", priority=True),
        Binding("space", "on_map(0)", priority=True),
    ]

    def __init__(self, walk: Walk) -> None:
        super().__init__(walk.wizard.title)
        self.after_news: Callable[[], None] = lambda: None
        self._walk = walk
        self._step: Ask | Do | None = None  # as shown; a running job moves the walk on before that
        self._failed = self._cancelling = False
        self._stop: asyncio.Event | None = None  # while a job runs
        self._heading, self._trail = Static(id="heading"), Static(id="trail")
        self._activity = Static(id="activity")
        self._text, self._prompt, self._note = Static(), Static(id="prompt"), Static(id="note")
        self._page = VerticalScroll(self._text, id="page", can_focus=False)
        self._entry = RangeEntry()
        self._field = Horizontal(self._prompt, self._entry, id="field")
        self._map = WordMapView(self._entry)
        self._options = Rows[Option](self._draw_option)
        self._news: list[Text] = []

    def compose(self) -> ComposeResult:
        for widget in super().compose():
            yield KeyBar(self._keys, kept=2) if isinstance(widget, KeyBar) else widget

    def body(self) -> ComposeResult:
        parts = (
            self._heading,
            self._activity,
            self._page,
            self._map,
            self._options,
            self._field,
            self._note,
        )
        yield Horizontal(self._trail, Vertical(*parts))

    def on_mount(self) -> None:
        wizard = self._walk.wizard
        head = next(h for h in wizard.driver.identity.heads if h.channel == wizard.channel)
        self.set_title(f"{wizard.title} wizard", f"channel {head.channel} · {head.model}")
        wizard.on_news = on_ui_thread(self._signal)
        self._turn()

    def on_resize(self) -> None:
        self._trail.display = self.size.width >= WIDE

    def on_input_changed(self) -> None:
        self._map.refresh()

    def on_rows_picked(self) -> None:
        self.action_key("enter")

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return action != "on_map" or self._map.display

    def action_on_map(self, step: int) -> None:
        if step:
            self._map.move(step)
        else:
            self._map.mark()

    def action_scroll(self, rows: int) -> None:
        if self._map.display:
            self._map.move(len(HALVES[0]) * (1 if rows > 0 else -1))
        else:
            self._page.scroll_relative(y=rows, animate=False)

    def action_key(self, key: str) -> None:
        if key not in ("escape", "ctrl+x", *(offered.key for offered in self._keys())):
            return
        step = self._step
        if self._stop:
            self._cancelling = key == "ctrl+x"
            self._stop.set()
        elif step is None:
            self.action_close()
        elif key == "escape" and self._walk.can_go_back:
            self._walk.back()
            self._turn()
        elif key in ("escape", "ctrl+x"):
            self._cancel()
        elif isinstance(step, Ask):
            self._entry.call_later(self._answer, step)  # after the keys that were typed before
        elif key == "s":
            self._walk.skip()
            self._turn()
        else:
            self._start(step, frames=key == "f")

    def help_keys(self) -> list[Key]:
        return self._keys()

    def _keys(self) -> list[Key]:
        step = self._step
        if self._stop:
            return [Key("escape", "Stop"), Key("ctrl+x", "Cancel")]
        if step is None:
            return [Key("enter", "Close")]
        keys = [Key("enter", "Next")]
        if isinstance(step, Do):
            verb = "Try again" if self._failed else step.verb
            keys = [Key("y" if step.risk >= Risk.STORED else "enter", verb)]
            keys += [Key("f", "Frames")] * bool(step.rehearsal)
            keys += [Key("s", "Skip")] * step.optional
        elif step.word_map:
            keys.append(Key("space", "Mark an end (arrows move)"))
        if self._walk.can_go_back:
            return [*keys, Key("escape", "Back"), Key("ctrl+x", "Cancel")]
        return [*keys, Key("escape", "Cancel")]

    def _turn(self, error: RfidError | None = None) -> None:
        """Show the walk's present step, with the error that has kept it there or sent it back."""
        walk, step = self._walk, self._walk.step
        if step is None:
            self._end("Done", "good")
            return
        cautions = [SHARED_WARNING] * (self.app.status.shared and not walk.passed)
        text: RenderableType = step_page(step, walk.found, cautions)
        self._failed = error is not None and isinstance(step, Do)
        if error and self._failed:
            text = problem_page(error, walk.account())
        count = f"Step {walk.index + 1} of {len(walk.steps)} · "
        self._show(step, line((count, "muted"), (walk.title, "strong")), text)
        if error and not self._failed:
            self._note.update(literal(str(error), "bad"))
        if isinstance(step, Do) and walk.runs_at_once and not error:
            self._start(step)

    def _show(self, step: Ask | Do | None, heading: Text, text: RenderableType) -> None:
        self._step, self._news = step, []
        self._heading.update(heading)
        self._trail.update(trail(self._walk))
        self._text.update(text)
        self._note.update("")
        self._activity.update("")
        self._page.scroll_home(animate=False)
        ask = step if isinstance(step, Ask) else None
        self._page.set_class(ask is not None, "asking")
        self._page.display = bool(text)
        self._map.show(ask.word_map if ask else None)
        self._options.display = bool(ask and ask.options)
        self._field.display = bool(ask and not ask.options)
        self._entry.value = ""
        self.set_focus(None)
        if ask:
            self._offer(ask, self._walk.answers.get(ask.name, ask.default or ask.suggested))
        self.refresh_bindings()

    def _offer(self, step: Ask, answer: str) -> None:
        if names := [option.name for option in step.options]:
            self._options.show(step.options, names.index(answer) if answer in names else 0, 0)
            self.set_focus(self._options)
            return
        self._prompt.update(literal(step.prompt, "strong"))
        self._entry.password, self._entry.value = step.secret, answer
        self.set_focus(self._entry)
        self._entry.select_all()

    def _answer(self, step: Ask) -> None:
        if step is not self._step:
            return
        chosen = self._options.current if step.options else None
        try:
            self._walk.answer(chosen.name if chosen else self._entry.value)
        except InputError as error:
            self._note.update(literal(str(error), "bad"))
            self._entry.select_all()
        else:
            self._turn()

    def _start(self, step: Do, *, frames: bool = False) -> None:
        self._stop = stop = asyncio.Event()
        self.refresh_bindings()
        self.app.launch(self._show_frames(stop) if frames else self._perform(step, stop), self)

    async def _perform(self, step: Do, stop: asyncio.Event) -> None:
        failure: RfidError | None = None
        final = step.risk is Risk.IRREVERSIBLE
        try:
            title = self._walk.title
            if not final or await confirm(self.app, title, step.risk, step.preview, step.warnings):
                self._activity.update(literal("Working…", "muted"))
                task, progress = self._walk.perform, self._progress
                await run(self.app, task, step.risk, None, on_progress=progress, stop=stop)
        except Cancelled as stopped:
            failure = Cancelled(stopped.message.replace(str(Cancelled()), "Stopped."))
        except RfidError as error:
            failure = error
        finally:
            self._stop = None
        if self._cancelling and self._walk.step:
            self._cancel()
        else:
            self._turn(failure)

    async def _show_frames(self, stop: asyncio.Event) -> None:
        try:
            frames = await run(self.app, self._walk.frames, stop=stop)
        finally:
            self._stop, self._cancelling = None, False
            self.refresh_bindings()
        await tell(self.app, f"Frames: {self._walk.title}", *frames or ["It sends none."])

    def _progress(self, progress: Progress) -> None:
        if self._stop:
            self._activity.update(literal(progress.text, "accent"))

    def _signal(self, news: News) -> None:
        self.app.bell()
        self.after_news()
        if self._stop:
            mark: tuple[str, Ink] = ("✓ ", "good") if news.good else ("✗ ", "bad")
            row = line(mark, (news.text, "" if news.good else "bad"))
            self._news = [row, *self._news[:MOST_NEWS]]
            self._text.update(lines(*self._news))

    def _cancel(self) -> None:
        if self._walk.account():
            self._end("Cancelled", "warning")
        else:
            self.action_close()

    def _end(self, outcome: str, ink: Ink) -> None:
        self._show(None, literal(outcome, ink), account_page(self._walk.account()))

    def _draw_option(self, option: Option, width: int) -> Line:
        widest = max(len(other.name) for other in self._options.items) + 2
        return [(fit(option.name, widest), ""), (fit(option.help, width - widest), "muted")]
