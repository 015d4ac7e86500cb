"""`get` and `set`."""

from collections.abc import Iterator, Sequence

import click

from rfidtui.cli.invocation import Invocation, run, unlocked
from rfidtui.cli.options import with_port
from rfidtui.cli.output import say, show, show_json, show_table
from rfidtui.core.errors import InputError
from rfidtui.core.registers import Access, Setting
from rfidtui.core.text import hexed, printable
from rfidtui.jobs.apply import apply_plan
from rfidtui.jobs.plan import Plan, plan_settings
from rfidtui.jobs.registers import Reading, read_settings, shown

WIDEST_CELL = 26


@click.command()
@with_port
@click.argument("names", metavar="[REGISTER]...", nargs=-1)
def get(call: Invocation, names: tuple[str, ...]) -> None:
    """Read registers; by default all of the reader's and the head's.

    A tag's registers, such as an IPC03's `protection` and `control`, are read when named.

    Example: rfidtui get /dev/ttyUSB0 transmit-power TA
    """
    with call.connected() as session:
        readings, _ = unlocked(
            session, lambda driver, password: read_settings(driver, call.channel, names, password)
        )
    if call.as_json:
        show_json(*(_record(reading, call.channel) for reading in readings))
    else:
        rows = dict.fromkeys(row for reading in readings for row in _rows(reading, bool(names)))
        show_table([("Register", "Raw", "Setting", "Value", "Factory"), *rows])


@click.command("set")
@with_port
@click.argument("assignments", metavar="REGISTER=VALUE...", nargs=-1, required=True)
def set_(call: Invocation, assignments: tuple[str, ...]) -> None:
    """Validate settings together, write them and read them back.

    A value is a label, a decimal number or 0x hex.

    Example: rfidtui set /dev/ttyUSB0 PT=eco TA=3 --yes
    """
    wishes = {call.channel: _wishes(assignments)}
    with call.connected() as session:
        plan, password = unlocked(session, lambda driver, key: plan_settings(driver, wishes, key))
        call.confirm(plan.risk, plan.preview(), plan.warnings)
        journal = session.journal
        run(session, lambda d: apply_plan(d, plan, journal, password, fresh=call.yes), plan.risk)
    report_plan(call, plan)


def report_plan(call: Invocation, plan: Plan) -> None:
    """What an applied plan has changed."""
    if not plan.changes:
        say("Nothing to write: the reader already has these values.")
    for change in plan.changes:
        register = change.register
        if call.as_json:
            reading = Reading(Setting(register, register.whole), change.new)
            old = None if change.old is None or register.secret else hexed(change.old)
            facts = {"old": old, "verified": register.readable}
            show_json(_record(reading, change.channel) | facts)
            continue
        proof = "read back" if register.readable else "sent; the reader cannot report it"
        proof = "done" if register.access is Access.ACTION else proof
        show(*(f"{name} = {new} ({proof})" for name, _, new in change.differences()))


def _wishes(assignments: Sequence[str]) -> dict[str, str]:
    wishes: dict[str, str] = {}
    for assignment in assignments:
        name, equals, value = assignment.partition("=")
        if not (name and equals):
            raise InputError(
                f"'{printable(assignment[:40])}' is not REGISTER=VALUE.", "Type it as in TA=3."
            )
        if wishes.setdefault(name, value) != value:
            raise InputError(f"{printable(name)} is given two different values.", "Give one.")
    return wishes


def _record(reading: Reading, channel: int) -> dict[str, object]:
    register, asked = reading.setting.register, reading.setting.field
    fields = {field.name: reading.plain(field) for field in register.fields}
    # Two temperatures mean nothing as one number, and nobody will pass it to `set`.
    measurements = register.access is Access.READ_ONLY and asked not in register.fields
    return {
        "register": reading.name,
        "raw": reading.hex,
        "value": fields if measurements else reading.plain(asked),
        "name": asked.name,
        "channel": channel,
        "fields": fields,
    }


def _rows(reading: Reading, named: bool) -> Iterator[tuple[str, ...]]:
    register, field = reading.setting.register, reading.setting.field
    if not named:
        reading = Reading(Setting(register, register.whole), reading.raw)
    whole = not named or field.name == register.name
    lead = reading.name, reading.hex or ""
    for part in register.fields if whole else [field]:
        factory = "" if register.factory is None else shown(register, part, register.factory)
        cells = *lead, part.name, shown(register, part, reading.raw)
        yield tuple(cell if named else _cut(cell) for cell in (*cells, _cut(factory)))
        lead = "", ""


def _cut(cell: str) -> str:
    return cell if len(cell) <= WIDEST_CELL else f"{cell[: WIDEST_CELL - 3]}..."
