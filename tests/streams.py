"""Tag reports as the manuals frame them, made without any code of ours."""

from functools import reduce
from operator import xor


def uid(number):
    return bytes.fromhex("E0040100") + number.to_bytes(4)


def summed(body):
    return body + bytes([sum(body) & 0xFF, 0x03])


def serial_tag(uid):
    return summed(b"01" + uid)


def diag_tag(uid):
    return summed(b"001D1008" + uid)


def leuze_tag(uid):
    return b"\x020@004" + uid.hex().upper().encode() + b"\r\n"


def tcp_tag(uid):
    return bytes.fromhex("00 0E 1D 02 00 10") + uid


def iph350_tag(uid):
    frame = b"\x024301" + uid.hex().upper().encode() + b"\x03"
    return frame + bytes([reduce(xor, frame)])
