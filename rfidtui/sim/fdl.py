"""Cutting PROFIBUS telegrams out of a stream of bytes, for the master and the simulated slave."""

from typing import Any

from pyprofibus.fdl import FdlError, FdlTelegram

BITS_PER_BYTE = 11  # 8E1
NO_MASTER = 0xFF  # in a diagnosis

Telegram = Any  # pyprofibus has no types


class Cutter:
    """Passes over bytes that make no telegram."""

    def __init__(self) -> None:
        self._held = bytearray()

    def feed(self, data: bytes) -> list[Telegram]:
        held, telegrams = self._held, []
        held += data
        while held:
            size = FdlTelegram.getSizeFromRaw(held)
            if len(held) < size or (held[0] == FdlTelegram.SD2 and len(held) < 3):
                break
            try:
                telegrams.append(FdlTelegram.fromRawData(held[: max(size, 1)]))
            except FdlError:
                # All of a damaged telegram goes: any E5h in it would pass for an acknowledgement.
                del held[: size if size > 0 and held[size - 1] == FdlTelegram.ED else 1]
            else:
                del held[:size]
        return telegrams
