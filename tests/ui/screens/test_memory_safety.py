"""No edit is lost unseen, and what the screen says about the tag is true."""

import threading

import pytest

from rfidtui.chips import e5550
from rfidtui.jobs.dump import load_dump
from tests.support import PATIENCE
from tests.ui.screens.memory_support import editing, opened
from tests.ui.support import running

EDITS = ("5", "8", "down", "5", "9", "down", "5", "a", "escape")  # at 0, 17 and 34


async def give_file(user, key, path):
    await user.press(key)
    await user.sees("A name without a folder")
    await user.press("ctrl+u", *path, "enter")


@pytest.fixture(autouse=True)
def in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


async def test_closing_asks_and_can_save(tmp_path):
    async with editing() as (user, tag):
        await user.press(*EDITS, "escape")
        await user.sees("Not written to the tag yet: 3 bytes")
        await user.press("enter")
        await user.sees("58*")
        await user.press("escape")
        await user.sees("Keep editing")
        await user.type("save", "enter")
        await user.sees("with your unwritten edits")
        await user.press("enter")
        await user.until(lambda: len(user.app.screen_stack) == 1)
        assert tag.user_data.startswith(b"PALLET")
    assert load_dump(tmp_path / "E004010007A1B2C3.toml").content[17] == 0x59


async def test_edits_outlive_the_app_until_they_are_discarded():
    async with editing() as (user, _):
        await user.press(*EDITS)
    async with editing() as (user, _):
        await user.sees("edits from last time are back", "* unwritten: 3")
        await user.press("escape")
        await user.sees("Keep editing")
        await user.type("discard", "enter")
        await user.until(lambda: len(user.app.screen_stack) == 1)
    async with editing() as (user, _):
        assert "unwritten" not in user.text


@pytest.mark.parametrize("swapped", [False, True])
async def test_a_tag_that_leaves_mid_write_gets_an_account_and_can_be_finished(swapped):
    async with editing() as (user, tag):
        field, writes = user.sim.fields[1], []

        def at_the_second_write(data):
            writes.extend([data] if data.startswith(b"SW") else [])
            if len(writes) == 2 and data.startswith(b"SW"):
                field.tags = field.stock[2:3] if swapped else ()
            return [data]

        user.wire.on_request = at_the_second_write
        await user.press(*EDITS, "w")
        await user.sees("Write to the tag?")
        await user.press("y")
        await user.sees("Written and read back: bytes 0-3", "Not written: bytes 32-35")
        await user.sees("not known to be written: bytes 16-19")
        assert (field.stock[2].uid.hex().upper() in user.text) == swapped
        await user.press("escape")
        await user.sees("Your edits are kept", "?? 59*?? ??", "XALLET", "* unwritten: 2")
        field.tags = (tag,)
        await user.press("w")
        await user.sees("Write to the tag?")
        await user.press("y")
        await user.sees("Wrote 2 blocks", "XALLET")
        assert "??" not in user.text
        assert [tag.user_data[address] for address in (0, 17, 34)] == list(b"XYZ")


async def test_a_cancelled_write_leaves_marked_just_what_is_missing():
    async with editing(timeout=PATIENCE) as (user, tag):
        stopped = threading.Event()

        def slow_writes(data):
            assert not data.startswith(b"SW") or stopped.wait(PATIENCE)
            return [data]

        await user.press(*EDITS, "w")
        await user.sees("Write to the tag?")
        user.wire.on_request = slow_writes
        await user.press("y")
        await user.sees("Writing", "Esc Cancel")
        await user.press("escape")
        await user.sees("Stopping")
        stopped.set()
        await user.sees("Cancelled", "read back: bytes 0-3", "Not written: bytes 16-19, 32-35")
        await user.press("escape")
        await user.sees("XALLET", "* unwritten: 2")
        assert [tag.user_data[address] for address in (0, 17, 34)] == list(b"X3\0")


async def test_edits_do_not_pass_to_another_tag():
    async with editing() as (user, _):
        field = user.sim.fields[1]
        field.tags = (other := field.stock[2],)
        await user.press(*EDITS, "w")
        await user.sees("Problem")
        await user.press("escape")
        await user.sees("58*")
        await user.press("r")
        await user.sees("3 unwritten bytes")
        await user.press("y")
        await user.sees("It is another tag", "TOOL 58")
        assert "unwritten" not in user.text
        assert other.user_data.startswith(b"TOOL")


async def test_edits_are_not_dropped_unasked_when_the_map_is_another():
    async with running("iph350") as user:
        tag = await opened(user, user.sim.fields[1].stock[5])
        await user.press("1", "2", "escape")
        tag.write(0, e5550.LAST_BLOCK.put(tag.read(range(1)), 4))
        await user.press("r")
        await user.sees("1 unwritten byte")


async def test_a_tag_that_changed_meanwhile_keeps_its_new_neighbours():
    async with editing() as (user, tag):
        tag.write(0, b"1234")
        await user.press("5", "8", "escape", "w")
        await user.sees("The tag has changed since it was read", "31 → 58")
        await user.press("y")
        await user.sees("X234ET")
        assert tag.user_data.startswith(b"X234ET")


async def test_a_dump_is_saved_compared_and_loaded(tmp_path):
    async with editing() as (user, tag):
        await give_file(user, "s", "a")
        await user.sees("Saved 112 bytes")
        await give_file(user, "c", "a")
        await user.sees("All 112 bytes are the same")
        tag.write(1, b"xy")
        await user.press("r")
        await user.sees("PALLxy")
        await give_file(user, "c", "a")
        await user.sees("2 of 112 bytes differ", "4: 78 79 | 45 54")
        await user.press("escape")
        await user.sees("78!79!", "file 45")
        await user.press("n")
        await user.sees("Address 5", "file 54")
        await give_file(user, "l", "a")
        await user.sees("45*54*", "* unwritten: 2")
        (tmp_path / "b").write_text("00" * 113)
        await give_file(user, "l", "b")
        await user.sees("needs 113 bytes", "Nothing was loaded")
        await user.press("escape")
        await user.sees("* unwritten: 2")
        (tmp_path / "b").write_text("00" * 5)
        await give_file(user, "l", "b")
        await user.sees("It replaces 1 of your unwritten bytes")
