"""Proving that the reader takes block numbers as hex, which the manual does not say.

If they were decimal, a write above block 09 would land elsewhere, and its read-back would agree.
"""

from collections.abc import Callable

from rfidtui.core.errors import NoTag, ReaderError, SettingNeeded, SeveralTags, Unavailable

LAST_PLAIN_BLOCK = 9  # the same in both

Blocks = dict[int, bytes]


class Numbering:
    def __init__(self) -> None:
        self.forget()

    def forget(self) -> None:
        self._proved = LAST_PLAIN_BLOCK  # up to this block

    def doubts(self, block: int) -> bool:
        return block > self._proved

    def check(
        self, reference: Blocks, read: Callable[[range], bytes], confirm: Callable[[], None]
    ) -> None:
        """Read one block by its number. `reference` has been read without any such number."""
        doubtful = [block for block in reference if block > LAST_PLAIN_BLOCK]
        if not doubtful:
            return
        telling = [block for block in doubtful if _tells(reference, block)]
        # Where the data cannot tell, a decimal reader may still give itself away by refusing 0A.
        block = telling[-1] if telling else doubtful[0]
        try:
            agrees = read(range(block, block + 1)) == reference[block]
        except (NoTag, SeveralTags, SettingNeeded):
            raise
        except ReaderError:
            agrees = False
        if not agrees:
            confirm()
            raise Unavailable(
                f"Asked for block {block:02X}, the reader does not give that block of the tag. It "
                "may count blocks in decimal, so a write above block 09 could land elsewhere.",
                "Write only blocks 00 to 09 with this reader, and report its firmware version.",
            )
        if telling:
            self._proved = 0xFF if block > 0x0F else 0x0F


def _tells(reference: Blocks, block: int) -> bool:
    """Whether it differs from what a decimal reader would give: block 12 for 12, and 0 for 0C."""
    tens, units = divmod(block, 16)
    if tens and units > 9:
        return False
    mistaken = 10 * tens + units if tens else 0
    return reference.get(mistaken, reference[block]) != reference[block]
