"""The memory screen's dialogs. Each gives a sentence on what it did; empty after Esc."""

import re
from typing import TYPE_CHECKING, ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType

from rfidtui.core.errors import InputError
from rfidtui.core.operations import Operation
from rfidtui.core.params import Args, Data, Number
from rfidtui.core.risk import Risk
from rfidtui.core.text import counted, parse_number
from rfidtui.jobs.differences import difference_rows
from rfidtui.jobs.dump import Dump, load_dump, save_dump
from rfidtui.jobs.memory import address_of
from rfidtui.jobs.memory_draft import Draft
from rfidtui.ui.dialog import Dialog
from rfidtui.ui.dialogs import agree, ask, ask_file, tell
from rfidtui.ui.screens.fields import Fields
from rfidtui.ui.screens.memory_grid import MemoryGrid

if TYPE_CHECKING:
    from rfidtui.ui.app import RfidApp

MOST_ROWS = 100  # of differences in a dialog
_KINDS = "A dump, a raw .bin file, or hex text."


class FillForm(Dialog[Args]):
    BINDINGS: ClassVar[list[BindingType]] = [Binding("enter", "fill", "Fill", priority=True)]

    def __init__(self, first: int, size: int) -> None:
        super().__init__("Fill")
        params = (
            Number("first", "The first address to fill.", 4, high=size - 1, default=first),
            Number("last", "The last address to fill.", 4, high=size - 1, default=size - 1),
            Data("pattern", "It is repeated.", low=1, high=size, default=b"\0"),
        )
        self._fields = Fields(Operation("", "fill", Risk.READ, params, check=_in_order))

    def controls(self) -> ComposeResult:
        yield self._fields

    def action_fill(self) -> None:
        self._fields.submit(lambda request: self.end(request.args))


async def fill(app: "RfidApp", grid: MemoryGrid) -> str:
    if not (args := await app.push_screen_wait(FillForm(grid.address, grid.draft.size))):
        return ""
    grid.draft.fill(args["first"], args["last"], args["pattern"])
    grid.go(args["first"])
    return f"Filled addresses {args['first']} to {args['last']}. Nothing is written yet."


def undo(grid: MemoryGrid) -> str:
    if (address := grid.draft.undo()) is None:
        return "There is no edit to undo. The journal undoes what was written."
    grid.go(address)
    return ""


def discard(grid: MemoryGrid) -> str:
    count = len(grid.draft.edits)
    grid.draft.revert(*grid.draft.edits)
    return f"Discarded {counted(count, 'unwritten byte')}; u brings them back."


async def go_to(app: "RfidApp", grid: MemoryGrid) -> str:
    chip = grid.draft.snapshot.chip
    blocks = f"{chip.user_blocks[0]} to {chip.user_blocks[-1]}"

    def parse(text: str) -> int:
        word, digits = re.split(r"(?=[0-9]|$)", text.strip().lower(), maxsplit=1)
        if (number := parse_number(digits)) is None or word.strip() not in ("", "b", "block"):
            raise InputError("That is no address.", "Type it as 40, 0x28 or block 10.")
        if word and number not in chip.user_blocks:
            raise InputError(f"User memory is in blocks {blocks}.")
        if not word and number >= chip.user_size:
            raise InputError(f"User memory ends at address {chip.user_size - 1}.")
        return address_of(chip, number) if word else number

    prompt = f"An address, 0 to {chip.user_size - 1} (0x for hex), or b and a block, {blocks}."
    if (address := await ask(app, "Go to", prompt, parse)) is not None:
        grid.go(address)
    return ""


async def save(app: "RfidApp", grid: MemoryGrid) -> str:
    draft = grid.draft
    what = "The bytes as shown, with your unwritten edits." if draft.edits else "The whole tag."
    prompt = f"{what} A name that ends in .bin gives raw bytes."
    name = f"{draft.snapshot.tag.label[:16]}.toml"
    if not (path := await ask_file(app, "Save a dump", prompt, name, saving=True)):
        return ""
    save_dump(path, draft.snapshot, draft.content)
    return f"Saved {counted(len(draft.content), 'byte')} as {path}"


async def load(app: "RfidApp", grid: MemoryGrid) -> str:
    draft = grid.draft
    prompt = f"{_KINDS} It becomes edits; nothing is written yet."
    if not (path := await ask_file(app, "Load a dump", prompt, saving=False)):
        return ""
    dump = load_dump(path)
    draft.require_room(dump, path.name)
    doubts = _doubts(draft, dump)
    if doubts and not await agree(app, "Load it?", *doubts, verb="Load"):
        return ""
    draft.put(dump.content)
    grid.go(min(draft.edits, default=grid.address))
    return f"Loaded {counted(len(dump.content), 'byte')} from {path.name}. Nothing is written yet."


async def compare(app: "RfidApp", grid: MemoryGrid) -> str:
    draft = grid.draft
    if not (path := await ask_file(app, "Compare with a dump", _KINDS, saving=False)):
        return ""
    content = load_dump(path).content
    differing, both = draft.differences(content), len(content.keys() & draft.content)
    verdict = f"{len(differing)} of {counted(both, 'byte')} differ from {path.name}."
    if not differing:
        verdict = f"All {counted(both, 'byte')} are the same as in {path.name}."
    if apart := len(content.keys() | range(draft.size)) - both:
        verdict += f" Not compared, as only one side has them: {counted(apart, 'byte')}."
    if differing:
        grid.reference = content
        grid.go(differing[0])
        rows = difference_rows(draft.content, content, MOST_ROWS)
        shown = (row.replace(" -> ", " | ", 1) for row in rows)
        await tell(app, "Differences", verdict, "", ("Address: here | file", "muted"), *shown)
    return verdict


def _doubts(draft: Draft, dump: Dump) -> list[str]:
    doubts, chip = [], draft.snapshot.chip
    if dump.chip and dump.chip.lower() != chip.name.lower():
        doubts.append(f"The dump is of an {dump.chip[:40]}, and this tag is an {chip.name}.")
    if lost := sum(
        dump.content.get(address, byte) != byte for address, byte in draft.edits.items()
    ):
        doubts.append(f"It replaces {lost} of your unwritten bytes.")
    return doubts


def _in_order(args: Args) -> None:
    if args["first"] > args["last"]:
        raise InputError("The first address lies beyond the last.")
