import pytest

from rfidtui.jobs.telegrams import pasted_bytes
from tests.support import json_rows, run_command


@pytest.mark.parametrize(
    ("device", "line", "wire"),
    [
        ("leuze", "G1000", "02 47 31 30 30 30 0D 0A"),
        ("identcontrol", "RP1QPT.00.00", "52 50 31 51 50 54 00 00 C8 03"),
        ("identcontrol-tcp", "SR1000002", "00 06 10 22 00 00"),
        ("iph350", "1001", "02 31 30 30 31 03 01"),
    ],
)
def test_encode(device, line, wire):
    assert run_command("encode", "-d", device, line).stdout == wire + "\n"


def test_decode_a_reply_from_standard_input():
    pasted = "\ufeff0x30,0x31,0xE0,0x08,0x01,0x48,0x82,0xED,0x9B,0xAC,0x48,0x03\r\n"
    [row] = json_rows("decode", "-d", "identcontrol", "--reply", input=pasted)
    assert (row["status"], row["channel"], row["uid"]) == ("0", 1, "E008014882ED9BAC")


@pytest.mark.parametrize(
    "pasted",
    [
        '"out"[0]\t%QB256\tHex\t16#1D\r\n"out"[1]\t%QB257\tHex\t16#02\r\n',
        "AW 256  HEX  W#16#1D02",
        "DW#16#1D02_0000",
        "16#1D 16#2",
    ],
    ids=range(4),
)
def test_rows_of_a_watch_table(pasted):
    assert pasted_bytes(pasted)[:2] == b"\x1d\x02"


def test_decode_a_request_and_hint_at_swapped_words():
    [row] = json_rows("decode", "-d", "identcontrol-profibus", "W#16#1D02")
    assert (row["operation"], row["channel"]) == ("EF", 1)
    assert "byte-swapped" in run_command("decode", "-d", "identcontrol-profibus", "021D").stderr


@pytest.mark.parametrize("text", ["35 31 67 03", "zz", "", "00" * 100_000], ids=len)
def test_bytes_that_are_no_frame_are_exit_2(text):
    result = run_command("decode", "-d", "identcontrol", "--reply", input=text)
    assert result.returncode == 2
    assert "Error: " in result.stderr
