"""Proving that the reader takes block numbers as hex, which the manual does not say.

If they were decimal, a write above block 09 would land elsewhere, and its read-back would agree.
"""

from collections.abc import Callable

from rfidtui.core.errors import NoTag, ReaderError, SettingNeeded, SeveralTags, Unavailable

LAST_PLAIN_BLOCK = 9  # the same in both

Blocks = dict[int, bytes]


class Numbering:
    def __init__(self) -> None:
        self.proved = False

    def check(
        self, reference: Blocks, read: Callable[[range], bytes], confirm: Callable[[], None]
    ) -> None:
        """Read one block by its number. `reference` has been read without any such number."""
        doubtful = [block for block in reference if block > LAST_PLAIN_BLOCK]
        if not doubtful:
            return
        contents = list(reference.values())
        telling = [block for block in doubtful if contents.count(reference[block]) == 1]
        # Where the data cannot tell, a decimal reader still gives itself away by refusing 0A.
        block = (telling or doubtful)[0]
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
        self.proved = bool(telling)
