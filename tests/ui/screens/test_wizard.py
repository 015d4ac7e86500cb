"""Each wizard by keyboard at 80x24, on each reader that has it."""

import pytest

from rfidtui.chips.ipc03 import CONTROL_WORD, PROTECTION_WORD
from rfidtui.jobs.profile_library import own_folder
from rfidtui.readers.registry import DEVICE_NAMES
from tests.jobs.wizards.support import (
    IPC03_READERS,
    NEW,
    OLD,
    files_in,
    fixcode_case,
    in_password_mode,
    model_of,
    place_ipc03,
    reveals,
    two_writable_tags,
)
from tests.ui.support import running


async def start(user, title):
    await user.press("w")
    await user.sees("Type to search")
    await user.paste(title, "enter")
    await user.sees(f"{title} wizard", "Step 1 of")


async def reach(user, *texts):
    """Waits for that page, and consents on the way to a tag type that the job needs."""

    def page():
        shown = user.text
        if all(text in shown for text in texts):
            return "there"
        return "Change a setting" in shown and "y Write" in shown

    if await user.until(page) != "there":
        await user.press("y")
        await user.sees(*texts)


async def answer(user, title, text=""):
    await reach(user, f"· {title}", "Enter Next")
    await (user.paste(text, "enter") if text else user.press("enter"))


async def write(user, title, *texts):
    await reach(user, f"· {title}", " y ")
    await user.sees(*texts)
    await user.press("y")


async def unlock(user, title):
    tag = place_ipc03(user.sim)
    await start(user, title)
    await user.press("enter")
    await answer(user, "Current password", OLD.hex())
    return tag


async def finish(user, *texts):
    await reach(user, "Done", "Enter Close")
    await user.sees(*texts)
    await user.press("enter")
    await user.sees("w Wizards")


async def change_password(user):
    tag = await unlock(user, "Password")
    await answer(user, "New password", NEW.hex())
    await answer(user, "Repeat it", NEW.hex())
    await user.sees("password check is off")
    await user.press("down", "enter")
    await write(user, "Change the password", "A lost password is final")
    await write(user, "Switch the check", "off → on")
    await finish(user, "has the new password, and has accepted it", "was replaced")
    assert (tag.password, tag.word(CONTROL_WORD).hex()) == (NEW, "00010000")


async def set_default_read(user):
    tag = await unlock(user, "Default read")
    await reach(user, "00h 01h", "33")
    await user.press("space", "right", "space", "enter")
    await write(user, "Write the control word", "00000000 → 00000403")
    await finish(user, "sends words 3 to 4", "Password mode is off")
    assert tag.word(CONTROL_WORD).hex() == "00000403"


async def protect(user):
    tag = await unlock(user, "Protection")
    await answer(user, "Read protection", "4-9")
    await answer(user, "Write protection", "20")
    await write(user, "Write the protection word", "without the password: words 4 to 9")
    await finish(user, "withholds word 4")
    assert tag.word(PROTECTION_WORD).hex() == "14140904"


async def program_fixcode(user):
    device = user.app.session.device.name
    _, code_of_tag = fixcode_case(device, user.sim)
    await start(user, "Fixcode")
    await answer(user, "Kind of tag")
    await answer(user, "The code", "00A1B2C3D4")
    await user.sees("Enter Read it")
    await user.press("enter")
    await write(user, "Program it", "→ 00A1B2C3D4")
    if device == "ipt-interbus":
        await user.sees("Type 'irreversible'")
        await user.paste("irreversible", "enter")
    await finish(user, "now sends the code 00A1B2C3D4")
    assert code_of_tag().hex() == "00a1b2c3d4"


async def set_up(user):
    tag = user.sim.fields[1].place()
    await start(user, "Setup")
    await user.press("enter")
    await user.sees(f"Found {tag.uid.hex().upper()}", "The tag on the head")
    for title in ("Which tag", "Tags at a time", "When to read", "What to read"):
        await answer(user, title)
    await user.sees("f Frames")
    if "Write the settings" in user.text:
        await user.press("y")
    await user.sees("· Test read", "Enter Read")
    await user.press("enter")
    await answer(user, "Name a profile", "line3")
    await finish(user, "The test read gave", "Saved")
    assert (own_folder() / "line3.toml").is_file()


