import random

import pytest
from textual.events import Paste

from rfidtui.chips import ipc03
from rfidtui.jobs.apply import apply_plan
from rfidtui.jobs.journal import read_entries
from rfidtui.jobs.plan import plan_settings
from rfidtui.readers.registry import DEVICE_NAMES
from rfidtui.ui.screens.memory_rows import hex_column
from tests.ui.screens.memory_support import editing, opened
from tests.ui.support import running

PASSWORD = bytes.fromhex("0BADCAFE")


@pytest.mark.parametrize("device", DEVICE_NAMES)
async def test_an_edit_is_marked_confirmed_written_and_journalled(device):
    async with editing(device) as (user, tag):
        before = tag.user_data
        await user.press("right", "enter", "f", "e", "enter", "w")
        await user.sees("Write to the tag?", f"1: {before[1]:02X} → FE")
        await user.press("escape")
        await user.sees("FE*", "* unwritten: 1")
        assert tag.user_data == before
        await user.press("w")
        await user.sees("Write to the tag?")
        await user.press("y")
        await user.sees("Wrote 1 block", "read it back")
        assert tag.user_data == before[:1] + b"\xfe" + before[2:]
        assert "FE*" not in user.text
        assert [entry.outcome for entry in read_entries()] == ["done"]


async def test_the_whole_map_of_an_ipc03_fits_and_tag_text_stays_text():
    async with running("iph350") as user:
        user.sim.fields[1].stock[0].write(3, b"A[/]B\x1b[2J [b]xyz")
        await opened(user)
        await user.sees("Password · block 0 · never read", "User data · blocks 3-31")
        await user.sees("A[/]B.[2J [b]xyz", "Serial number · block 32", "Identification")
        await user.sees("Enter Edit", "w Write", "s Save", "p Password", "Esc Close")


async def test_typing_text_putting_back_and_undoing():
    async with editing() as (user, _):
        await user.press("enter", "tab", *"ws q", "backspace")
        await user.sees("Type text", "ws LET 0417", "* unwritten: 3")
        await user.press("tab", "x")
        await user.sees("'x' is no hex digit")
        await user.press("escape", "x")
        await user.sees("Discarded 3 unwritten bytes", "PALLET 0417")
        await user.press("u")
        await user.sees("ws LET 0417")


async def test_nothing_is_typed_or_pasted_beyond_the_end():
    async with editing() as (user, _):
        await user.press("end")
        user.app.post_message(Paste("41 42"))
        await user.sees("2 bytes at address 111 do not fit")
        await user.press("4", "1", "4", "2")
        await user.sees("User memory ends at address 111", "41*", "* unwritten: 1")
        await user.press("home")
        user.app.post_message(Paste("16#61,\n16#62"))
        await user.sees("abLLET")


async def test_fill_go_to_and_write_on_8_kb():
    async with running("identcontrol") as user:
        tag = user.sim.fields[1].stock[3]
        before = random.Random(1).randbytes(8192)
        tag.write(0, before)
        await opened(user, tag)
        await user.press("g")
        await user.sees("An address, 0 to 8191")
        await user.type("b256", "enter")
        await user.sees("User memory is in blocks 0 to 255")
        await user.press("backspace", "0", "enter")
        await user.sees("Address 8000 (0x1F40) · block 250")
        await user.press("f")
        await user.sees("The first address")
        await user.press("down", *"7999", "enter")
        await user.sees("The first address lies beyond the last")
        await user.press(*["backspace"] * 4, *"8004", "down", *'"ab"', "enter")
        await user.sees("Filled addresses 8000 to 8004")
        await user.press("w")
        await user.sees("Write to the tag?")
        await user.press("y")
        await user.sees("Wrote 1 block")
        assert tag.user_data == before[:8000] + b"ababa" + before[8005:]


async def test_it_waits_for_a_tag_and_asks_which_of_several():
    async with running("identcontrol") as user:
        field, session = user.sim.fields[1], user.app.session
        plan = session.engine.call(lambda d: plan_settings(d, {1: {"QV": "multi-frame"}}))
        session.engine.call(lambda driver: apply_plan(driver, plan, session.journal), plan.risk)
        await user.press("m")
        await user.sees("No tag is in front of the head", "read by itself")
        field.tags = field.stock[:2]
        await user.sees("Which tag?")
        await user.type("E008", "enter")
        await user.sees("IQC33 E008014882ED9BAC", "ENGINE BLOCK")
        await user.press("5", "8", "escape", "w")
        await user.sees("Write to the tag?")
        await user.press("y")
        await user.sees("Wrote 1 block")
        assert [tag.user_data[:3] for tag in field.tags] == [b"PAL", b"XNG"]


async def test_a_click_moves_the_cursor_and_a_passing_tag_is_held():
    async with running("identcontrol") as user:
        field = user.sim.fields[1]
        field.run()
        await user.press("m")
        await user.sees("Read tag")
        assert not field.passing
        await user.click("MemoryGrid", offset=(hex_column(4), 3))
        await user.sees("Address 20 ")
        await user.press("escape")
        await user.until(lambda: field.passing)


async def test_a_protected_tag_asks_for_its_password(home):
    async with running("identcontrol", "iph") as user:
        tag = user.sim.fields[1].place()
        tag.write(ipc03.PASSWORD_WORD, PASSWORD + bytes([9, 8, 4, 3]))
        await user.press("m")
        await user.sees("needs its password")
        await user.press("escape")
        await user.sees("blocks 3-4 · not read", "?? ?? ?? ??", "?? not read: 8")
        await user.press("p")
        await user.sees("Tag password")
        await user.type("00000000", "enter")
        await user.sees("does not accept")
        await user.type(PASSWORD.hex(), "enter")
        await user.sees("blocks 3-4 · read-protected", "blocks 8-9 · write-protected", "CARRIER")
        await user.press("5", "8", "escape", "w")
        await user.sees("Write to the tag?")
        await user.press("y")
        await user.sees("Wrote 1 block")
        assert tag.user_data.startswith(b"XARRIER")
    files = [path.read_text().upper() for path in home.rglob("*") if path.is_file()]
    assert files
    assert not any("0BADCAFE" in text.replace(" ", "") for text in files)


async def test_a_tag_with_no_serial_number_can_be_written_twice():
    async with running("iph350") as user:
        tag = await opened(user, user.sim.fields[1].stock[5])
        for digits in ("12", "34"):
            await user.type(digits, "escape", "w")
            await user.sees("Write to the tag?")
            await user.press("y")
            await user.sees("Wrote 1 block")
        assert tag.user_data[:2] == b"\x12\x34"


async def test_a_read_only_connection_shows_and_does_not_write():
    async with editing(read_only=True) as (user, tag):
        await user.press("5", "8", "escape", "w")
        await user.sees("this connection is read-only")
        assert tag.user_data.startswith(b"PALLET")
