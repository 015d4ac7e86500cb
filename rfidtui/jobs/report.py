"""What a commissioning report says."""

import time
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from pathlib import Path

from rfidtui import __version__
from rfidtui.core.errors import Cancelled, InputError, LinkError, NoReply, RfidError
from rfidtui.core.identity import Identity
from rfidtui.core.registers import Register, Scope
from rfidtui.jobs.doctor_findings import Diagnosis
from rfidtui.jobs.files import write_atomically
from rfidtui.jobs.journal import Entry, Outcome, read_entries
from rfidtui.jobs.journal_text import change_rows
from rfidtui.jobs.readtest import Tally, read_test
from rfidtui.jobs.readtest_sweep import Sweep
from rfidtui.jobs.registers import read_reportable, reader_registers, shown
from rfidtui.jobs.report_formats import Document, Row, Section, Table, as_html, as_markdown
from rfidtui.readers.driver import Driver
from rfidtui.readers.registry import find_device

ATTEMPTS = 20  # of each head's read test
TEST_TIME = 5.0  # seconds, after which fewer will do
MARKDOWN = (".md", ".markdown")

Values = Mapping[Register, bytes | None]


@dataclass
class Survey:
    """What was read for the report. Text stands in place of what could not be."""

    identity: Identity
    baud: int | None
    registers: dict[str, Values | str] = field(default_factory=dict)  # by whose they are
    tests: dict[int, Tally | str] = field(default_factory=dict)
    loss: RfidError | None = None  # how the reader went out of reach meanwhile

    def excuse(self, error: RfidError) -> str:
        if isinstance(error, Cancelled):
            raise error
        if isinstance(error, LinkError | NoReply):
            self.loss = self.loss or error
        return f"Not read. {error.message}"


def survey(driver: Driver, channel: int | None = None) -> Survey:
    """The registers and a short read test, of one head or of all. It only reads."""
    found = Survey(driver.identity, driver.line.baud)
    heads = [h for h in driver.identity.heads if h.model and channel in (None, h.channel)]
    places = [("Reader", heads[0].channel if heads else 1, Scope.UNIT)]
    places += [(f"Channel {h.channel}: {h.model}", h.channel, Scope.HEAD) for h in heads]
    for done, (title, number, scope) in enumerate(places):
        driver.line.progress(done, len(places), "Reading the registers")
        if registers := [r for r in reader_registers(driver, number) if r.scope is scope]:
            try:
                values = read_reportable(driver, [r for r in registers if not r.secret], number)
                found.registers[title] = {r: values.get(r) for r in registers}
            except RfidError as error:
                found.registers[title] = found.excuse(error)
    for head in heads:
        try:
            found.tests[head.channel] = read_test(driver, head.channel, TEST_TIME, ATTEMPTS)
        except RfidError as error:
            found.tests[head.channel] = found.excuse(error)
    return found


def write_report(
    path: Path, diagnosis: Diagnosis, found: Survey | None, sweeps: Sequence[Sweep] = ()
) -> None:
    """HTML, or Markdown where the name says so. `found` is None if no reader answered."""
    made = datetime.now().astimezone().isoformat(" ", timespec="seconds")
    sections = [_identity(diagnosis, found), _findings(diagnosis)]
    if found:
        sections += [_read_tests(found, sweeps), _registers(found)]
    document = Document(
        "RFID commissioning report",
        f"{diagnosis.target.port}, {made}, rfidtui {__version__}",
        diagnosis.summary,
        bool(diagnosis.findings),
        [*sections, _changes(diagnosis)],
    )
    render = as_markdown if path.suffix.lower() in MARKDOWN else as_html
    write_atomically(path, render(document))


def new_report_name() -> str:
    return f"rfid-report-{time.strftime('%Y%m%d-%H%M')}.html"


def _identity(diagnosis: Diagnosis, found: Survey | None) -> Section:
    if found is None:
        return Section("Reader", ["No reader answered."])
    identity, device = found.identity, find_device(diagnosis.target.device_name or "")
    facts = {"Kind": device.title, "Port": diagnosis.target.port}
    facts |= {"Baud rate": str(found.baud or "")} | identity.facts()
    return Section("Reader", [Table((), [Row(fact) for fact in facts.items() if fact[1]])])


def _findings(diagnosis: Diagnosis) -> Section:
    rows = [
        Row((stage.capitalize(), verdict, text, remedy), marked=bool(remedy))
        for stage, verdict, text, remedy in diagnosis.checks
    ]
    return Section("Findings", [Table(("Check", "Result", "What was seen", "Remedy"), rows)])


def _read_tests(found: Survey, sweeps: Sequence[Sweep]) -> Section:
    tallies = [test for test in found.tests.values() if isinstance(test, Tally)]
    parts: list[Table | str] = []
    if tallies:
        rows = [Row((str(t.channel), *t.facts().values()), t.misses > 0) for t in tallies]
        parts.append(Table(("Channel", *tallies[0].facts()), rows))
    for channel, test in found.tests.items():
        if note := test if isinstance(test, str) else test.problem:
            parts.append(f"Channel {channel}: {note}")
        elif isinstance(test, Tally) and not test.reads:
            parts.append(f"Channel {channel}: no tag was read, so this says nothing of its reach.")
    for sweep in sweeps:
        headings, *levels = sweep.table()
        caption = f"Power sweep on channel {sweep.plan.channel}"
        parts += [Table(headings, [Row(level) for level in levels], caption), sweep.advice]
    return Section("Read test", parts or ["There is no head to test."])


def _registers(found: Survey) -> Section:
    parts: list[Table | str] = []
    for title, values in found.registers.items():
        if isinstance(values, str):
            parts.append(f"{title}: {values}")
        else:
            headings = "Register", "Setting", "Value", "Factory", "Changed"
            parts.append(Table(headings, list(_settings(values)), title))
    return Section("Registers", parts or ["This reader has none."])


def _settings(values: Values) -> Iterator[Row]:
    for register, raw in values.items():
        factory = register.factory
        for part in register.fields:
            changed = raw is not None and factory is not None and part.get(raw) != part.get(factory)
            value = "not shown" if register.secret else shown(register, part, raw)
            usual = "" if factory is None or register.secret else shown(register, part, factory)
            yield Row((register.name, part.name, value, usual, "changed" * changed), changed)


def _changes(diagnosis: Diagnosis) -> Section:
    title, target = "Changes made today", diagnosis.target
    try:
        entries = [e for e in read_entries() if e.port == target.port and _belongs(e)]
    except InputError as error:
        return Section(title, [error.message])
    rows = [
        Row(
            (
                entry.time[11:19],
                entry.action + (f" on tag {entry.uid}" if entry.uid else ""),
                "; ".join(change_rows(entry)),
                f"{entry.outcome} {entry.detail}".strip(),
            ),
            marked=entry.outcome in (Outcome.BEGUN, Outcome.FAILED),
        )
        for entry in entries
    ]
    table = Table(("Time", "Action", "Old and new", "Outcome"), rows)
    return Section(title, [table if rows else "None was made with rfidtui on this port."])


def _belongs(entry: Entry) -> bool:
    """A setting that was borrowed and put back is no change."""
    returned = entry.temporary and entry.outcome is Outcome.RETURNED
    return entry.time.startswith(date.today().isoformat()) and not returned
