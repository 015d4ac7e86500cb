"""The one table of what the user can do. It drives the keys, the key lines, help and palette."""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass, replace
from importlib import import_module
from typing import TYPE_CHECKING, Any

from rfidtui.ui.keybar import Key

if TYPE_CHECKING:
    from rfidtui.ui.app import RfidApp

PANES = ("Ports", "Tags", "Registers", "Console")
OPERATION_FORM = "screens.operation:open_operation"  # takes the app and an Operation
NOT_CONNECTED = "Connect a reader first, on the Ports pane."


def _always(app: "RfidApp") -> str:
    return ""


def _connected(app: "RfidApp") -> str:
    return "" if app.session else NOT_CONNECTED


def _tried(app: "RfidApp") -> str:
    return "" if app.connection.target else NOT_CONNECTED


def _several_heads(app: "RfidApp") -> str:
    identity = app.status.identity
    alone = identity is not None and len(identity.heads) < 2
    return _connected(app) or "This reader has no other head." * alone


def _simulated(app: "RfidApp") -> str:
    return "" if app.session and app.session.wire else "It needs a simulated reader."


def _replaying(app: "RfidApp") -> str:
    return "" if app.connection.replay else "No capture is being replayed."


def _open(app: "RfidApp") -> str:
    return "" if app.session or app.connection.replay else "Nothing is connected."


def load(target: str) -> Any:
    """The function that "module:function" names below rfidtui.ui, imported only now."""
    module, _, function = target.partition(":")
    return getattr(import_module(f"rfidtui.ui.{module}"), function)


@dataclass(frozen=True)
class Action:
    title: str
    help: str
    # "module:function", which takes the app, or else a method of its pane or of the main screen.
    # It may be a coroutine function.
    target: str
    key: str = ""  # as Textual names it; further keys follow after commas
    short: str = ""  # its name in the key line, if not the title
    _: KW_ONLY
    lacks: Callable[["RfidApp"], str] = _connected  # why it is unavailable now, if it is
    pane: str = ""  # where its key works; by default everywhere

    @property
    def keys(self) -> list[str]:
        return self.key.split(",")

    @property
    def label(self) -> Key:
        return Key(self.keys[0], self.short or self.title)


def _free(title: str, help: str, target: str, key: str = "", short: str = "") -> Action:
    return Action(title, help, target, key, short, lacks=_always)


def _on(pane: str, *actions: Action) -> tuple[Action, ...]:
    return tuple(replace(action, pane=pane) for action in actions)


