import csv
import json

from rfidtui.sim.tags import SimTag
from tests.ui.support import running

FIRST, SECOND, LABELLED = "E004010007A1B2C3", "E008014882ED9BAC", "010872E77C"


def row(user, uid):
    return next(line for line in user.text.splitlines() if uid in line).strip("│> ")


async def test_tags_arrive_and_leave_head_by_head():
    async with running("identcontrol") as user:
        await user.sees("[2 Tags]", "No tag yet")
        high, low = user.sim.fields[1], user.sim.fields[2]
        high.place()
        low.place(low.stock[1])
        await user.sees("2 present (1 on ch1, 1 on ch2)", f"+ arrived ch2 {LABELLED}")
        assert row(user, FIRST).split()[:5] == ["●", FIRST, "IQC21", "1", "1"]
        high.remove()
        await user.sees(f"- left ch1 {FIRST}", f"○ {FIRST}", "1 present")
        high.place(high.stock[0])
        await user.sees(f"● {FIRST} IQC21 1 2")


async def test_other_screens_get_the_tag_at_the_current_head_or_the_chosen_one():
    async with running("identcontrol") as user:
        high, low = (field.place() for field in user.sim.fields.values())
        await user.sees("2 present")
        assert user.app.tag.uid == high.uid
        await user.press("h")
        assert user.app.tag.uid == low.uid
        await user.press("up")
        user.sim.fields[1].remove()
        await user.sees("1 present")
        assert user.app.tag.uid == high.uid


async def test_leading_zeros_stay_and_every_spelling_is_shown_found_and_copied():
    async with running("identcontrol") as user:
        user.sim.fields[1].place()
        stock = user.sim.fields[2].stock[1]
        user.sim.fields[2].place(SimTag(stock.chip, bytes.fromhex("0000123E45")))
        await user.sees("2 present")
        for spelling in ("45 3e 12", "0001195589"):
            await user.press("slash")
            await user.paste(spelling, "enter")
            await user.sees_no(FIRST)
            await user.sees("● 0000123E45", "Reversed 453E120000", "Label 0001195589")
            if spelling.isdigit():
                break
            await user.press("escape")
            await user.sees(FIRST)
        await user.press("c", "down", "down", "enter")
        await user.sees("Copied 453E120000")
        assert user.app.clipboard == "453E120000"
        await user.press("enter")
        await user.sees("Wiegand 26 018,15941", "Channel 2")


async def test_pause_freezes_the_lists_while_counting_goes_on_and_clear_starts_anew():
    async with running("identcontrol") as user:
        field = user.sim.fields[1]
        field.place()
        await user.sees(f"+ arrived ch1 {FIRST}")
        await user.press("space")
        field.remove()
        await user.sees("paused", "0 present")
        field.place()
        await user.sees("2 seen")
        assert SECOND not in user.text
        await user.press("space")
        await user.sees(f"● {SECOND}", f"○ {FIRST}")
        await user.press("x")
        await user.sees_no(FIRST)
        await user.sees(f"● {SECOND}", "1 seen")


async def test_export_writes_the_tags_and_their_arrivals(tmp_path):
    table, moves = tmp_path / "tags.csv", tmp_path / "moves.jsonl"
    async with running("identcontrol") as user:
        user.sim.fields[1].place()
        await user.sees("1 present")
        await user.press("e", "enter")
        await user.sees("Save as")
        await user.paste(str(table), "enter")
        await user.sees("Saved 1 row")
        await user.press("e", "end", "pagedown", "enter")
        await user.sees("Save as")
        await user.paste(str(moves), "enter")
        await user.until(moves.exists)
    assert [r["uid"] for r in csv.DictReader(table.read_text().splitlines())] == [f"0x{FIRST}"]
    assert json.loads(moves.read_text()).items() >= {"event": "arrived", "uid": FIRST}.items()


async def test_where_a_plc_may_drive_the_reader_nothing_is_sent_to_a_head_until_asked():
    async with running("identcontrol-diag", size=(140, 40)) as user:
        for field in user.sim.fields.values():
            field.place()
        await user.sees("ends the PLC's", "Press s", "not read")
        sent = {entry.frame.operation for entry in user.app.connection.log.shown}
        assert sent <= {"VE", "GS", None}
        await user.press("s", "down", "enter")
        await user.sees("● 04C3A71E")
        assert user.app.status.watching == (2,)
        await user.press("s")
        await user.sees("not watching", "○ 04C3A71E")


async def test_silence_and_a_pulled_adapter_differ_from_an_empty_field():
    async with running("leuze") as user:
        await user.sees("● connected", "No tag yet")
        user.wire.switch("drop")
        await user.sees("! not answering", "f tries other baud rates, d diagnoses")
        user.wire.switch("drop", on=False)
        user.wire.switch("unplug")
        await user.sees("× unplugged", "reconnects by itself")
        user.wire.switch("unplug", on=False)
        user.sim.fields[1].place()
        await user.sees("● connected", "1 present")


async def test_the_details_name_the_maker_of_an_iso_tag():
    async with running("leuze") as user:
        user.sim.fields[1].place()
        await user.sees("1 present")
        await user.press("enter")
        await user.sees("Maker NXP")
