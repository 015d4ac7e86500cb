"""What people do without reading: Enter once too often, q to leave, ? for help."""

import pytest
from textual import events

from rfidtui.jobs.profile_library import own_folder
from rfidtui.jobs.session import Target
from tests.ui.support import running

SCREENS = ("Memory", "Diagnose", "Read test", "Profiles", "Journal", "Workbench")


@pytest.mark.parametrize("title", SCREENS)
async def test_each_screen_has_help_and_closes_with_q(title):
    async with running("identcontrol") as user:
        user.sim.fields[1].place()
        await user.command(title)
        await user.sees(f"─ {title}", {"Diagnose": "No fault", "Memory": "Read tag"}.get(title, ""))
        await user.press("?")
        await user.sees(f"Help: {title}")
        await user.press("escape", "q")
        await user.sees("[2 Tags]")


async def test_q_does_not_end_a_wizard_and_f1_helps_beside_a_field():
    async with running("identcontrol", "iph") as user:
        await user.press("w")
        await user.sees("Type to search")
        await user.paste("Fixcode", "enter")
        await user.sees("Kind of tag")
        await user.press("q", "enter")
        await user.sees("The code")
        await user.press("f1")
        await user.sees("Help: Fixcode wizard", "^x Cancel")


async def test_one_enter_too_many_replaces_no_profile_and_loses_no_edit():
    path = own_folder() / "line3.toml"
    path.parent.mkdir(parents=True)
    path.write_text("precious")
    async with running("identcontrol") as user:
        await user.press("p")
        await user.sees("s Save reader")
        await user.press("s")
        await user.sees("Give a name")
        await user.paste("line3", "enter")
        await user.sees("exists")
        await user.press("enter")
        await user.sees("y Replace it")
        await user.press("escape", "escape", "3")
        await user.sees("147 h")
        await user.press("enter", "down", "enter", "q")
        await user.sees("lose 1 staged edit")
        await user.press("enter", "escape")
        await user.sees("1 staged")
    assert path.read_text() == "precious"


async def test_w_right_after_hex_digits_writes():
    async with running("identcontrol") as user:
        tag = user.sim.fields[1].place()
        await user.press("m")
        await user.sees("Read tag")
        await user.type("41w")
        await user.sees("Write to the tag?")
        await user.press("y")
        await user.sees("Wrote 1 block", "Esc Close")
        assert tag.user_data.startswith(b"AALLET")


async def test_a_filter_prefers_a_whole_word_and_the_journal_names_the_setting():
    async with running("identcontrol") as user:
        await user.press("3")
        await user.sees("147 h")
        await user.type("/power", "enter", "enter")
        await user.sees("─ Transmit power")
        await user.press("up", "enter", "s")
        await user.sees("y Write")
        await user.press("y")
        await user.sees("u undoes it", "transmit-power min")
        await user.press("j")
        await user.sees("identcontrol set transmit-power")


@pytest.mark.parametrize(("how", "text"), [("paste", "45 46\n31 BC 03"), ("type", "454631BC03")])
async def test_bytes_can_be_given_as_soon_as_the_workbench_opens(how, text):
    async with running("identcontrol") as user:
        await user.command("Workbench")
        await user.sees("> Reader")
        await getattr(user, how)(text)
        await user.sees("> Bytes", "read the fixcode on every tag")


async def test_the_status_line_keeps_its_parts_while_the_counters_grow():
    async with running("identcontrol") as user:
        starts = set()
        for count in (1, 50, 5000):
            log = user.app.connection.log
            log.received = log.sent = count
            await user.press("ctrl+l")
            starts.add(user.text.partition("rx ")[0].rstrip())
        assert len(starts) == 1


async def test_nothing_is_offered_or_named_that_the_reader_lacks():
    async with running("leuze") as user:
        await user.press("3")
        await user.sees("r Read / Filter")
    async with running(target=Target("sim://identcontrol-tcp")) as user:
        await user.sees("● connected")
        await user.press("1")
        await user.sees("IDENTControl, Ethernet")
        assert "firmware" not in user.text


def burst(user, *keys):
    """As they come over a slow link, with no pause between them."""
    for key in keys:
        user.app.post_message(events.Key(key, key if len(key) == 1 else None))


async def test_keys_typed_ahead_go_to_the_dialog_that_the_first_one_opens():
    async with running("identcontrol", "iph") as user:
        burst(user, *"wpass", "enter")
        await user.sees("Password wizard")
        assert len(user.app.screen_stack) == 2


async def test_a_key_pressed_twice_opens_one_dialog():
    async with running("identcontrol") as user:
        await user.press("p")
        await user.sees("s Save reader")
        burst(user, *"ss")
        await user.sees("Give a name")
        await user.press("escape")
        await user.sees("Profiles for identcontrol")
