import pytest
from textual.events import Paste

from rfidtui.core.text import parse_hex, spaced
from rfidtui.jobs.plc_spellings import SPELLINGS
from rfidtui.readers.registry import find_device
from tests.ui.support import running

PROFIBUS = "identcontrol-profibus"


async def pick(user, text):
    await user.press("enter")
    await user.sees("Type to search")
    await user.type(text, "enter")
    await user.sees("nothing is sent")
    await user.press("down")


async def bench(user, job):
    await user.command("workb")
    await user.sees("nothing is sent")
    await user.press("left", "left", "down")
    await user.sees(PROFIBUS)
    await pick(user, job)


async def paste(user, text):
    await user.press("ctrl+u")
    user.app.post_message(Paste(text))


@pytest.mark.parametrize("spelling", SPELLINGS, ids=lambda spelling: spelling.name)
def test_each_spelling_reads_back(spelling):
    raw = bytes.fromhex("0012FF0041")
    assert parse_hex(spelling.spell(raw)) == raw + bytes(-len(raw) % spelling.size)


async def test_pasted_bytes_are_explained_bit_by_bit_with_hints():
    async with running() as user:
        await bench(user, "requ")
        await user.sees("Type or paste bytes", "B#16#1D")
        await paste(user, '"out"[0]\t%QB256\tHex\t16#1D\n"out"[1]\t%QB257\tHex\t16#03')
        await user.sees("EF: read the fixcode", "1 bit 3-1", "channel 1", "toggle 1")
        await paste(user, "W#16#2210 W#16#0400")
        await user.sees("byte-swapped", "read words")
        await paste(user, "1D 0[/]")
        await user.sees("'0[/]' is not a whole number of hex bytes")
        await paste(user, "1D 02 05 01")
        await user.press("up", "right")
        await user.sees("Explain a reply", "no tag")


async def test_a_diagnostics_block_scrolls_to_its_end():
    device = find_device(PROFIBUS)
    block = device.simulator(next(iter(device.models))).diagnostics()
    async with running() as user:
        await bench(user, "diag")
        await paste(user, spaced(block))
        await user.sees("Meaning", "42 bytes", "More below")
        await user.press("home")
        await user.sees(spaced(block[:12]))  # the field still shows its long text
        await user.press("down", "end")
        await user.sees("head 2 date")
        await user.sees_no("Meaning")
        await user.press("home", "up", "up", "up", "right")
        await user.sees("ipt-interbus", "Explain a request")


async def test_a_command_is_built_in_a_plc_spelling_and_copied():
    async with running() as user:
        await bench(user, "build")
        await pick(user, "7 words")
        await pick(user, "SR")
        await user.press("down", "4", "down", "2")
        await user.sees("Bytes W#16#1022, W#16#0004", "Line SR1000402")
        await user.press("enter")
        await user.until(lambda: user.app.clipboard == "W#16#1022, W#16#0004")


async def test_a_password_is_copied_and_not_shown():
    async with running() as user:
        await bench(user, "build")
        await user.press("down")
        await pick(user, "PS")
        await user.press("down", *"c0ffee11", "enter")
        await user.sees("Copied", "The password is hidden")
        assert "C0 FF EE 11" in user.app.clipboard
        assert "C0" not in user.text.upper()
