from itertools import product

import pytest
from textual.events import Paste
from textual.screen import Screen

from rfidtui.core.params import Data
from rfidtui.core.text import spaced
from rfidtui.jobs.form import asked, fill_in, first_text
from rfidtui.jobs.journal import read_entries
from rfidtui.readers.console import parse_line, wire_bytes
from rfidtui.readers.registry import DEVICE_NAMES
from rfidtui.ui.screens.operation import OperationScreen
from tests.ui.support import running


def valid_texts(operation):
    """The first texts that its form accepts, each field's default if that will do."""

    def candidates(param):
        if isinstance(param, Data):
            return ["A5" * size for size in (4, 0, 1, 2, 5, 8, 16)]
        return [first_text(param, {}), *map(str, param.choices), "1", "8", "PT"]

    params = asked(operation)
    for texts in product(*map(candidates, params)):
        named = {param.name: text for param, text in zip(params, texts, strict=True)}
        if request := fill_in(operation, named).request:
            return texts, request
    raise AssertionError(f"no form of {operation.code} is valid")


async def form(user, code):
    await user.command(f"{code} ")
    await user.sees(f"{code} ·", "Enter Send")


@pytest.mark.parametrize("device", DEVICE_NAMES)
async def test_the_form_of_every_operation_can_be_filled(device):
    async with running(device) as user:
        protocol = user.app.session.device.protocol(None)
        await user.app.push_screen(Screen())  # switching spares repainting the panes each time
        for operation in user.app.session.device.operations:
            texts, request = valid_texts(operation)
            await user.app.switch_screen(OperationScreen(user.app.session, operation, 1))
            for entry, text in zip(user.app.screen.query("Entry"), texts, strict=True):
                entry.value = text
            expected = [operation.unavailable or operation.note, f"Line {request.text}"]
            if not (operation.unavailable or request.secret):
                typed = wire_bytes(protocol, parse_line(protocol, request.text))
                expected.append(spaced(typed[2:]))  # a toggle bit may differ before that
            await user.sees(operation.summary, *expected)
            shown = user.text
            assert ("Assumed:" in shown) == (operation.assumed and not operation.unavailable)
            assert not (request.secret and "A5" in shown)


async def test_a_read_shows_its_bytes_and_the_decoded_reply():
    async with running("identcontrol") as user:
        await form(user, "SR")
        await user.press("down", "down", *"33")
        await user.sees("<count> cannot be 33", "0 to 32")
        await user.press("ctrl+u", *"0x2")
        await user.sees("Line SR1000002", "53 52 31 30 30 30 30 30 32 F8 03")
        await user.press("enter")
        await user.sees("Refused", "no tag")
        user.sim.fields[1].place()
        await user.press("enter")
        await user.sees("Data 50 41 4C 4C 45 54 20 30", "Text PALLET 0")


async def test_a_write_is_confirmed_backed_up_and_journalled():
    async with running("identcontrol") as user:
        tag = user.sim.fields[1].place()
        await form(user, "SW")
        await user.press("enter")
        await user.sees("> data", "needed")
        await user.type('"a[b]"', "enter")
        await user.sees("Send this?")
        await user.press("escape")
        await user.sees("Line SW1000001.61.5B.62.5D")
        assert "Sent" not in user.text
        await user.press("enter")
        await user.sees("Send this?")
        await user.press("y")
        await user.sees("Reply done")
        assert tag.user_data.startswith(b"a[b]ET")
        [item] = read_entries()[0].items
        assert (item.old, item.new) == ("50414C4C", "615B625D")


async def test_a_choice_is_listed_and_a_lock_needs_its_word():
    async with running("iph350") as user:
        await form(user, "6601")
        await user.press("?")
        await user.sees("Type to search")
        await user.type("yes", "enter")
        await user.sees("1 = yes", "Can be irreversible")
        user.sim.fields[1].place(user.sim.fields[1].stock[5])
        await user.press("down")
        user.app.post_message(Paste("00148040"))
        await user.sees("4 bytes")
        await user.press("enter")
        await user.sees("This cannot be undone")


async def test_a_key_is_never_shown_even_mistyped_or_renamed():
    async with running("identcontrol") as user:
        await form(user, "WP")
        await user.press("down", "down", *"k1", "down", *"c0ffe")
        await user.sees("That is not hex")
        assert "C0FF" not in user.text.upper()
        await user.press("e", "up", "K", "2")
        await user.sees("K2", "Line WP1********", "57 50 ** **")
        assert "C0" not in user.text.upper()


async def test_a_command_that_keeps_running_shows_later_replies():
    async with running("identcontrol") as user:
        await form(user, "ER")
        await user.press("enter")
        await user.sees("Sent ER1000001")
        user.sim.fields[1].place()
        await user.sees("Text PALL")


async def test_read_only_refuses_a_change():
    async with running("iph350", read_only=True) as user:
        await form(user, "1000")
        await user.press("enter")
        await user.sees("Failed", "read-only")
