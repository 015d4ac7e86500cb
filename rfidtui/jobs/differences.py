"""Old and new bytes side by side, as previews, comparisons and the journal show them."""

from collections.abc import Iterator, Mapping
from itertools import islice

from rfidtui.core.text import ascii_text, counted, spaced
from rfidtui.jobs.memory import runs

ROW = 8  # bytes, so that a row fits a dialog at 80 columns


def difference_rows(
    old: Mapping[int, int], new: Mapping[int, int], most: int | None = None
) -> list[str]:
    """`address: old -> new` for the bytes, by address, that are in both and differ."""
    changed = runs((address for address in new.keys() & old if old[address] != new[address]), ROW)
    rows = list(islice(_rows(old, new, changed), most))
    if left := sum(map(len, changed[len(rows) :])):
        rows.append(f"and {counted(left, 'more byte')}, up to address {changed[-1][-1]}")
    return rows


def _rows(old: Mapping[int, int], new: Mapping[int, int], changed: list[range]) -> Iterator[str]:
    width = 3 * max(map(len, changed), default=1) - 1
    for run in changed:
        before, after = (bytes(side[address] for address in run) for side in (old, new))
        text = f'  "{ascii_text(after)}"' if ascii_text(after).strip(".") else ""
        yield f"{run.start:>4}: {spaced(before):{width}} -> {spaced(after):{width}}{text}".rstrip()
