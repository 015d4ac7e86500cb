import json
from html.parser import HTMLParser

import pytest

from rfidtui.core.errors import LinkError
from rfidtui.core.risk import Risk
from rfidtui.jobs import report
from rfidtui.jobs.apply import apply_plan
from rfidtui.jobs.doctor import examine
from rfidtui.jobs.doctor_findings import Diagnosis
from rfidtui.jobs.journal import Item, Journal, journal_path
from rfidtui.jobs.plan import plan_settings
from rfidtui.jobs.readtest_sweep import plan_sweep, sweep
from rfidtui.jobs.report import survey, write_report
from rfidtui.jobs.session import Target
from rfidtui.readers.registry import DEVICE_NAMES


class Page(HTMLParser):
    """`rows` are the cells of each table row; `marked` those of the highlighted ones."""

    def __init__(self, path):
        super().__init__()
        self.tags, self.attributes, self.rows, self.marked = set(), set(), [], []
        self.text = ""
        self.feed(path.read_text("utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.attributes.update(name for name, _ in attributes)
        if tag == "tr":
            self.rows.append([])
            self.marked += self.rows[-1:] if ("class", "marked") in attributes else []

    def handle_data(self, data):
        self.text += data
        if self.lasttag == "td" and data.strip():
            self.rows[-1].append(data)


@pytest.fixture(autouse=True)
def short_test(monkeypatch):
    monkeypatch.setattr(report, "ATTEMPTS", 2)


def change(bench, **settings):
    plan = bench.call(lambda driver: plan_settings(driver, {1: settings}))
    bench.call(lambda driver: apply_plan(driver, plan, bench.journal), plan.risk)


def reported(bench, path, sweeps=()):
    diagnosis = Diagnosis(bench.session.target)
    bench.call(lambda driver: examine(driver, bench.session, diagnosis, None), Risk.READ)
    write_report(path, diagnosis, bench.call(survey, Risk.READ), sweeps)
    return path


@pytest.mark.parametrize("name", DEVICE_NAMES)
def test_every_reader_gets_a_whole_report(connect, tmp_path, name):
    bench = connect(name)
    tag = bench.sim.fields[1].place()
    page = Page(reported(bench, tmp_path / "r.html"))
    assert ["Model", bench.identity.model] in page.rows
    assert ["1", "100% of 2", "0"] in [row[:3] for row in page.rows]
    assert tag.uid.hex().upper() in page.text
    assert "No fault found." in page.text
    assert "Not read" not in page.text
    assert not page.attributes & {"src", "href"}


def test_findings_differences_from_factory_and_the_days_changes(connect, tmp_path):
    bench = connect("identcontrol")
    bench.sim.fields[1].place()
    change(bench, TA="5")
    old = json.loads(journal_path().read_text().splitlines()[0])
    old |= {"id": "old", "time": "2020-01-01T10:00:00.000+00:00", "action": "long ago"}
    journal_path().write_text(f"{json.dumps(old)}\n{journal_path().read_text()}")
    swept = bench.call(lambda driver: sweep(driver, plan_sweep(driver, 1), 1))
    bench.wire.switch("detuning")
    page = Page(reported(bench, tmp_path / "r.html", [swept]))
    assert ["TA", "tries-allowed", "5", "2", "changed"] in page.marked
    assert ["AF", "afi-filter", "0", "0"] in page.rows
    assert any(row[:2] == ["Heads", "FAULT"] and "detunes" in row[2] for row in page.marked)
    assert "channel 1, tries-allowed: 2 -> 5" in page.text
    assert "Recommended: min" in page.text
    assert "long ago" not in page.text
    assert "borrow" not in page.text


def test_markdown(connect, tmp_path):
    bench = connect("identcontrol")
    change(bench, TA="5")
    text = reported(bench, tmp_path / "r.MD").read_text()
    assert text.startswith("# RFID commissioning report\n")
    assert "| **TA** | **tries-allowed** | **5** | **2** | **changed** |" in text


def test_a_key_is_never_in_it(connect, tmp_path):
    bench = connect("identcontrol", "iqh2")
    [key] = [r for r in bench.call(lambda driver: driver.registers(1)) if r.secret]
    change(bench, **{key.name: "A1B2C3D4E5F6"})
    assert "A1B2" not in reported(bench, tmp_path / "r.html").read_text()


def test_foreign_text_stays_text_and_a_dead_port_is_reported_too(tmp_path):
    port = "<script>x</script> | [a](b) \x1b[2J"
    diagnosis = Diagnosis(Target(port))
    diagnosis.add_error(LinkError(f"There is no port {port}.", "Plug it in."))
    for name in ("r.html", "r.md"):
        write_report(tmp_path / name, diagnosis, None)
    page, markdown = Page(tmp_path / "r.html"), (tmp_path / "r.md").read_text()
    assert "script" not in page.tags
    assert "There is no port <script>x</script> | [a](b) \\x1b[2J." in page.text
    assert "No reader answered." in page.text
    assert r"port \<script>x\</script> \| \[a\](b) \\x1b\[2J." in markdown


def test_a_change_on_a_reader_that_this_version_does_not_know_is_still_listed(connect, tmp_path):
    bench = connect("identcontrol")
    with Journal(bench.session.target.port, "future").change("set", [Item("XY", 1, "01", "02")]):
        pass
    assert "XY: 01 -> 02" in Page(reported(bench, tmp_path / "r.html")).text
