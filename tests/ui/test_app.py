import json
import re
from pathlib import Path

import pytest
from textual import events

from rfidtui.core.errors import InputError
from rfidtui.jobs.replay import Replay
from rfidtui.jobs.settings import load_settings, settings_path
from rfidtui.readers.registry import find_device
from rfidtui.ui.actions import ACTIONS, EVERYWHERE, ON_PANES, OPERATION_FORM, PANES, load
from rfidtui.ui.app import RfidApp
from rfidtui.ui.keybar import Key
from rfidtui.ui.start import Start
from tests.ui.support import running

UID = "E004010007A1B2C3"


async def test_every_action_leads_somewhere_and_is_in_the_palette_with_every_operation():
    async with running("leuze") as user:
        main = user.app.main
        for action in ACTIONS:
            owner = main.panes.get(action.pane, main)
            assert callable(
                load(action.target) if ":" in action.target else getattr(owner, action.target)
            )
        assert callable(load(OPERATION_FORM))
        await user.press("a")
        await user.sees("Type to search")
        offered = [choice.value for choice in user.app.screen.query_one("Rows").items]
        assert set(offered) == {*ACTIONS, *PANES, *find_device("leuze").operations}


def test_the_keys_page_lists_every_key():
    page = (Path(__file__).parents[2] / "docs" / "app.md").read_text()
    sections = dict(re.findall(r"^## (.+)\n((?:(?!## ).*\n)*)", page, re.MULTILINE))
    for action in filter(lambda action: action.key, (*EVERYWHERE, *ON_PANES)):
        text = sections[action.pane] if action.pane else page
        assert f"`{Key(action.keys[0], '').name}`" in text, action.title


async def test_the_panes_stand_together_in_a_large_window_and_are_tabs_in_a_small_one():
    async with running("identcontrol", size=(140, 40)) as user:
        await user.sees("1 Ports", "[2 Tags]", "multiplex", "Type a command")
        await user.press("z")
        await user.sees_no("multiplex")
        await user.press("z")
        await user.click("#registers Rows", offset=(5, 3))
        await user.sees("[3 Registers]", ">TM1")
        await user.pilot.resize_terminal(80, 24)
        await user.sees_no("Type a command")
        await user.press("tab")
        await user.sees("[4 Console]", "Type a command")
        await user.press("tab")
        await user.sees("[1 Ports]")
        await user.click("#ports", offset=(16, 0))
        await user.sees("[2 Tags]")


async def test_help_starts_with_this_pane_and_an_unavailable_action_says_why():
    async with running() as user:
        await user.press("m")
        await user.sees("Memory is not available. Connect a reader first")
        await user.press("3", "question_mark")
        await user.sees("Registers Enter Edit: stage a new value", "Everywhere")


async def test_keys_that_come_in_one_burst_reach_the_dialog_that_the_first_one_opens():
    async with running("identcontrol") as user:
        for key in (*"areader", "enter"):
            user.app.post_message(events.Key(key, key if len(key) == 1 else None))
        await user.sees("Model IC-KP2", "Channel 2 IPH")
        user.app.screen.text_select_all()
        await user.press("ctrl+c")
        assert "IC-KP2" in user.app.clipboard


async def test_a_theme_is_chosen_and_remembered():
    async with running() as user:
        await user.command("Theme")
        await user.sees("sunlight")
        await user.paste("sun", "enter")
        await user.until(lambda: load_settings().theme == "sunlight")
    async with running() as user:
        assert user.app.screen.styles.background.hex == "#FFFFFF"


async def test_broken_files_are_named_skipped_and_left_as_they_are():
    themes = settings_path().parent / "themes"
    themes.mkdir(parents=True)
    (themes / "mine.toml").write_text('format = 1\n[colours]\nbackground = "#102030"')
    (themes / "bad.toml").write_text('format = 1\n[colours]\naccent = "[/]"')
    settings_path().write_text("format = 2")
    async with running(theme="mine", size=(200, 24)) as user:
        await user.sees("bad.toml was skipped", "settings.toml were skipped")
        assert user.app.screen.styles.background.hex == "#102030"
        await user.app.preferences.change(lambda settings: settings)
    assert settings_path().read_text() == "format = 2"
    with pytest.raises(InputError, match="Did you mean light"):
        RfidApp(start=Start(theme="lihgt"))


async def test_the_demo_holds_places_and_removes_tags_and_switches_faults():
    async with running("identcontrol") as user:
        field = user.sim.fields[1]
        await user.press("plus", "enter")
        await user.sees(f"● {UID}")
        await user.press("minus", "enter")
        await user.sees(f"○ {UID}")
        await user.press("g")
        assert field.passing
        await user.press("g")
        assert (field.passing, len(field.tags)) == (False, 1)
        for state in ("× unplugged", "● connected"):
            await user.press("b")
            await user.paste("unplug", "enter")
            await user.sees(state)
        await user.press("b")
        await user.paste("uid-filter", "enter")
        await user.sees("Fault uid-filter")
        await user.press("3", "slash")
        await user.paste("uid-filter", "enter")
        await user.until(lambda: (cell := user.app.main.registers.cell) and cell.raw)


async def test_a_capture_is_recorded_by_a_key_and_replayed_in_the_same_panes():
    async with running("identcontrol") as user:
        await user.until(lambda: user.app.status.watching)
        await user.press("k")
        await user.sees("REC")
        path = user.app.connection.capture.path
        user.sim.fields[1].place()
        await user.sees(f"● {UID}")
        await user.press("k")
        await user.sees_no("REC")
        await user.command("Replay a capture")
        await user.sees("The capture to play")
        await user.press("enter")
        await user.sees("replay ended", f"● {UID}")
        assert user.app.session is None
    with path.open("a") as file:
        file.write('{"type": "fra')
    async with running(replay=Replay(path)) as user:
        await user.sees("1 damaged line skipped", "IC-KP2")
        await user.press("4")
        await user.sees(f"ok tag {UID}")


async def test_the_capture_flag_records_from_the_first_frame(tmp_path):
    path = tmp_path / "line.jsonl"
    async with running("leuze", capture=path) as user:
        await user.sees("REC")
    records = map(json.loads, path.read_text().splitlines())
    assert next(r for r in records if r["type"] == "frame")["operation"] == "V"
