"""Saving a commissioning report from the app."""

from typing import TYPE_CHECKING
from weakref import WeakKeyDictionary

from rfidtui.core.errors import LinkError, NoReply
from rfidtui.jobs.doctor import examine
from rfidtui.jobs.doctor_findings import Diagnosis
from rfidtui.jobs.readtest_sweep import Sweep
from rfidtui.jobs.report import Survey, new_report_name, survey, write_report
from rfidtui.jobs.session import SHARED_WARNING, Session
from rfidtui.ui.dialogs import agree, ask_file, tell
from rfidtui.ui.threads import in_thread
from rfidtui.ui.work import run

if TYPE_CHECKING:
    from rfidtui.ui.app import RfidApp

TITLE = "Commissioning report"

# Each connection's last sweep of each head, which its report includes.
_sweeps: WeakKeyDictionary[Session, dict[int, Sweep]] = WeakKeyDictionary()


def keep_sweep(app: "RfidApp", sweep: Sweep) -> None:
    _sweeps.setdefault(app.connected(), {})[sweep.plan.channel] = sweep


async def may_intrude(app: "RfidApp", title: str) -> bool:
    """Whether tag commands may be sent. Beside a PLC the user decides, unless ours already run."""
    status = app.connected().engine.status
    if not status.shared or status.watching:
        return True
    return await agree(app, title, (SHARED_WARNING, "warning"), verb="Go on")


async def save_report(app: "RfidApp", diagnosis: Diagnosis | None = None) -> None:
    """With that diagnosis, or else with a fresh one."""
    if diagnosis is None and not await may_intrude(app, TITLE):
        return
    prompt = "HTML, or Markdown for a name that ends in .md. For its read test, put a tag in front "
    path = await ask_file(app, TITLE, f"{prompt}of each head.", new_report_name(), saving=True)
    if path is None:
        return
    session = app.session
    made = diagnosis or Diagnosis(app.connected().target)
    found: Survey | None = None
    try:
        if session and diagnosis is None:
            await run(app, lambda driver: examine(driver, session, made, None), title=TITLE)
        if session:
            found = await run(app, survey, title=TITLE)
    except (LinkError, NoReply) as error:
        if not made.findings:
            made.add_error(error)
    sweeps = list(_sweeps.get(session, {}).values()) if session else []
    await in_thread(lambda: write_report(path, made, found, sweeps))
    await tell(app, TITLE, f"Saved as {path}", made.summary)
