"""Checking a connected reader, from its link to the tag, by reads alone."""

import time
from collections.abc import Iterator, Sequence
from contextlib import suppress

from rfidtui.core.errors import InputError, NoReply, ReaderError
from rfidtui.core.events import Event, Traffic
from rfidtui.core.findings import Finding, Stage
from rfidtui.core.frames import Role
from rfidtui.core.identity import Head, Tag
from rfidtui.core.risk import Risk
from rfidtui.core.text import counted, hexed
from rfidtui.jobs.doctor_findings import LOST_REPLIES, UNREACHED, Diagnosis, noise
from rfidtui.jobs.journal import Outcome
from rfidtui.jobs.session import Session
from rfidtui.readers.device import Route
from rfidtui.readers.driver import Driver

PINGS = 12
PING_TIME = 1.5  # seconds, after which fewer will do
MOST_LOST = 2  # each one costs a whole time-out
STEPS = 3

_ROUTES = {Route.TCP: "TCP", Route.IMAGE: "the process image"}
_UNASKED = "On this connection --read-only sends nothing, not even a read."


def examine(driver: Driver, session: Session, diagnosis: Diagnosis, channel: int | None) -> None:
    """Adds to the diagnosis, for one channel or for all. A failure on the way is a finding too."""
    if channel:
        driver.require_channel(channel)
    diagnosis.port_opens()
    try:
        driver.line.progress(0, STEPS, "Checking the link")
        _check_link(driver, session, diagnosis)
        driver.line.progress(1, STEPS, "Checking reader, heads and settings")
        _check_reader(driver, session, diagnosis, channel)
        driver.line.progress(2, STEPS, "Looking for tags")
        if driver.line.allows(Risk.READ):
            _check_tags(driver, diagnosis, channel)
    except UNREACHED as error:
        diagnosis.add_loss(error)


class _Listener:
    """Counts what comes in beside good frames."""

    def __init__(self) -> None:
        self.bad = 0
        self.echoed = False

    def __call__(self, events: Sequence[Event]) -> None:
        roles = [event.frame.role for event in events if isinstance(event, Traffic)]
        self.bad += roles.count(Role.BAD)
        self.echoed |= Role.ECHO in roles


def _check_link(driver: Driver, session: Session, diagnosis: Diagnosis) -> None:
    device, baud = driver.device, driver.line.baud
    if device.route is not Route.SERIAL:  # whose transport has checks and repeats of its own
        diagnosis.seen[Stage.LINK] = f"Connected over {_ROUTES[device.route]}."
        return
    feed, listener = session.engine.feed, _Listener()
    feed.flush()  # a frame that we attached in the middle of is no noise
    feed.subscribe(listener)
    try:
        asked, lost = _ping(driver)
        feed.flush()
    finally:
        feed.unsubscribe(listener)
    seen = f"{asked - lost} of {counted(asked, 'request')} answered"
    seen += f" at {baud} baud." if baud else "."
    if baud and baud != device.bauds[0]:
        seen += f" The factory rate is {device.bauds[0]}."
    if listener.echoed:
        seen += " The adapter echoes, which does no harm."
    diagnosis.seen[Stage.LINK] = seen
    if listener.bad:
        times = f"{counted(listener.bad, 'time')} in {counted(asked, 'request')}"
        diagnosis.add(noise(f"stray bytes or a damaged frame came {times}"))
    elif lost:
        diagnosis.add(LOST_REPLIES)


def _ping(driver: Driver) -> tuple[int, int]:
    """How many signs of life were asked for, and how many of them did not come."""
    asked = lost = 0
    end = time.monotonic() + PING_TIME
    while asked < PINGS and lost < MOST_LOST and time.monotonic() < end:
        driver.line.progress(0, STEPS, "Checking the link")
        asked += 1
        try:
            driver.ping()
        except NoReply:
            lost += 1
    return asked, lost


def _check_reader(
    driver: Driver, session: Session, diagnosis: Diagnosis, channel: int | None
) -> None:
    identity, asking = driver.identity, driver.line.allows(Risk.READ)
    if asking:
        firmware = f", firmware {identity.firmware}" if identity.firmware else ""
        diagnosis.seen[Stage.READER] = f"{identity.model}{firmware}."
    for finding in driver.examine([channel] if channel else [h.channel for h in identity.heads]):
        diagnosis.add(finding)
    if not asking:  # so the identity is only assumed
        unasked = Stage.READER, Stage.HEADS, Stage.SETTINGS, Stage.TAG
        diagnosis.skipped |= dict.fromkeys(unasked, _UNASKED)
        return
    heads = _heads(driver, channel)
    diagnosis.seen[Stage.HEADS] = " ".join(f"Channel {h.channel}: {h.model}." for h in heads)
    if heads:
        for finding in _forgotten_loans(driver, session, [head.channel for head in heads]):
            diagnosis.add(finding)
        diagnosis.seen[Stage.SETTINGS] = "None stands in the way of a read."


def _heads(driver: Driver, channel: int | None) -> list[Head]:
    return [h for h in driver.identity.heads if h.model and channel in (None, h.channel)]


def _forgotten_loans(driver: Driver, session: Session, channels: list[int]) -> Iterator[Finding]:
    """What a killed job of ours had borrowed, and the reader still holds."""
    with suppress(InputError):  # a journal that cannot be read is no fault of the reader
        loans = [e for e in session.journal.entries() if e.temporary and e.outcome is Outcome.BEGUN]
        for item in (item for loan in loans for item in loan.items if item.channel in channels):
            for register in (r for r in driver.registers(item.channel) if r.name == item.name):
                if hexed(driver.read_registers([register], item.channel)[register]) == item.new:
                    yield Finding(
                        "borrowed-setting",
                        Stage.SETTINGS,
                        f"{register.title} ({register.name}) was changed for a job of rfidtui "
                        "that was cut off before it could put the old value back.",
                        "Undo puts it back: `rfidtui undo PORT`, or u in the app.",
                        item.channel,
                    )


def _check_tags(driver: Driver, diagnosis: Diagnosis, channel: int | None) -> None:
    seen = []
    for head in _heads(driver, channel):
        with suppress(ReaderError, InputError):  # `Driver.examine` has judged that
            tags = ", ".join(map(_described, driver.look(head.channel)))
            seen.append(f"Channel {head.channel}: {tags or 'none in the field'}.")
    if seen:
        diagnosis.seen[Stage.TAG] = " ".join(seen)
    elif any(finding.stage is Stage.READER for finding in diagnosis.findings):
        diagnosis.seen.pop(Stage.SETTINGS, None)  # a reader that refuses everything hides them


def _described(tag: Tag) -> str:
    return f"{tag.label} ({tag.chip})" if tag.chip and tag.key else tag.label
