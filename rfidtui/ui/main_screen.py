"""The four panes: side by side where there is room, and as tabs where there is not."""

import asyncio
from typing import TYPE_CHECKING

from rich.style import Style
from rich.text import Text
from textual import events
from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical
from textual.screen import Screen

from rfidtui.ui.actions import ALWAYS_SHOWN, JOBS, ON_PANES, PANES, Action, action_for
from rfidtui.ui.entry import Entry
from rfidtui.ui.keybar import Key, KeyBar
from rfidtui.ui.panes.console import ConsolePane
from rfidtui.ui.panes.pane import Pane
from rfidtui.ui.panes.ports import PortsPane
from rfidtui.ui.panes.registers import RegistersPane
from rfidtui.ui.panes.tags import TagsPane
from rfidtui.ui.status_line import StatusLine
from rfidtui.ui.text import line

if TYPE_CHECKING:
    from rfidtui.ui.app import RfidApp

ROOM_FOR_ALL = (120, 32)
HEAD_START = (0,) * 50 + (0.005,) * 100  # seconds; slower actions show their progress by then


class MainScreen(Screen[None]):
    app: "RfidApp"
    AUTO_FOCUS = ""

    def __init__(self) -> None:
        super().__init__(id="_default")
        self.ports, self.tags = PortsPane(), TagsPane()
        self.registers, self.console = RegistersPane(), ConsolePane()
        self.panes: dict[str, Pane] = dict(
            zip(PANES, (self.ports, self.tags, self.registers, self.console), strict=True)
        )
        start = self.app.start
        self.pane: Pane = self.tags if start.target.port or start.replay else self.ports
        self._zoomed = False
        self._columns = (
            Vertical(self.ports, self.registers, id="left"),
            Vertical(self.tags, self.console, id="right"),
        )
        self._bars = KeyBar(self._pane_keys, kept=0), KeyBar(self._job_keys, len(ALWAYS_SHOWN))

    @property
    def roomy(self) -> bool:
        width, height = self.app.size
        return width >= ROOM_FOR_ALL[0] and height >= ROOM_FOR_ALL[1]

    @property
    def tabbed(self) -> bool:
        return self._zoomed or not self.roomy

    def compose(self) -> ComposeResult:
        self._arrange()
        yield StatusLine()
        yield Horizontal(*self._columns)
        yield from self._bars

    def on_mount(self) -> None:
        self.app.connection.restated.subscribe(self, lambda _: self.update(), immediate=True)
        self.pane.enter()

    def on_resize(self) -> None:
        self._arrange()
        self.update()

    def on_screen_resume(self) -> None:
        self.update()

    def on_descendant_focus(self, event: events.DescendantFocus) -> None:
        pane = next(node for node in event.widget.ancestors if isinstance(node, Pane))
        if pane is not self.pane and event.widget is self.focused:  # by a click
            self.pane = pane
            self._arrange()
            self.update()
        self.update_keys()

    def update(self) -> None:
        for pane in self.panes.values():
            pane.update()
        self.update_keys()

    def update_keys(self) -> None:
        for bar in self._bars:
            bar.update()

    def show(self, name: str) -> None:
        self.pane = self.panes[name]
        self._arrange()
        self.pane.enter()
        self.update()

    def action_show(self, name: str) -> None:
        self.show(name)

    def step(self, panes: int) -> None:
        self.show(PANES[(PANES.index(self.pane.NAME) + panes) % len(PANES)])

    def tabs(self) -> Text:
        tabs = []
        for number, name in enumerate(PANES, 1):
            if name == self.pane.NAME:
                tab = line((f"[{number} {name}]", "key"))
            else:
                tab = line((f" {number} {name} ", "muted"))
            tab.stylize(Style(meta={"@click": f"screen.show({name!r})"}))
            tabs.append(tab)
        return Text(" ").join(tabs)

    async def take_key(self, key: str) -> bool:
        """Keys are acted on here, and not by bindings, so that they keep their order."""
        if isinstance(self.focused, Entry) and key not in ("ctrl+p", "ctrl+l", "f1", "shift+tab"):
            return False
        if key in ("1", "2", "3", "4"):
            self.show(PANES[int(key) - 1])
        elif key in ("tab", "shift+tab", "right", "left"):
            self.step(1 if key in ("tab", "right") else -1)
        elif action := action_for(self.app, self.pane.NAME, key):
            await self.perform(action)
        else:
            return await self.pane.navigate(key)
        return True

    async def perform(self, action: Action) -> None:
        if reason := action.lacks(self.app):
            self.app.notify(f"{action.title} is not available. {reason}", severity="warning")
            return
        if action.pane and action.pane != self.pane.NAME:
            self.show(action.pane)
        owner = self.pane if action.pane else self
        target = action.target if ":" in action.target else getattr(owner, action.target)
        flow = self.app.launch(self.app.call(target))
        # The keys that follow are meant for its dialog, so they wait for that.
        for pause in HEAD_START:
            if flow.is_finished or not self.is_active:
                break
            await asyncio.sleep(pause)

    def zoom(self) -> None:
        self._zoomed = self.roomy and not self._zoomed
        if not self.roomy:
            self.app.notify("All four panes need a window of {} × {}.".format(*ROOM_FOR_ALL))
        self._arrange()
        self.update()

    def next_head(self) -> None:
        identity = self.app.status.identity
        channels = (identity.channels if identity else ()) or (self.app.channel,)
        channel = next((c for c in channels if c > self.app.channel), channels[0])
        if channel == self.app.channel:
            self.app.notify("This reader has no other head.")
        self.use_head(channel)

    def use_head(self, channel: int) -> None:
        self.app.channel = channel
        self.app.connection.restated.publish(None)

    def repaint(self) -> None:
        self.app.forget_screen()
        self._arrange()
        self.update()
        for widget in self.walk_children(with_self=True):
            widget.refresh()

    async def quit(self) -> None:
        if await self.registers.may_drop_edits("Quit"):
            self.app.exit()

    def _arrange(self) -> None:
        tabbed = self.tabbed
        self.set_class(tabbed, "tabbed")
        for pane in self.panes.values():
            pane.display = pane is self.pane or not tabbed
            # Not by a class, as that has Textual style the whole pane anew.
            frame = self.app.look.colours["accent" if pane is self.pane or tabbed else "frame"]
            if pane.styles.border_top != ("round", frame):
                pane.styles.border = ("round", frame)
        left = self.pane in (self.ports, self.registers)
        self._columns[0].display = left or not tabbed
        self._columns[1].display = not left or not tabbed

    def _pane_keys(self) -> list[Key]:
        if isinstance(self.focused, Entry):
            return self.pane.typing_keys()
        here = [a for a in ON_PANES if a.pane == self.pane.NAME and not a.lacks(self.app)]
        return [action.label for action in here]

    def _job_keys(self) -> list[Key]:
        if isinstance(self.focused, Entry):
            return [Key("ctrl+p", "Commands"), Key("f1", "Help"), Key("ctrl+c", "Quit")]
        usable = [action for action in (*JOBS, *ALWAYS_SHOWN) if not action.lacks(self.app)]
        return [action.label for action in usable if self.roomy or action.target != "zoom"]