async def run_batch(user):
    field, (first, second) = user.sim.fields[1], two_writable_tags(user.sim)
    await start(user, "Batch")
    await answer(user, "Source")
    await answer(user, "Pattern or file", "BOX#")
    for title, text in (("Text or hex", ""), ("First number", ""), ("Number of tags", "2")):
        await answer(user, title, text)
    await answer(user, "Address")
    await user.sees_no("· Address")
    if "· Password" in user.text:
        await answer(user, "Password")
    await answer(user, "Log")
    field.place(first)
    await write(user, "Program the tags", "BOX1 to BOX2")
    await reach(user, "now has BOX1", "Present a tag for BOX2")
    field.remove()
    field.place(second)
    await finish(user, "2 of 2 records")
    assert (first.user_data[:4], second.user_data[:4]) == (b"BOX1", b"BOX2")


@pytest.mark.parametrize("device", DEVICE_NAMES)
async def test_every_wizard_by_keyboard(device, home):
    on_ipc03 = change_password, set_default_read, protect, program_fixcode
    async with running(device, model_of(device)) as user:
        for walk in (run_batch, set_up, *(on_ipc03 if device in IPC03_READERS else ())):
            user.sim.fields[1].remove()
            await walk(user)
            assert device not in IPC03_READERS or not in_password_mode(user.sim)
    for path in files_in(home):
        assert not reveals(path.read_bytes(), OLD)
        assert not reveals(path.read_bytes(), NEW)


async def test_a_wrong_password_back_frames_and_cancel():
    async with running("identcontrol", "iph") as user:
        tag = place_ipc03(user.sim)
        await start(user, "Default read")
        await user.press("enter")
        await answer(user, "Current password", "11111111")
        await user.sees("is there, and does not accept that password")
        await answer(user, "Current password", OLD.hex())
        await answer(user, "Choose the words", "3-9")
        await user.sees("made for 2 words")
        await user.press("enter", "escape")
        await user.sees("Words 3-9")
        await answer(user, "Choose the words", "3")
        await user.sees("y Write")
        await user.press("f")
        await user.sees("held back", "> 53 43 31 32 00 00 03 03")
        await user.press("escape", "ctrl+x")
        await user.sees("Cancelled", "still has the control word 00000000", "was replaced")
        assert tag.word(CONTROL_WORD) == bytes(4)


async def test_a_removed_tag_is_reported_and_the_step_tried_again():
    async with running("identcontrol", "iph") as user:
        tag = await unlock(user, "Protection")
        await answer(user, "Read protection")
        await answer(user, "Write protection", "0-2")
        user.sim.fields[1].remove()
        for seen in ("No IPC03 is in front", "Done"):
            await user.sees("Write the protection word", "Esc Back")
            await user.press("y")
            await user.sees("Type 'irreversible'")
            await user.paste("irreversible", "enter")
            await user.sees(seen)
            user.sim.fields[1].place(tag)
        assert tag.word(PROTECTION_WORD).hex() == "02000000"


async def test_a_batch_is_stopped_and_shows_a_files_text_literally(tmp_path):
    (file := tmp_path / "[b].csv").write_text("text\nA[/]B\nID[b]42\n")
    async with running("leuze") as user:
        await start(user, "Batch")
        await user.press("down", "enter")
        await answer(user, "Pattern or file", str(file))
        for title in ("Column", "Text or hex", "Address", "Log"):
            await answer(user, title)
        await write(user, "Program the tags", "A[/]B to ID[b]42")
        await user.sees("Present a tag for A[/]B")
        await user.press("escape")
        await user.sees("Stopped.", "y Try again")


async def test_the_list_says_why_a_wizard_is_unavailable():
    async with running("leuze", read_only=True) as user:
        await user.press("w")
        await user.sees("this connection is read-only")
        await user.press("down")
        await user.sees("No head of this reader can work with a tag's password")


async def test_the_only_able_head_is_taken_and_otherwise_one_is_asked_for():
    async with running("identcontrol") as user:
        await start(user, "Password")
        await user.sees("channel 2 · IPH")
        await user.press("escape", "w")
        await user.sees("Type to search")
        await user.press("enter")
        await user.sees("which head?")
        await user.press("down", "enter")
        await user.sees("Setup wizard", "channel 2 · IPH")
