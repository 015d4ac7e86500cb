"""`profile`: save, compare, apply, check and list."""

import click

from rfidtui.cli.completion import complete_profile
from rfidtui.cli.invocation import Invocation, run
from rfidtui.cli.options import DEVICES, with_port
from rfidtui.cli.output import say, show, show_json, show_table
from rfidtui.cli.plain_flags import plain_flags
from rfidtui.cli.registers import report_plan
from rfidtui.core.errors import CheckFailed
from rfidtui.core.text import counted
from rfidtui.jobs.apply import apply_plan
from rfidtui.jobs.profile import Profile
from rfidtui.jobs.profile_check import check_profile
from rfidtui.jobs.profile_compare import Difference, compare_profile, plan_profile, verdict
from rfidtui.jobs.profile_library import find_profile, list_profiles, own_folder, save_path
from rfidtui.readers.registry import find_device

_device = click.option("-d", "--device", type=DEVICES, metavar="DEVICE", help="For this reader.")
_file = click.argument("file", shell_complete=complete_profile)


@click.group()
def profile() -> None:
    """Keep a reader's settings in a file, and clone them.

    FILE is a file, or the name of one of your own or a shipped profile.

    Example: rfidtui profile save /dev/ttyUSB0 line3.toml
    """


@profile.command()
@with_port
@click.argument("file", type=click.Path())
@click.option("--name", help="The profile's title; by default the file's name.")
def save(call: Invocation, file: str, name: str | None) -> None:
    """Save the settings of the reader and all its heads.

    A bare name, with no folder and no .toml, goes to your own profiles. -c saves one head only.

    Example: rfidtui profile save /dev/ttyUSB0 line3.toml
    """
    from rfidtui.jobs.profile_save import save_profile  # only this command needs tomlkit

    path = save_path(file)
    with call.connected() as session:
        saved = run(session, lambda driver: save_profile(driver, path, name, call.chosen_channel))
    if call.as_json:
        files = {"file": str(path), "kept": saved.kept and str(saved.kept)}
        show_json(files | {"settings": saved.count, "left_out": saved.left_out})
    else:
        show(*saved.lines)


@profile.command()
@with_port
@_file
def diff(call: Invocation, file: str) -> None:
    """Compare the reader with a profile; exit 1 if they differ.

    Example: rfidtui profile diff /dev/ttyUSB0 line3.toml
    """
    wanted = _checked(call, file)
    with call.connected() as session:
        rows = run(session, lambda driver: compare_profile(driver, wanted))
    if call.as_json:
        show_json(*map(_record, rows))
    elif rows:
        cells = [(row.place, row.name, row.reader or "unknown", row.profile) for row in rows]
        show_table([("Where", "Setting", "Reader", "Profile"), *cells])
    if any(row.reader is not None for row in rows):
        remedy = "`rfidtui profile apply` writes the profile's values."
        raise CheckFailed(verdict(wanted, rows), remedy)
    say(verdict(wanted, rows))


@profile.command()
@with_port
@_file
def apply(call: Invocation, file: str) -> None:
    """Write what differs from a profile, and read it back.

    With -c, a profile for one head goes to that channel.

    Example: rfidtui profile apply /dev/ttyUSB0 line3.toml --yes
    """
    wanted = _checked(call, file)
    with call.connected() as session:
        plan = run(session, lambda driver: plan_profile(driver, wanted))
        call.confirm(plan.risk, plan.preview(), plan.warnings)
        action = f"apply profile {wanted.name}"
        journal, fresh = session.journal, call.yes
        run(session, lambda d: apply_plan(d, plan, journal, action=action, fresh=fresh), plan.risk)
    report_plan(call, plan)


@profile.command()
@_file
@_device
@plain_flags
def check(file: str, device: str | None, as_json: bool) -> None:
    """Check a profile's names, values and conflicts, with no reader.

    Example: rfidtui profile check line3.toml
    """
    found = find_profile(file)
    check_profile(found, find_device(device) if device else None)
    count = len(found.wishes)
    if as_json:
        show_json({"title": found.name, "device": found.device.name, "settings": count})
    else:
        show(
            f"'{found.name}' is a valid {found.device.name} profile of {counted(count, 'setting')}."
        )


@profile.command("list")
@_device
@plain_flags
def list_(device: str | None, as_json: bool) -> None:
    """List your own profiles and the shipped ones.

    Example: rfidtui profile list -d leuze
    """
    listed, problems = list_profiles()
    if device:
        listed = [i for i in listed if i.profile.device.family == find_device(device).family]
    for problem in problems:
        say(f"Skipped: {problem.message}")
    if as_json:
        show_json(
            *(
                {
                    "name": item.name,
                    "device": item.profile.device.name,
                    "origin": item.origin,
                    "title": item.profile.name,
                    "description": item.profile.description,
                    "file": str(item.path),
                }
                for item in listed
            )
        )
        return
    rows = [(i.name, i.profile.device.name, i.origin, i.profile.name) for i in listed]
    show_table([("Name", "Reader", "Origin", "Title"), *rows])
    say(f"Your own profiles are in {own_folder()}")


def _checked(call: Invocation, file: str) -> Profile:
    """All that can be refused before the port is opened."""
    found = find_profile(file)
    device = call.target.device_name
    check_profile(found, find_device(device) if device else None)
    return found.for_channel(call.chosen_channel) if call.chosen_channel else found


def _record(row: Difference) -> dict[str, object]:
    return {
        "register": row.register,
        "name": row.name,
        "channel": row.channel,
        "reader": row.reader,
        "profile": row.profile,
        "compared": row.reader is not None,
    }
