"""What the wizard screen says on each of its pages."""

from collections.abc import Iterable, Sequence

from rich.console import Group
from rich.table import Table
from rich.text import Text

from rfidtui.core.errors import RfidError
from rfidtui.core.risk import Risk
from rfidtui.jobs.wizards.steps import Ask, Do
from rfidtui.jobs.wizards.walk import Walk
from rfidtui.ui.dialogs import change_line
from rfidtui.ui.remedies import for_app
from rfidtui.ui.text import Ink, line, lines, literal

Paragraph = Sequence[str | Text]


def step_page(step: Ask | Do, found: Sequence[str], cautions: Sequence[str]) -> Text:
    paragraphs: list[Paragraph] = [
        [line(("✓ ", "good"), (text, "muted")) for text in found],
        step.text,
    ]
    warnings = list(cautions)
    if isinstance(step, Do):
        paragraphs.append([change_line(row) for row in step.preview])
        warnings += filter(None, step.warnings)
        if step.risk is Risk.IRREVERSIBLE:
            paragraphs.append([literal("This cannot be undone.", "bad")])
    paragraphs.append([literal(f"Warning: {warning}", "warning") for warning in warnings])
    return _joined(paragraphs)


def problem_page(error: RfidError, account: Sequence[str]) -> Group:
    remedy = [literal(for_app(error.remedy), "strong")] if error.remedy else []
    return Group(literal(error.message, "bad"), *remedy, Text(), account_page(account))


def account_page(account: Sequence[str]) -> Table:
    page = Table.grid(padding=(0, 1))
    page.add_column(no_wrap=True)
    page.add_column(overflow="fold")
    for sentence in account:
        page.add_row(literal("•", "accent"), change_line(sentence))
    return page


def trail(walk: Walk) -> Text:
    """Every step, and how far the wizard is."""
    rows = []
    for index, step in enumerate(walk.steps):
        mark: tuple[str, Ink] = ("  ", "")
        ink: Ink = "muted"
        if index in walk.passed:
            mark, ink = ("✓ ", "good"), ""
        elif walk.step and index == walk.index:
            mark, ink = ("> ", "key"), "strong"
        elif index < walk.index or not walk.step:
            mark = ("- ", "muted")
        rows.append(line(mark, (step.title, ink)))
    return lines(*rows)


def _joined(paragraphs: Iterable[Paragraph]) -> Text:
    return Text("\n\n").join(lines(*rows) for rows in paragraphs if rows)
