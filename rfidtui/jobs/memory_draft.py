"""A tag's user memory as it was read, and the edits that are not written yet."""

import hashlib
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from rfidtui.core.errors import InputError
from rfidtui.core.text import counted, hexed, printable
from rfidtui.jobs.dump import Content, Dump, load_dump, save_dump
from rfidtui.jobs.files import data_folder
from rfidtui.jobs.memory import Snapshot, address_of, by_address, covering_blocks, runs
from rfidtui.jobs.memory_write import WritePlan

MOST_STEPS = 200  # that can be undone


class Draft:
    """Addresses are bytes from the start of user memory."""

    def __init__(self, snapshot: Snapshot) -> None:
        self.edits: dict[int, int] = {}  # only bytes that differ from the tag's, or are unknown
        self._steps: list[dict[int, int | None]] = []  # the edits that each step replaced
        self.rebase(snapshot)

    @property
    def size(self) -> int:
        return self.snapshot.chip.user_size

    @property
    def content(self) -> Content:
        return self.stored | self.edits

    def byte(self, address: int) -> int | None:
        return self.edits.get(address, self.stored.get(address))

    def block_of(self, address: int) -> int:
        return covering_blocks(self.snapshot.chip, address, 1).start

    def rebase(self, snapshot: Snapshot) -> None:
        """Take a newer reading of the same tag. Edits that it already holds are done."""
        self.snapshot = snapshot
        self.stored = by_address(snapshot.chip, snapshot.blocks)
        self._keep(self.edits)

    def put(self, content: Content, *, same_step: bool = False) -> None:
        """Stage bytes: all of them, or none if some lie outside user memory."""
        covering_blocks(self.snapshot.chip, min(content), max(content) - min(content) + 1)
        if not (same_step and self._steps):
            self._steps = [*self._steps[1 - MOST_STEPS :], {}]
        replaced = {address: self.edits.get(address) for address in content}
        self._steps[-1] = replaced | self._steps[-1]
        self._keep({**self.edits, **content})

    def fill(self, first: int, last: int, pattern: bytes) -> None:
        covering_blocks(self.snapshot.chip, first, last - first + 1)
        self.put({first + i: pattern[i % len(pattern)] for i in range(last - first + 1)})

    def revert(self, *addresses: int) -> None:
        """Drop these edits, as one step."""
        if dropped := {a: self.edits.pop(a) for a in addresses if a in self.edits}:
            self._steps.append({**dropped})

    def undo(self) -> int | None:
        """Take back the last step. Gives its first address, or None if there was none."""
        if not self._steps:
            return None
        step = self._steps.pop()
        self._keep({**self.edits, **step})
        return min(step)

    def wishes(self) -> dict[int, bytes]:
        """The edits as `plan_write` takes them."""
        return {run.start: bytes(self.edits[a] for a in run) for run in runs(self.edits)}

    def is_behind(self, plan: WritePlan) -> bool:
        """Whether the plan found other bytes on the tag than were read."""
        found = plan.by_address(plan.old)
        return any(self.stored.get(address, byte) != byte for address, byte in found.items())

    def written(self, plan: WritePlan) -> None:
        """The tag now holds every edit: those of the plan, and those that it held before."""
        chip, content = self.snapshot.chip, self.content
        blocks = dict(self.snapshot.blocks)
        for block in blocks.keys() & set(chip.user_blocks):
            start = address_of(chip, block)
            blocks[block] = bytes(content[start + i] for i in range(chip.block_size))
        self.edits, self._steps = {}, []
        self.rebase(replace(self.snapshot, blocks=blocks | dict(plan.new)))

    def interrupted(self, plan: WritePlan, holds: Mapping[int, bytes]) -> None:
        """Of the plan's blocks, only those in `holds` are known."""
        blocks = {n: data for n, data in self.snapshot.blocks.items() if n not in plan.new}
        self.rebase(replace(self.snapshot, blocks={**blocks, **holds}))

    def require_room(self, dump: Dump, name: str) -> None:
        if (needed := max(dump.content) + 1) > self.size:
            raise InputError(
                f"{printable(name)} needs {counted(needed, 'byte')}, and the "
                f"{self.snapshot.chip.name} has {self.size} of user memory. Nothing was loaded.",
                "Present a larger tag, or choose another file.",
            )

    def differences(self, other: Content) -> list[int]:
        """The addresses at which both are known, and differ."""
        content = self.content if other else {}
        return sorted(a for a, byte in other.items() if content.get(a, byte) != byte)

    def shelve(self) -> None:
        """Keep the edits on disk, for an end that leaves no time to ask."""
        if self.edits:
            save_dump(self._shelf, self.snapshot, self.edits)

    def unshelve(self) -> None:
        """Take up the edits that were shelved for this tag. A damaged file is left where it is."""
        with suppress(InputError, OSError):
            self.put(load_dump(self._shelf).content)
            self._shelf.unlink()

    @property
    def _shelf(self) -> Path:
        tag = self.snapshot.tag
        name = hexed(tag.uid) if tag.uid else hashlib.sha256(tag.key).hexdigest()[:16]
        return data_folder() / "unwritten" / f"{name}.toml"

    def _keep(self, edits: Mapping[int, int | None]) -> None:
        self.edits = {a: b for a, b in edits.items() if b is not None and b != self.stored.get(a)}
