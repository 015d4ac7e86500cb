"""The one table of what the user can do. It drives the keys, the key line, help and palette."""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from rfidtui.ui.app import RfidApp


def _always(app: "RfidApp") -> str:
    return ""


def _connected(app: "RfidApp") -> str:
    return "" if app.session else "Connect a reader first, on the Ports pane."


def load(target: str) -> Any:
    """The function that "module:function" names below rfidtui.ui, imported only now."""
    module, _, function = target.partition(":")
    return getattr(import_module(f"rfidtui.ui.{module}"), function)


@dataclass(frozen=True)
class Action:
    title: str
    help: str
    target: str  # takes the app; may be a coroutine function
    key: str = ""
    _: KW_ONLY
    lacks: Callable[["RfidApp"], str] = _connected  # why it is unavailable now, if it is


OPERATION_FORM = "screens.operation:open_operation"  # takes the app and an Operation

ACTIONS = (
    Action("Memory", "View and edit the selected tag's memory", "screens.memory:open_memory", "m"),
    Action("Wizards", "Guided jobs: passwords, setup, batches", "screens.wizard:open_wizards", "w"),
    Action("Diagnose", "Find out why it does not read", "screens.diagnose:open_diagnose", "d"),
    Action("Read test", "A live meter for placing a head", "screens.readtest:open_read_test", "t"),
    Action("Profiles", "Save, compare and apply settings", "screens.profiles:open_profiles", "p"),
    Action("Undo", "Take back the last stored change", "screens.journal:undo_last", "u"),
    Action(
        "Journal", "The stored changes so far", "screens.journal:open_journal", "j", lacks=_always
    ),
    Action("Report", "Save a commissioning report", "screens.report:save_report"),
    Action(
        "Workbench", "Decode and build telegrams", "screens.workbench:open_workbench", lacks=_always
    ),
)
