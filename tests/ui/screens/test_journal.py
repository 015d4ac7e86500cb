from rfidtui.core.risk import Risk
from rfidtui.jobs.apply import apply_plan
from rfidtui.jobs.journal import MEMORY, Item, Journal, journal_path
from rfidtui.jobs.memory import read_user
from rfidtui.jobs.memory_write import apply_write, plan_write
from rfidtui.jobs.plan import plan_settings
from rfidtui.jobs.registers import read_settings
from rfidtui.jobs.tags import pick_tag
from tests.ui.support import running


async def test_changes_are_listed_by_name_and_undone_newest_first():
    async with running("identcontrol") as user:
        tag, session = user.sim.fields[1].place(), user.app.session

        def change(driver):
            apply_plan(driver, plan_settings(driver, {1: {"TA": "7"}}), session.journal)
            apply_write(
                driver, plan_write(driver, pick_tag(driver, 1), {1: b"XY"}), session.journal
            )

        def tries():
            return session.engine.call(lambda driver: read_settings(driver, 1, ["TA"]))[0].raw

        session.engine.call(change, Risk.STORED)
        await user.press("j")
        await user.sees("2 changes", "41 4C → 58 59", "on tag E004010007A1B2C3", "u takes this")
        await user.press("down")
        await user.sees("tries-allowed: 2 → 7", "later ones stand before this")
        await user.press("u")
        await user.sees("Undo the last change?", "58 59 → 41 4C")
        await user.press("y")
        await user.sees("undo write", "undone", "Undone, and read back")
        assert tag.user_data.startswith(b"PALLET")
        await user.press("escape", "u")
        await user.sees("tries-allowed: 7 → 2")
        await user.press("escape")
        assert tries() == b"\x07"
        await user.press("u")
        await user.sees("Undo the last change?")
        await user.press("y")
        await user.sees("Undone, and read back")
        assert tries() == b"\x02"
        await user.press("u")
        await user.sees("no change to undo")


async def test_settings_that_were_borrowed_and_put_back_are_hidden_at_first():
    async with running("identcontrol") as user:
        field = user.sim.fields[1]
        field.place(field.stock[3])
        user.app.session.engine.call(lambda driver: read_user(driver, pick_tag(driver, 1), 0, 4))
        await user.press("j")
        await user.sees("0 changes · 1 hidden")
        await user.press("b")
        await user.sees("borrow tag-type", "The old values were put back")


async def test_with_no_reader_it_shows_every_readers_changes_as_text():
    async with running() as user:
        await user.press("j")
        await user.sees("No stored change has been made yet")
        journal = Journal("COM[/]7\x1b[2J", "a-newer-reader")
        with journal.change("lock [b]it", [Item(MEMORY, 1, "00", "41", 8)], Risk.IRREVERSIBLE):
            pass
        await user.press("escape", "j")
        await user.sees("lock [b]it", r"COM[/]7\x1b[2J", "Not possible", "00 → 41")
        assert "Undo the marked" not in user.text
        journal_path().write_text('{"format": 2}\n')
        await user.press("escape", "j")
        await user.sees("written by a newer rfidtui")
