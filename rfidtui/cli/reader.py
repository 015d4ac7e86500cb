"""`info` and `watch`."""

import math
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import asdict

import click

from rfidtui.cli.invocation import Invocation, batches, run
from rfidtui.cli.options import Number, Seconds, with_port
from rfidtui.cli.output import say, show, show_json, show_table
from rfidtui.core.events import Event, Sighting, State, Status, TagEvent, Traffic
from rfidtui.core.text import hexed, timestamp
from rfidtui.engine.feed import Mailbox
from rfidtui.jobs.records import tag_record

PATIENCE = 0.2  # seconds; the system buffers a serial line for longer


@click.command()
@with_port
def info(call: Invocation) -> None:
    """Show model, firmware and heads.

    Example: rfidtui info /dev/ttyUSB0 -d identcontrol
    """
    with call.connected(intrudes=False) as session:
        identity, baud = session.identity(), session.engine.status.baud
    if call.as_json:
        facts = {"device": session.device.name, "baud": baud} | _nulled(asdict(identity))
        heads = [_nulled(asdict(head)) for head in identity.heads]
        show_json(facts | {"heads": heads, "details": dict(identity.details)})
    else:
        rows = {"Device": session.device.name, "Baud rate": str(baud or "")} | identity.facts()
        show_table(row for row in rows.items() if row[1])


def _nulled(facts: dict[str, object]) -> dict[str, object]:
    """What is not known is null, as in every other command."""
    return {key: value or None for key, value in facts.items()}


@click.command()
@with_port
@click.option("--count", type=Number(1), metavar="N", help="Stop after N arrivals.")
@click.option("--seconds", type=Seconds(), metavar="S", help="Stop after S seconds.")
def watch(call: Invocation, count: int | None, seconds: float | None) -> None:
    """Print tags as they arrive and leave.

    It covers every head unless given -c, and outlasts an unplugged adapter.

    Example: rfidtui watch /dev/ttyUSB0 --count 10 --json
    """
    mailbox = Mailbox(patience=PATIENCE)
    monitoring = call.target.only_listens

    def listener(events: Iterable[Event]) -> None:
        mailbox([event for event in events if monitoring or not isinstance(event, Traffic)])

    with suppress(KeyboardInterrupt), call.connected(listener=listener) as session:
        if call.chosen_channel:
            run(session, lambda driver: driver.require_channel(call.channel))
        session.engine.watch([call.channel] if call.chosen_channel else None)
        stream = _Stream(call, count or math.inf)
        for events in batches(mailbox, math.inf if seconds is None else seconds):
            stream.print(events)
            if stream.wanted <= 0:
                break
    if mailbox.dropped:
        say(f"Warning: {mailbox.dropped} events were lost, as the output was not read in time.")


class _Stream:
    def __init__(self, call: Invocation, wanted: float) -> None:
        self.wanted = wanted  # arrivals still to come
        self._call = call
        self._state = State.CONNECTED

    def print(self, events: Iterable[Event]) -> None:
        shown = []
        for event in events:
            if isinstance(event, TagEvent):
                ours = self._call.chosen_channel in (None, event.tag.channel)
                if ours and event.kind is not Sighting.READ and self.wanted > 0:
                    shown.append(event)
                    self.wanted -= event.kind is Sighting.ARRIVED
            elif isinstance(event, Traffic):
                frame = event.frame
                say(f"{'>' if frame.outgoing else '<'} {frame.hex}  {frame.summary}")
            elif isinstance(event, Status) and event.state is not self._state:
                self._state = event.state
                say(f"{event.state.capitalize()}. {event.error or ''}".strip())
        if self._call.as_json:
            show_json(*map(tag_record, shown))
        else:
            show(*map(_line, shown))


def _line(event: TagEvent) -> str:
    tag = event.tag
    parts = [timestamp(event.time), f"{event.kind:7}", f"ch{tag.channel}", tag.label, tag.chip]
    if tag.rssi is not None:
        parts.append(f"signal {tag.rssi}")
    if tag.uid and tag.data:
        parts.append(f"data {hexed(tag.data)}")
    return "  ".join(filter(None, parts))
