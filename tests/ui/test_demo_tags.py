"""The demo's conveyor gives each job the tag that it needs, without a key being pressed."""

from rfidtui.core.text import hexed
from tests.ui.screens.test_wizard import answer, finish, start, write
from tests.ui.support import running
from tests.ui.test_readtest import begin_sweep


def on_head(field):
    return [tag.chip.name for tag in field.tags], field.passing


async def test_each_wizard_gets_its_tag_also_after_another_has_stopped_the_conveyor():
    async with running("identcontrol") as user:
        field = user.sim.fields[2]
        field.run()
        for wizard, chip in (("Password", "IPC03"), ("Fixcode", "IPC11")):
            await start(user, wizard)
            await user.sees(f"conveyor has stopped, with one {chip}", "[ch2")
            assert on_head(field) == ([chip], False)
            await user.press("escape")


async def test_a_batch_gets_one_tag_after_another_and_each_waits_for_its_write(monkeypatch):
    monkeypatch.setattr("rfidtui.sim.field.DWELL", 0.01)
    monkeypatch.setattr("rfidtui.ui.demo.GAP", 0)
    async with running("leuze") as user:
        field = user.sim.fields[1]
        field.run()
        await start(user, "Batch")
        await user.sees("stays until the wizard is done")
        await user.press("enter")
        await answer(user, "Pattern or file", "P-##")
        await answer(user, "Text or hex")
        await answer(user, "First number")
        await answer(user, "Number of tags")
        await user.sees("The count cannot be empty.")
        await answer(user, "Number of tags", "2")
        await answer(user, "Address")
        await answer(user, "Log")
        await write(user, "Program the tags")
        await finish(user, "2 of 2 records")
        assert {b"P-01", b"P-02"} <= {tag.user_data[:4] for tag in field.stock}


async def test_the_memory_editor_gets_the_selected_tag_after_it_has_left():
    async with running("identcontrol") as user:
        field = user.sim.fields[1]
        chosen, other = field.stock[:2]
        for tag in (chosen, other):
            field.remove()
            field.place(tag)
            await user.sees(f"● {hexed(tag.uid)}")
        await user.sees(f"○ {hexed(chosen.uid)}")
        await user.press("down")
        field.run()
        await user.press("m")
        await user.sees(f"Read tag {hexed(chosen.uid)}")


async def test_the_sweep_is_not_spoilt_by_the_gaps_between_tags():
    async with running("identcontrol") as user:
        user.sim.fields[1].run()
        await begin_sweep(user)
        await user.until(lambda: not user.sim.fields[1].passing)
        await user.sees("normal 100% of 30", "power 100% of 30")


async def test_a_tags_registers_get_a_tag_that_has_them():
    async with running("ipt-interbus") as user:
        await user.press("3")
        await user.sees("Tag (Enter reads it)")
        user.sim.fields[1].run()
        await user.press("down", "enter")
        await user.until(lambda: on_head(user.sim.fields[1]) == (["IPC03"], False))
