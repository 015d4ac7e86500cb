"""Reading and writing the configuration in the fewest commands."""

from collections.abc import Iterable, Mapping
from contextlib import suppress

from rfidtui.core.errors import ReaderError
from rfidtui.core.registers import Register
from rfidtui.readers.leuze.config import Config
from rfidtui.readers.leuze.dialogue import Dialogue
from rfidtui.readers.leuze.operations import EVERYTHING
from rfidtui.readers.leuze.protocol import LeuzeProtocol
from rfidtui.readers.leuze.registers import FACTORY, WRITE_DATA, span

_MAIN = range(len(FACTORY))
_DATA = span(WRITE_DATA)


class Store:
    def __init__(self, dialogue: Dialogue, protocol: LeuzeProtocol) -> None:
        self._dialogue = dialogue
        self._protocol = protocol
        self._known: dict[int, int] = {}  # by address, as last read or written

    def forget(self) -> None:
        self._known.clear()

    def image(self, addresses: range = _MAIN) -> bytes:
        """Those addresses, which are read only if they are not known."""
        if not self._knows(addresses):
            self._fetch(_MAIN if addresses.stop <= _MAIN.stop else addresses)
        if not self._knows(addresses):
            raise ReaderError(
                f"The reader left out address {addresses.start:02X}, or one after it.",
                "Check that this model has it.",
            )
        return bytes(self._known[address] for address in addresses)

    def config(self) -> Config:
        config = Config(self.image())
        self._protocol.block_size = config.block_size
        return config

    def read(self, registers: Iterable[Register]) -> dict[Register, bytes]:
        spans = {register: span(register) for register in registers}
        self.forget()
        if any(addresses.stop > _MAIN.stop for addresses in spans.values()):
            with suppress(ReaderError):  # what this leaves out is then asked for by itself
                self._fetch(range(EVERYTHING))
        if WRITE_DATA in spans and not self._gives_write_data():
            del spans[WRITE_DATA]
        return {register: self.image(addresses) for register, addresses in spans.items()}

    def write(self, values: Mapping[Register, bytes]) -> None:
        if WRITE_DATA in values and not self._gives_write_data():
            raise ReaderError(
                "This reader does not give its write data, so a change could not be read back.",
                "To store it unchecked, send C10 and the data, as in C1087654321.",
            )
        wanted = {
            a: byte for r, raw in values.items() for a, byte in zip(span(r), raw, strict=True)
        }
        changed = [a for a in sorted(wanted) if self._known.get(a) != wanted[a]] or sorted(wanted)
        # The RFM 82's own go first: as a network slave, it might not take them any more.
        for address in (a for a in changed if a >= _DATA.stop):
            self._put(range(address, address + 1), wanted)
        if common := [address for address in changed if address < _DATA.stop]:
            self._put(self._covering(common[0], common[-1]), wanted)

    def _gives_write_data(self) -> bool:
        """The manual does not promise that G reaches it."""
        try:
            self.image(_DATA)
        except ReaderError:
            return False
        return True

    def _covering(self, first: int, last: int) -> range:
        """One span, so that no invalid mix arises. Write data goes in whole blocks from 10h."""
        if last not in _DATA:
            return range(first, last + 1)
        size = self.config().block_size
        return range(min(first, _DATA.start), last - last % size + size)

    def _put(self, addresses: range, wanted: Mapping[int, int]) -> None:
        data = bytes(wanted[a] if a in wanted else self.image()[a] for a in addresses)
        try:
            self._dialogue.ask("C", address=addresses.start, data=data)
        except BaseException:
            self.forget()
            raise
        self._known.update(zip(addresses, data, strict=True))

    def _knows(self, addresses: range) -> bool:
        return all(address in self._known for address in addresses)

    def _fetch(self, addresses: range) -> None:
        data = self._dialogue.data("G", count=len(addresses), address=addresses.start)
        self._known.update(zip(addresses, data, strict=False))
