"""`read` and `write`."""

import click

from rfidtui.cli.invocation import Invocation, run, unlocked
from rfidtui.cli.options import Number, with_port
from rfidtui.cli.output import say, show, show_json
from rfidtui.core.errors import InputError
from rfidtui.core.identity import Tag
from rfidtui.core.text import ascii_text, counted, hexed, parse_hex, spaced
from rfidtui.jobs.memory import read_user
from rfidtui.jobs.memory_write import apply_write, plan_write
from rfidtui.jobs.session import Session
from rfidtui.jobs.tags import pick_tag

ROW = 16  # bytes

_address = click.option(
    "--address", type=Number(), default=0, metavar="A", help="Bytes from the start of user memory."
)


def _parse_uid(ctx: click.Context, param: click.Parameter, text: str | None) -> bytes | None:
    if text is None or ctx.resilient_parsing:
        return None
    if not (uid := parse_hex(text)):  # a script's unset variable must not mean any tag
        raise InputError("--uid is empty.", "Give the tag's UID as hex, or leave --uid out.")
    return uid


_uid = click.option(
    "--uid", metavar="HEX", callback=_parse_uid, help="Only this tag, among several."
)


@click.command()
@with_port
@_address
@click.option("--length", type=Number(1), metavar="N", help="Bytes; by default to the end.")
@_uid
def read(call: Invocation, address: int, length: int | None, uid: bytes | None) -> None:
    """Read a tag's user memory.

    Example: rfidtui read /dev/ttyUSB0 --address 8 --length 16
    """
    with call.connected() as session:
        tag = _pick(session, call.channel, uid)
        data, _ = unlocked(
            session, lambda driver, key: read_user(driver, tag, address, length, key)
        )
    if call.as_json:
        show_json({"address": address, "data": hexed(data), "uid": tag.uid and hexed(tag.uid)})
        return
    rows = ((address + start, data[start : start + ROW]) for start in range(0, len(data), ROW))
    show(*(f"{at:4}  {spaced(row):{3 * ROW}} {ascii_text(row)}" for at, row in rows))


@click.command()
@with_port
@_address
@_uid
@click.argument("words", metavar="HEX", nargs=-1, required=True)
def write(call: Invocation, address: int, uid: bytes | None, words: tuple[str, ...]) -> None:
    """Write a tag's user memory and read it back. Only blocks that differ are written.

    Example: rfidtui write /dev/ttyUSB0 --address 4 54657374 --yes
    """
    data = parse_hex(" ".join(words))
    if not data:
        raise InputError("There are no bytes to write.", "Give them as hex, such as 54657374.")
    with call.connected() as session:
        tag = _pick(session, call.channel, uid)
        plan, password = unlocked(
            session, lambda driver, key: plan_write(driver, tag, {address: data}, key)
        )
        if plan.new:
            call.confirm(plan.risk, plan.preview())
            journal, fresh = session.journal, call.yes
            run(session, lambda d: apply_write(d, plan, journal, password, fresh=fresh), plan.risk)
        else:
            say("Nothing to write: the tag already holds these bytes.")
    if call.as_json:
        facts = {"uid": tag.uid and hexed(tag.uid), "blocks_written": len(plan.new)}
        show_json({"address": address, "data": hexed(data)} | facts)
    elif plan.new:
        show(f"Wrote {counted(len(plan.new), 'block')} of tag {tag.label}, and read it back.")


def _pick(session: Session, channel: int, uid: bytes | None) -> Tag:
    if field := session.simulated_field(channel):
        field.hold()  # on a sim:// port, nobody else can
    return run(session, lambda driver: pick_tag(driver, channel, uid))
