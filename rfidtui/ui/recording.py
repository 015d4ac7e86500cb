"""Starting and stopping a capture, and replaying one."""

from contextlib import suppress
from typing import TYPE_CHECKING

from rfidtui.jobs.capture import new_capture_path
from rfidtui.jobs.replay import Replay
from rfidtui.ui.dialogs import ask_file

if TYPE_CHECKING:
    from rfidtui.ui.app import RfidApp


def switch_capture(app: "RfidApp") -> None:
    """It asks nothing, as what is worth recording may be happening now."""
    connection = app.connection
    if capture := connection.capture:
        capture.close()
        connection.capture = None
        app.notify(f"The capture is in {capture.path}")
    else:
        path = new_capture_path()
        connection.start_capture(path, app.connected())
        app.notify(f"Recording to {path}; k stops it.")
    connection.restated.publish(None)


async def open_replay(app: "RfidApp") -> None:
    latest = ""
    with suppress(OSError):
        latest = str(max(new_capture_path().parent.glob("*.jsonl"), default=""))
    prompt = "The capture to play. This ends the present connection."
    if path := await ask_file(app, "Replay", prompt, latest, saving=False):
        replay = Replay(path)
        await app.disconnect()
        app.connection.play(replay)


def switch_pace(app: "RfidApp") -> None:
    if replay := app.connection.replay:
        replay.paced = not replay.paced
        app.notify("At the recorded pace." if replay.paced else "At full speed.")
