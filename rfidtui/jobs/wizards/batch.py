"""Programming a run of tags from a counter or a CSV file."""

from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from rfidtui.core.errors import InputError
from rfidtui.core.risk import Risk
from rfidtui.core.text import counted, hexed, parse_number, parse_password, printable, slug
from rfidtui.jobs.memory import runs
from rfidtui.jobs.memory_write import plan_write
from rfidtui.jobs.records import Record
from rfidtui.jobs.tags import pick_tag
from rfidtui.jobs.wizards.batch_csv import FORMS, CsvFile
from rfidtui.jobs.wizards.batch_log import BatchLog, Result, default_log
from rfidtui.jobs.wizards.batch_records import (
    HEX,
    LONGEST_RECORD,
    MOST_RECORDS,
    TEXT,
    Cell,
    Records,
    counted_cells,
    counter_width,
    make_records,
)
from rfidtui.jobs.wizards.batch_run import Batch, BatchRun
from rfidtui.jobs.wizards.steps import Ask, Do, Option, Step
from rfidtui.jobs.wizards.walk import PASSWORD
from rfidtui.jobs.wizards.wizard import Wizard
from rfidtui.readers.driver import Driver

_SOURCES = (
    Option("pattern", "A counter in a fixed text, such as PAL-0001, PAL-0002"),
    Option("csv", "One column of a CSV file"),
)
_FORMS = (
    Option(TEXT, "One byte for each character; shorter records are filled up with 00"),
    Option(HEX, "Two hex digits for each byte; a pattern's counter is hex too"),
)
_UNFINISHED = (
    Option("keep", "Each record waits for its own tag"),
    Option("scrap", "Those tags are thrown away, and their records go to others"),
)
MOST_NAMED = 5  # unfinished tags in one sentence


