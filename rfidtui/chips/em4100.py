"""The IPC02 (EM4100): a 40-bit code in a 64-bit frame, and the chips that imitate it."""

from rfidtui.chips.chip import Chip

IPC02 = Chip("IPC02", "EM4102", 5)
IPC11 = Chip("IPC11", "Q5", 5)

_HEADER = "1" * 9


def frame_of(code: bytes) -> bytes:
    """Nine 1s, ten rows of four bits with even parity, four column parities, and a 0."""
    rows = [int(digit, 16) for digit in code.hex()]
    columns = 0
    for row in rows:
        columns ^= row
    bits = "".join(f"{row:04b}{row.bit_count() % 2}" for row in rows)
    return int(f"{_HEADER}{bits}{columns:04b}0", 2).to_bytes(8)


def code_of(frame: bytes) -> bytes | None:
    """The code in a frame; None where its header or a parity is wrong."""
    bits = f"{int.from_bytes(frame):064b}"[len(_HEADER) :]
    code = int("".join(bits[start : start + 4] for start in range(0, 50, 5)), 2).to_bytes(5)
    return code if frame_of(code) == frame else None