# fmt: off
# In the order of the key line, which drops from the end what does not fit.
JOBS = (
    Action("Memory", "View and edit the selected tag's memory", "screens.memory:open_memory", "m"),
    Action("Wizards", "Setup, passwords, fixcodes and batches", "screens.wizard:open_wizards", "w"),
    Action("Diagnose", "Find out why it does not read", "screens.diagnose:open_diagnose", "d",
           lacks=_tried),
    Action("Hold or pass tags", "Stop the demo's conveyor at a tag, or start it",
           "demo:hold_or_run", "g", "Hold/go", lacks=_simulated),
    Action("Replay speed", "Switch between the recorded pace and full speed",
           "recording:switch_pace", "g", "Fast/slow", lacks=_replaying),
    Action("Read test", "A live meter for placing a head", "screens.readtest:open_read_test", "t"),
    _free("Profiles", "Save, compare and apply settings", "screens.profiles:open_profiles", "p"),
    Action("Undo", "Take back the last stored change", "screens.journal:undo_last", "u"),
    Action("Faults", "Break the demo's wire or reader", "demo:switch_fault",
           "b", lacks=_simulated),
    Action("Capture", "Start or stop recording every frame to a file", "recording:switch_capture",
           "k"),
    _free("Zoom", "Let this pane fill the screen, or show all four", "zoom", "z"),
    _free("Journal", "The stored changes so far", "screens.journal:open_journal", "j"),
)
OTHERS = (
    Action("Next head", "The head that Registers, wizards and tests work on", "next_head", "h"),
    Action("Reader info", "Model, firmware and heads", "help:show_reader", "i", lacks=_open),
    Action("Find the reader", "Try every reader and baud rate on this port", "connecting:find",
           "f", lacks=_tried),
    Action("Place a tag", "Put a demo tag in front of a head", "demo:place", "plus",
           lacks=_simulated),
    Action("Remove a tag", "Take a demo tag away", "demo:remove", "minus", lacks=_simulated),
    Action("Report", "Save a commissioning report", "screens.report:save_report"),
    _free("Workbench", "Decode and build telegrams", "screens.workbench:open_workbench"),
    _free("Replay a capture", "Play a recorded file in these panes", "recording:open_replay"),
    _free("Theme", "Choose the colours", "palette:choose_theme"),
    _free("Redraw", "Paint the whole screen anew", "repaint", "ctrl+l"),
)
ALWAYS_SHOWN = (
    _free("Commands", "Search every action, and the reader's own commands", "palette:open_palette",
          "a,ctrl+p,colon"),
    _free("Help", "The keys", "help:show_help", "question_mark,f1"),
    _free("Quit", "Leave the reader idle and end", "quit", "q"),
)
ON_PANES = (
    *_on(
        "Ports",
        _free("Connect", "Connect to the selected port", "pick", "enter"),
        _free("Type a port", "A device, or a socket://, rfc2217://, tcp:// or modbus:// address",
              "type_port", "n", "New"),
        Action("Disconnect", "Free the port", "disconnect", "x", lacks=_open),
        _free("Reader and baud rate", "Connect to the selected port as another reader",
              "pick_anew", "r", "Reader/baud"),
        _free("Read-only", "Whether the next connection refuses every change", "switch_read_only",
              "o"),
        _free("Forget", "Take the selected connection off the recent ones", "forget", "delete"),
    ),
    *_on(
        "Tags",
        _free("Pause tags", "Freeze the lists; counting goes on", "pause", "space", "Pause"),
        _free("Filter tags", "By any spelling of an ID, by chip, data or ch2", "filter", "slash",
              "Filter"),
        _free("Copy ID", "Any spelling of the selected ID, also over SSH", "copy", "c", "Copy"),
        _free("Export", "Save the tags or their arrivals as CSV or JSON Lines", "export", "e"),
        _free("Clear tags", "Start counting anew", "clear", "x", "Clear"),
        Action("Start or stop the stream", "Whether the reader looks for tags", "switch_stream",
               "s", "Start/stop"),
        _free("Tags or arrivals", "Scroll the tags, or their arrivals and departures", "swap", "l",
              "Log"),
        _free("Tag details", "All that is known of the selected tag", "pick", "enter", "Details"),
    ),
    *_on(
        "Registers",
        Action("Edit register", "Stage a new value for the selected field", "pick", "enter",
               "Edit"),
        Action("Write registers", "Show the staged edits, write them and read them back", "write",
               "s", "Write"),
        Action("Discard edits", "Drop all staged edits", "discard", "x", "Discard"),
        Action("Read registers", "Read the values again", "read", "r", "Read"),
        Action("Registers of the next head", "Go to the next channel", "next_head", "h", "Head",
               lacks=_several_heads),
        _free("Filter registers", "By name or help", "filter", "slash", "Filter"),
        Action("Factory value", "Stage the selected field's factory value", "factory", "v",
               "Factory"),
    ),
    *_on(
        "Console",
        Action("Send a line", "In the manual's spelling, or hex and the bytes", "enter", "s",
               "Send"),
        _free("Explain frame", "The selected frame, byte by byte", "pick", "enter", "Explain"),
        _free("Follow frames", "Keep to the newest frame, or stop", "pause", "space", "Follow"),
        _free("Filter frames", "By command, meaning, bytes, ch2 or bad", "filter", "slash",
              "Filter"),
        _free("Show polls", "Whether routine polls and signs of life are listed", "switch_polls",
              "l", "Polls"),
        _free("Hex or text", "Show the bytes as hex, or as the manual spells them",
              "switch_spelling", "v", "Text"),
        _free("Copy frame", "The selected frame's bytes, also over SSH", "copy", "c", "Copy"),
        _free("Clear frames", "Empty the list and the counters", "clear", "x", "Clear"),
    ),
)
# fmt: on

EVERYWHERE = (*JOBS, *OTHERS, *ALWAYS_SHOWN)
ACTIONS = (*EVERYWHERE, *ON_PANES)


def action_for(app: "RfidApp", pane: str, key: str) -> Action | None:
    """A pane's own key comes first. Of two actions that share a key, the available one."""
    found = [a for a in (*ON_PANES, *EVERYWHERE) if key in a.keys and a.pane in ("", pane)]
    return min(found, key=lambda action: bool(action.lacks(app)), default=None)
