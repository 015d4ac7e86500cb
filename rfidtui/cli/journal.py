"""`undo` and `journal`."""

from dataclasses import asdict

import click

from rfidtui.cli.invocation import Invocation, run, unlocked
from rfidtui.cli.options import Number, with_port
from rfidtui.cli.output import say, show, show_json
from rfidtui.cli.plain_flags import plain_flags
from rfidtui.jobs.journal import journal_path, read_entries
from rfidtui.jobs.undo import apply_undo, plan_undo


@click.command()
@with_port
def undo(call: Invocation) -> None:
    """Take back the last stored change on this port.

    Run again, it takes back the one before that.

    Example: rfidtui undo /dev/ttyUSB0 --yes
    """
    with call.connected() as session:
        records = session.journal
        step, password = unlocked(session, lambda driver, key: plan_undo(driver, records, key))
        call.confirm(step.risk, step.preview(), step.warnings)
        run(session, lambda driver: apply_undo(driver, step, records, password), step.risk)
    if call.as_json:
        show_json({"undone": step.entry.id, "action": step.entry.action})
    else:
        show("Undone, and read back.")


@click.command()
@click.option("--last", type=Number(1), default=20, metavar="N", help="20 by default.")
@plain_flags
def journal(last: int, as_json: bool) -> None:
    """List the last stored changes, with their old and new values.

    Example: rfidtui journal --last 5
    """
    entries = read_entries()[-last:]
    say(f"From {journal_path()}" if entries else "No stored change has been made yet.")
    for entry in entries:
        if as_json:
            show_json(asdict(entry))
        else:
            show(f"{entry.time}  {entry.port}  {entry.model}  {entry.action}: {entry.outcome}")
            show(*(f"    {item.summary}" for item in entry.items))
