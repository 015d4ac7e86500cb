from rfidtui.chips import ipc03
from rfidtui.jobs.journal import read_entries
from rfidtui.jobs.registers import read_settings
from rfidtui.readers.registry import find_device
from rfidtui.ui.panes.register_lines import Cell
from tests.ui.support import running


async def select(user, name):
    await user.press("3", "slash")
    await user.paste(name, "enter")
    pane = user.app.main.registers
    await user.until(lambda: pane.cell and pane.cell.setting.field.name == name)


def held(user, name, channel=1):
    [reading] = user.app.session.engine.call(lambda d: read_settings(d, channel, [name]))
    return reading.plain(reading.setting.field)


async def test_an_edit_is_staged_shown_written_only_after_y_and_read_back():
    async with running("identcontrol") as user:
        await select(user, "transmit-power")
        await user.sees("PT transmit-power eco 00 02 power", "Reach is about")
        await user.press("enter", "down", "enter")
        await user.sees("eco → normal", "1 staged")
        await user.press("s")
        await user.sees("channel 1, transmit-power: eco → normal", "can damage a tag")
        await user.press("enter", "escape")
        await user.sees("1 staged")
        assert held(user, "PT") == "eco"
        await user.press("s")
        await user.sees("y Write")
        await user.press("y")
        await user.sees("1 change written and read back", "transmit-power normal 00 03")
        assert held(user, "PT") == "normal"
    assert [(i.old, i.new) for entry in read_entries() for i in entry.items] == [("0002", "0003")]


async def test_the_factory_value_is_staged_and_discarded_and_quitting_asks_first():
    async with running("identcontrol") as user:
        await select(user, "transmit-power")
        await user.press("v")
        await user.sees("eco → power")
        await user.press("q")
        await user.sees("lose 1 staged edit")
        await user.press("escape")
        await user.sees("1 staged")
        await user.press("x")
        await user.sees_no("staged")
        assert held(user, "PT") == "eco"


async def test_a_value_out_of_range_and_conflicting_settings_change_nothing():
    async with running("leuze") as user:
        before = bytes(user.sim.settings)
        await select(user, "output-time")
        await user.press("enter")
        await user.sees("It takes 30 to 9000 ms")
        await user.paste("9001", "enter")
        await user.sees("output-time cannot be 9001 ms")
        await user.press("escape", "escape")
        await select(user, "multi-tag")
        await user.press("enter", "down", "enter", "s")
        await user.sees("These settings conflict")
        await user.press("escape")
        await user.sees("1 staged")
        assert user.sim.settings == before


async def test_every_leuze_register_has_a_row_with_its_address():
    async with running("leuze", "rfm82") as user:
        await user.press("3")
        await user.sees("operation-mode read")
        cells = [row for row in user.app.main.registers.rows.items if isinstance(row, Cell)]
        assert {c.name for c in cells} == {r.name for r in find_device("leuze").registers}
        assert all(cell.raw is not None for cell in cells if cell.setting.register.readable)


async def test_a_tags_control_word_is_read_and_written_with_its_password():
    async with running("identcontrol") as user:
        tag = user.sim.fields[2].place()
        tag.write(ipc03.PASSWORD_WORD, bytes.fromhex("C0FFEE42"))
        await user.press("h")
        await select(user, "read-after-write")
        await user.press("enter")
        await user.sees("Tag password")
        await user.paste("C0FFEE42", "enter")
        await user.sees("Tag 04C3A71E", "read-after-write off")
        await user.press("enter", "down", "enter", "s")
        await user.sees("tag 04C3A71E, read-after-write: off → on")
        await user.press("y")
        await user.sees("written and read back", "read-after-write on")
        assert ipc03.CONTROL.values(tag.word(ipc03.CONTROL_WORD))["read-after-write"] == 1
        assert "C0FFEE42" not in repr([e.frame.raw.hex().upper() for e in frames(user)])


def frames(user):
    return [entry for entry in user.app.connection.log.shown if hasattr(entry, "frame")]


async def test_a_read_only_connection_does_not_even_stage():
    async with running("identcontrol", read_only=True) as user:
        await select(user, "multiplex")
        await user.press("enter")
        await user.sees("this connection is read-only")
        assert not user.app.main.registers.sheet.staged


async def test_a_change_from_the_console_shows_here_too():
    async with running("identcontrol", size=(140, 40)) as user:
        await user.sees("multiplex off")
        await user.press("4")
        await user.paste("MM1", "enter")
        await user.sees("now multiplex = off")
        await user.press("y")
        await user.sees("MM1: done", "not up to date")
        await user.press("escape", "3")
        await user.sees("multiplex on")


async def test_it_does_not_read_by_itself_while_a_command_of_the_user_keeps_running():
    async with running("identcontrol") as user:
        await user.press("4")
        await user.paste("ER1000001", "enter")
        await user.sees("running")
        await user.press("escape", "3")
        await user.sees("multiplex not read")
        assert user.app.session.engine.status.standing
        await user.press("2", "s", "3")
        await user.sees("multiplex off")
