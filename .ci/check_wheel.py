"""Run with the Python of an environment that holds only the wheel, from outside the checkout."""

import asyncio
import json
import subprocess
import sys
from pathlib import Path

import rfidtui
from rfidtui.jobs.session import Session, Target
from rfidtui.readers.registry import DEVICE_NAMES
from rfidtui.ui.app import RfidApp

CHECKOUT = Path(__file__).parent.parent


def rows(*args):
    command = [Path(sys.executable).with_name("rfidtui"), *args, "--json"]
    output = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout
    return [json.loads(line) for line in output.splitlines()]


def shipped(folder):
    return {path.stem for path in (CHECKOUT / folder).glob("*.toml")}


async def open_demo():
    app = RfidApp(Session(Target("sim://identcontrol")))
    async with app.run_test() as pilot, asyncio.timeout(30):
        while app.tag is None:
            await pilot.pause(0.05)
    assert set(app.preferences.looks) == shipped("themes")


assert CHECKOUT not in Path(rfidtui.__file__).parents
assert {row["name"] for row in rows("profile", "list")} == shipped("profiles")
for device in DEVICE_NAMES:  # with no extra installed
    assert rows("watch", f"sim://{device}", "--count", "1", "--seconds", "30")[0]["uid"]
asyncio.run(open_demo())
print("The wheel works by itself.")
