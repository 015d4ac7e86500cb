import pytest

from rfidtui.core.events import State
from rfidtui.jobs import report
from rfidtui.jobs.session import Target
from tests.jobs.diagnosis_support import wire_to
from tests.ui.support import running


@pytest.fixture(autouse=True)
def quick(monkeypatch):
    monkeypatch.setattr(report, "ATTEMPTS", 2)
    monkeypatch.setattr("rfidtui.readers.identcontrol.sim.text.PATIENCE", 0)


async def test_a_fault_is_shown_with_its_remedy_and_goes_into_the_report(tmp_path):
    async with running("identcontrol") as user:
        await user.press("d")
        await user.sees("No fault found.", "Settings ok", "Tag ok")
        user.wire.switch("uid-filter")
        await user.press("r")
        await user.sees("1 fault found.", "Settings FAULT Channel 1: A UID filter", "filter=none")
        await user.press("s")
        await user.sees("Markdown")
        user.app.screen.query_one("Entry").value = str(tmp_path / "line3.md")
        await user.press("enter")
        await user.sees("Saved as")
    assert "A UID filter" in (tmp_path / "line3.md").read_text()


async def test_a_report_from_the_palette_makes_its_own_diagnosis(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    async with running("identcontrol", wire_to("identcontrol", faults=["detuning"])) as user:
        await user.command("Report")
        await user.sees("Markdown")
        await user.press("enter")
        await user.sees("Saved as", "1 fault found.")
    [path] = tmp_path.glob("rfid-report-*.html")
    assert "detunes" in path.read_text()


async def test_a_wrong_baud_rate_is_suggested_and_detection_is_offered():
    async with running("identcontrol", timeout=0.02) as user:
        user.sim.baud = 9600
        user.wire.switch("detuning")
        await user.press("d")
        await user.sees("Link FAULT", "wrong baud rate", "f Find the reader")
        await user.press("f")
        await user.sees("the reader runs at 9600 baud", "detunes", "2 faults found.")
        await user.until(lambda: user.app.status.baud == 9600)
        await user.press("r")
        await user.sees("1 fault found.")


async def test_after_a_search_in_vain_the_connection_waits_for_its_reader_again():
    async with running("identcontrol", timeout=0.01) as user:
        user.wire.switch("drop")
        await user.press("d")
        await user.sees("f Find the reader")
        await user.press("f")
        await user.sees("nothing at all was heard", "Reader skipped")
        user.wire.switch("drop", on=False)
        await user.until(lambda: user.app.status.state is State.CONNECTED)


@pytest.mark.parametrize("device", [None, "leuze"])
async def test_a_port_that_did_not_open(tmp_path, device):
    async with running() as user:
        user.app.launch(user.app.connect(Target(str(tmp_path / "[b]tty"), device)))
        await user.sees("There is no port")
        await user.press("escape", "d")
        await user.sees("Port FAULT There is no port", "[b]tty", "Link skipped")


async def test_beside_a_plc_it_asks_first():
    async with running("identcontrol-diag") as user:
        sent = []
        user.wire.on_request = lambda data: sent.append(data[:2]) or [data]
        await user.press("d")
        await user.sees("A PLC may be driving")
        await user.press("escape")
        await user.sees("Nothing was checked")
        assert b"SF" not in sent
        await user.press("r")
        await user.sees("A PLC may be driving")
        await user.press("y")
        await user.sees("No fault found.")


@pytest.mark.parametrize(
    ("device", "fault", "change"),
    [
        ("identcontrol", "uid-filter", "uid-filter: E0020304 → none"),
        ("identcontrol", "trigger", "→ off"),
        ("leuze", "write-mode", "operation-mode: write → read"),
    ],
)
async def test_enter_offers_the_setting_that_a_remedy_names(device, fault, change):
    async with running(device, wire_to(device, faults=[fault], tags=True)) as user:
        await user.press("d")
        await user.sees("Enter Mend it")
        await user.press("enter")
        await user.sees(change, "y Write")
        await user.press("enter", "escape")
        await user.sees("1 fault", "Enter Mend it")
        assert user.app.session.journal.entries() == []
        await user.press("enter")
        await user.sees(change)
        await user.press("y")
        await user.sees("No fault found.")
        assert "Mend it" not in user.text


async def test_of_several_remedies_one_is_chosen():
    wire = wire_to("identcontrol", faults=["uid-filter", "afi-filter"])
    async with running("identcontrol", wire) as user:
        await user.press("d")
        await user.sees("2 faults found.")
        await user.press("enter")
        await user.sees("Mend which?", "uid-filter=none", "afi-filter=0")
        await user.press("down", "enter")
        await user.sees("y Write")
        await user.press("y")
        await user.sees("1 fault found.", "A UID filter")


async def test_a_read_only_connection_offers_no_mending():
    wire = wire_to("identcontrol", faults=["uid-filter"])
    async with running("identcontrol", wire, read_only=True) as user:
        await user.press("d")
        await user.sees("1 fault found.", "r Check again")
        assert "Mend it" not in user.text


async def test_an_error_names_the_apps_key_and_not_a_command():
    async with running("identcontrol", timeout=0.02) as user:
        user.wire.switch("drop")
        await user.press("m")
        await user.sees("Diagnose (d) looks for the cause")