class BatchWizard(Wizard):
    name = "batch"
    title = "Batch"
    brief = "program a run of tags"
    summary = "Program a run of tags, each with its own record from a counter or a CSV file."
    needs = "write tags"

    patience: float | None = None  # seconds to wait for each tag

    _from_file = False
    _source: str  # the pattern, or the file
    _file: CsvFile
    _cells: Sequence[Cell]
    _form = TEXT
    _records: Records
    _start = _address = 0
    _password: bytes | None = None
    _batch: Batch | None = None
    _scrapping = False

    def steps(self) -> Sequence[Step]:
        return (
            Step("Source", self._ask_source),
            Step("Pattern or file", self._ask_pattern_or_file),
            Step("Column", self._ask_column),
            Step("Text or hex", self._ask_form),
            Step("First number", self._ask_start),
            Step("Number of tags", self._ask_count),
            Step("Address", self._ask_address),
            Step("Password", self._ask_password),
            Step("Log", self._ask_log),
            Step("Unfinished tags", self._ask_unfinished),
            Step("Program the tags", self._program),
        )

    def state(self) -> Iterator[str]:
        if not (batch := self._batch) or not batch.log.tags:
            return
        done, total = batch.count(Result.WRITTEN), len(batch.records.data)
        yield f"Written and read back: {done} of {counted(total, 'record')}."
        yield from self._unfinished()
        if done < total:
            yield "Run the same batch again to go on where it stopped."
        yield f"The log is {batch.log.path}"

    def facts(self) -> Record:
        if not (batch := self._batch):
            return {}
        return {
            "records": len(batch.records.data),
            "written": batch.count(Result.WRITTEN),
            "unfinished": list(map(hexed, batch.log.unfinished())),
            "log": str(batch.log.path),
        }

    def _unfinished(self) -> Iterator[str]:
        if self._batch and (tags := list(map(hexed, self._batch.log.unfinished()))):
            more = f" and {len(tags) - MOST_NAMED} more" if len(tags) > MOST_NAMED else ""
            yield f"Begun, but not verified: tag {', '.join(tags[:MOST_NAMED])}{more}."

    def _ask_source(self) -> Ask:
        def take(name: str) -> None:
            self._from_file, self._form = name == "csv", TEXT

        text = (self.summary, "", "Where do the records come from?")
        return Ask("source", "Source", take, text=text, options=_SOURCES)

    def _ask_pattern_or_file(self) -> Ask:
        def take_pattern(text: str) -> None:
            counter_width(text)
            self._source = text

        def take_file(text: str) -> None:
            self._file = CsvFile(path := _path(text))
            self._source = str(path)

        if self._from_file:
            text = f"Name the CSV file. A name without a folder is in {Path().absolute()}"
            return Ask("csv", "File", take_file, text=(text,))
        text = "Give the record with a # for each digit of the counter, such as PAL-####."
        return Ask("pattern", "Pattern", take_pattern, text=(text,))

    def _ask_column(self) -> Ask | None:
        def take(name: str) -> None:
            self._cells, self._form = self._file.column(name), FORMS.get(slug(name), TEXT)

        if not self._from_file:
            return None
        text = (
            f"Which column holds the records? The file has: {', '.join(self._file.names)}.",
            "If it has no header, give the column's number; the first is 1.",
        )
        return Ask("column", "Column", take, text=text, default=self._file.evident_column)

    def _ask_form(self) -> Ask:
        def take(form: str) -> None:
            cells = self._cells if self._from_file else counted_cells(self._source, 0, 1, form)
            self._records, self._form = make_records(cells, form, self._source), form

        text = ("How do the records become bytes on the tag?",)
        return Ask("form", "Form", take, text=text, default=self._form, options=_FORMS)

    def _ask_start(self) -> Ask | None:
        def take(number: int) -> None:
            counted_cells(self._source, number, 1, self._form)
            self._start = number

        text = "Which number does the first tag get?"
        return None if self._from_file else _ask_number("start", text, take, range(10**18), "1")

    def _ask_count(self) -> Ask | None:
        def take(count: int) -> None:
            cells = counted_cells(self._source, self._start, count, self._form)
            self._records = make_records(cells, self._form, self._source)

        text = "How many tags are in the whole run?"
        counts = range(1, MOST_RECORDS + 1)
        return None if self._from_file else _ask_number("count", text, take, counts)

    def _ask_address(self) -> Ask:
        def take(address: int) -> None:
            self._address = address

        size = counted(self._records.size, "byte")
        text = f"Where do a record's {size} begin? Count bytes from the start of user memory."
        return _ask_number("address", text, take, range(LONGEST_RECORD), "0")

    def _ask_password(self) -> Ask | None:
        def take(text: str) -> None:
            self._password = parse_password(text) or None

        if not self.driver.passwords(self.channel):
            return None
        text = ("If the tags check a password, give it as hex. Otherwise give none.",)
        return Ask(PASSWORD, "Password", take, text=text, default="", secret=True)

    def _ask_log(self) -> Ask:
        def take(text: str) -> None:
            log = BatchLog(_path(text))
            self._batch = Batch(self._records, log, self.channel, self._address, self._password)
            self._scrapping = False

        text = (
            "This file says which record is on which tag. With the same log, a run goes on "
            "where it stopped; with another, it starts afresh.",
        )
        return Ask("log", "Log", take, text=text, default=str(default_log(self._source)))

    def _ask_unfinished(self) -> Ask | None:
        def take(name: str) -> None:
            self._scrapping = name == "scrap"

        if not (text := list(self._unfinished())):
            return None
        text.append("Such a tag may hold all, some or none of its record.")
        return Ask("unfinished", "Those tags", take, text=text, default="keep", options=_UNFINISHED)

    def _program(self) -> Do | None:
        batch = self._batch
        assert batch
        records, done = batch.records, batch.count(Result.WRITTEN)
        if done == len(records.data):
            return None
        ends = " to ".join(dict.fromkeys(map(records.shown, (records.data[0], records.data[-1]))))
        last = batch.address + records.size - 1
        text = [
            "Present one tag after another. Each is written, read back and signalled.",
            f"{counted(len(records.data), 'record')}: {ends}",
            *([f"An earlier run has written {done} of them."] if done else []),
        ]
        return Do(
            "Start",
            lambda driver: self._run(driver, batch),
            text=text,
            risk=Risk.STORED,
            preview=(f"each tag, bytes {batch.address} to {last}: its data -> the next record",),
            warnings=("Every tag that comes to this head is written.", *records.warnings),
            rehearsal=lambda driver: _rehearse(driver, batch),
        )

    def _run(self, driver: Driver, batch: Batch) -> Sequence[str]:
        for uid, record in batch.log.unfinished().items() if self._scrapping else ():
            batch.log.note(Result.SCRAPPED, uid, record, batch.address)
        self._scrapping = False
        BatchRun(driver, batch, self.journal, self.on_news).run(self.patience)
        return ()


def _rehearse(driver: Driver, batch: Batch) -> None:
    tag = pick_tag(driver, batch.channel)
    record = batch.next_free() or batch.records.data[0]
    plan = plan_write(driver, tag, {batch.address: record}, batch.password)
    with driver.memory(tag, batch.password) as memory:
        for run in runs(plan.new, min(memory.write_limit, memory.read_limit)):
            memory.write(run.start, b"".join(plan.new[block] for block in run))


def _path(text: str) -> Path:
    try:
        if name := text.strip('"'):
            return Path(name).expanduser().resolve()
    except (OSError, RuntimeError, ValueError):
        pass
    raise InputError(f"'{printable(text[:60])}' is no name of a file.", "Give one.")


def _ask_number(
    name: str, text: str, take: Callable[[int], None], allowed: range, default: str | None = None
) -> Ask:
    def take_text(answer: str) -> None:
        number = parse_number(answer)
        if number is None or number not in allowed:
            shown = f"'{printable(answer[:40])}'" if answer else "empty"
            raise InputError(
                f"The {name} cannot be {shown}.",
                f"Give a number from {allowed[0]} to {allowed[-1]:,}.",
            )
        take(number)

    return Ask(name, name.capitalize(), take_text, text=(text,), default=default)
