"""The dialogs and jobs of the Registers pane."""

from typing import TYPE_CHECKING

from rfidtui.core.errors import InputError
from rfidtui.core.registers import Access, Register, Scope, Setting
from rfidtui.core.risk import Risk
from rfidtui.core.text import counted
from rfidtui.jobs.register_sheet import read_page, with_tag
from rfidtui.jobs.session import SHARED_WARNING
from rfidtui.ui.choosing import Choice, choose
from rfidtui.ui.demo import hold_tag
from rfidtui.ui.dialogs import agree, ask, confirm
from rfidtui.ui.panes.register_lines import Cell
from rfidtui.ui.text import lines
from rfidtui.ui.work import change, run, run_unlocked

if TYPE_CHECKING:
    from rfidtui.ui.app import RfidApp
    from rfidtui.ui.panes.registers import RegistersPane


async def read(app: "RfidApp", pane: "RegistersPane") -> None:
    """The tag's registers if the cursor is on one of them, and else all the others."""
    channel, cell = app.channel, pane.cell
    if app.status.shared and not await agree(app, "Read?", SHARED_WARNING, verb="Read"):
        return
    if cell and cell.setting.register.scope is Scope.TAG:
        await _read_tag(app, pane, channel, cell.setting.register)
    else:
        pane.take(channel, await run(app, lambda d: read_page(d, channel), title="Reading"))


async def edit(app: "RfidApp", pane: "RegistersPane") -> None:
    if not (cell := pane.cell):
        return
    channel, setting = app.channel, cell.setting
    if setting.register.scope is Scope.TAG and setting.register.readable and cell.raw is None:
        await read(app, pane)
        return
    if not await _writable(app, setting) or (text := await _ask(app, cell)) is None:
        return
    if setting.register.access is not Access.ACTION:
        pane.sheet.stage(channel, setting, text)
        pane.update()
    elif await change(app, {channel: {setting.field.name: text}}, setting.register.title):
        app.notify("Done.")


async def stage_factory(app: "RfidApp", pane: "RegistersPane") -> None:
    if not (cell := pane.cell) or not await _writable(app, cell.setting):
        return
    register, field = cell.setting.register, cell.setting.field
    if register.factory is None or not cell.factory:
        raise InputError(f"The manual gives no factory value for {field.name}.")
    pane.sheet.stage(app.channel, cell.setting, _typed(cell.setting, register.factory))
    pane.update()


async def write(app: "RfidApp", pane: "RegistersPane") -> None:
    sheet, identity = pane.sheet, app.status.identity
    if not sheet.staged or not identity:
        app.notify("Nothing is staged. Enter edits the selected field.")
        return
    channel, staged = app.channel, dict(sheet.staged)
    wishes = sheet.wishes(identity.channels or (channel,))
    reason = SHARED_WARNING if app.status.shared else ""
    before = app.connected().journal.last
    if not await change(app, wishes, "Write these changes?", reason):
        return
    sheet.staged.clear()
    app.connection.note_change()
    unread = [name for (_, name), edit in staged.items() if not edit.register.readable]
    check = f"; the reader cannot report {', '.join(unread)}" if unread else " and read back"
    last = app.connected().journal.last
    undo = " u undoes it." if last and last is not before and last.undoable else ""
    app.notify(f"{counted(len(staged), 'change')} written{check}.{undo}")
    page = await run(app, lambda driver: read_page(driver, channel), title="Reading")
    pane.take(channel, page)
    for (place, _), (_, _, register) in staged.items():
        if place == channel and register.scope is Scope.TAG and register.readable:
            await _read_tag(app, pane, channel, register)
            break


async def _read_tag(app: "RfidApp", pane: "RegistersPane", channel: int, like: Register) -> None:
    old = pane.sheet.pages[channel]
    if (field := app.connected().simulated_field(channel)) and field.passing:
        hold_tag(app, channel, lambda tag: tag is field.stock[0])
    page, _ = await run_unlocked(app, lambda driver, key: with_tag(driver, channel, old, like, key))
    pane.take(channel, page, fresh=False)


async def _writable(app: "RfidApp", setting: Setting) -> bool:
    if setting.register.access is Access.READ_ONLY:
        app.notify(f"{setting.field.name} is read-only: the reader only reports it.")
        return False
    return await confirm(app, "", Risk.VOLATILE, ())  # refuses on a read-only connection


def _typed(setting: Setting, raw: bytes) -> str:
    return str(setting.field.plain(setting.field.get(raw))) or "none"


async def _ask(app: "RfidApp", cell: Cell) -> str | None:
    setting = cell.setting
    register, field = setting.register, setting.field
    title = register.title if len(register.fields) == 1 else f"{register.title}: {field.name}"
    now = "" if cell.raw is None or register.secret else _typed(setting, cell.raw)
    start = cell.edit.text if cell.edit and not register.secret else now
    if field.choices and not field.span:
        choices = [
            Choice(label, label, ", ".join(["now"] * (label == now) + _factory(cell, label)))
            for label in field.choices.values()
        ]
        return await choose(app, title, choices, field.help, start or cell.factory)

    def valid(text: str) -> str:
        try:
            field.parse(text)
        except InputError as error:  # which quotes what was typed
            raise InputError(f"It takes {field.allowed}.") if register.secret else error from None
        return text

    factory = f" The factory value is {cell.factory}." if 0 < len(cell.factory) < 40 else ""
    prompt = lines(field.help, (f"It takes {field.allowed}.{factory}", "muted"))
    return await ask(app, title, prompt, valid, start, hidden=register.secret)


def _factory(cell: Cell, label: str) -> list[str]:
    return ["factory"] if label == cell.factory else []
