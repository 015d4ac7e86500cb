import pytest

from rfidtui.core.errors import InputError, NotAllowed, Unavailable
from rfidtui.core.risk import Risk
from rfidtui.jobs.console import judge, run_request
from rfidtui.readers.console import parse_line
from tests.readers.iph350.support import change, framed, place, requests

READ, VOLATILE, STORED, IRREVERSIBLE = Risk
WORD = "11223344"
BLOCK = WORD * 4


def as_hex(text):
    return "hex " + framed(text).hex(" ")


def assessed(bench, line):
    return bench.call(lambda driver: judge(driver, parse_line(driver.protocol, line))).assessment


@pytest.mark.parametrize(
    ("risk", "lines"),
    [
        (READ, "1001 1006 1007 100A 2000B 3000 3100B 4000000004H 4100B01 4400S0304 6200"),
        (VOLATILE, f"1000 10032580 10040064 1008 200301 6000H{WORD} 6001 6102 660000140000"),
        (STORED, f"510002{BLOCK} 5101020001FF 520002{BLOCK} 52010801{WORD} 540003{WORD}"),
        (STORED, f"560001{WORD} 6002H{WORD} 61000207 64000A091C03 640100010403 50000000H00"),
        (STORED, "66010000148040 660100000880C8 660100000C80C8 660100001080C8"),
        (IRREVERSIBLE, f"510000{BLOCK} 510001{BLOCK} 5101000801FF 5101010F01FF"),
        (IRREVERSIBLE, f"520000{BLOCK} 520001{BLOCK} 52010101{WORD} 52010702{WORD}{WORD}"),
        (IRREVERSIBLE, f"560101{WORD} 66010100148040 6103{WORD}{WORD}"),
        (IRREVERSIBLE, "64001F020000 640001010000 640005000000"),
        (IRREVERSIBLE, "660100000080C8 660100000480C8 660100001880C8 660100001C80C8"),
        (IRREVERSIBLE, "660100001410C8 660100001482C8 660100001480D8 660100801480C8"),
    ],
)
def test_the_risk_follows_the_arguments_typed_or_as_hex(connect, risk, lines):
    bench = connect("iph350")
    for line in lines.split():
        assert assessed(bench, line).risk is assessed(bench, as_hex(line)).risk is risk, line
        assert risk < IRREVERSIBLE or assessed(bench, line).warning


@pytest.mark.parametrize(
    ("chip", "line"),
    [
        ("IPC01", f"510001{BLOCK}"),
        ("Hitag 1", f"52010101{WORD}"),
        ("e5550", "660100001C80C8"),
        ("e5550", as_hex("1002") + as_hex(f"560101{WORD}")[3:]),
    ],
)
def test_what_can_ruin_a_tag_needs_its_own_consent(connect, chip, line):
    bench = connect("iph350")
    tag = place(bench, chip)
    before = bytes(tag.memory)
    with pytest.raises(NotAllowed, match="cannot be undone"):
        bench.send(line, STORED)
    assert tag.memory == before
    bench.send(line, IRREVERSIBLE)
    assert tag.memory != before


def test_read_only_keeps_the_pointers_of_an_ipc01(connect):
    with pytest.raises(NotAllowed, match="read-only"):
        connect("iph350", read_only=True).send("61000203")


def test_pointers_that_cover_the_password_are_warned_of(connect):
    bench = connect("iph350")
    assert "password" in assessed(bench, "61000005").warning
    assert "password" not in assessed(bench, "61000205").warning


@pytest.mark.parametrize(
    ("chip", "line", "error"),
    [
        ("IPC03", "6000H112233", "pad or cut"),
        ("IPC03", "6002H11223344556677", "pad or cut"),
        ("IPC01", f"6002H{WORD}", "IPC01: 7 bytes"),
        ("e5550", "6000Asecret", "pad or cut"),
        ("Hitag 1", f"6000H{WORD}", "no password function"),
        ("IPC03", "50000073H1122", "116 bytes"),
        ("IPC02", "50000000H11", "writable tag"),
        ("e5550", "660000180000", "RF/32"),
    ],
)
def test_what_does_not_suit_the_chip_is_not_sent(connect, chip, line, error):
    bench = connect("iph350")
    place(bench, chip)
    with pytest.raises((InputError, Unavailable), match=error):
        bench.send(line)
    assert line[:4] not in bench.sent()


@pytest.mark.parametrize(
    ("chip", "lines"),
    [
        ("IPC03", ["6000H00000000", "6002HC0FFEE42", as_hex("540000C0FFEE42")]),
        ("IPC01", ["5101000004C0FFEE42", "510000C0FFEE42" + "00" * 12, "6101C0FFEE4200000000"]),
        ("Hitag 1", ["52010201C0FFEE42"]),
        ("e5550", ["560007C0FFEE42", "660100001480E8", "4600S07"]),
    ],
)
def test_no_password_reaches_an_event_or_a_file(connect, home, chip, lines):
    bench = connect("iph350")
    place(bench, chip)
    bench.wire.switch("echo")
    for line in lines:
        bench.call(
            lambda d, line=line: run_request(d, parse_line(d.protocol, line), bench.journal),
            IRREVERSIBLE,
        )
    kept = repr(bench.events) + "".join(p.read_text() for p in home.rglob("*") if p.is_file())
    assert bench.journal.entries()
    assert "C0FFEE42" not in kept


def test_a_console_write_is_backed_up(connect):
    bench = connect("iph350")
    place(bench, "e5550")
    request = parse_line(bench.call(lambda driver: driver.protocol), f"560002{WORD}")
    bench.call(lambda driver: run_request(driver, request, bench.journal), STORED)
    [item] = bench.journal.entries()[0].items
    assert (item.address, item.old, item.new) == (4, b"e 11".hex().upper(), WORD)


BLOCK_0 = {
    "e5550-rate": "RF/32",
    "e5550-modulation": "manchester",
    "e5550-answer-on-request": "off",
    "e5550-last-block": "6",
    "e5550-password-check": "off",
    "e5550-sequence-terminator": "on",
}


def test_block_0_is_written_by_field_before_the_reader_changes_its_rate(connect):
    bench = connect("iph350")
    tag = place(bench, "e5550")
    change(bench, BLOCK_0 | {"e5550-read-rate": "RF/32"})
    assert [text for text in requests(bench) if text[0] == "6"] == [
        "660100000880C8",
        "660000080000",
    ]
    assert tag.block_0 == bytes.fromhex("000880C8")


def test_a_new_rate_of_the_tag_alone_is_no_failure(connect):
    bench = connect("iph350")
    tag = place(bench, "e5550")
    assert "e5550-read-rate must be RF/32" in change(bench, BLOCK_0).warnings[0]
    assert tag.block_0 == bytes.fromhex("000880C8")


@pytest.mark.parametrize(
    ("settings", "error"),
    [
        ({"e5550-rate": "RF/32"}, "not known"),
        (BLOCK_0 | {"e5550-rate": "RF/128"}, "cannot be undone"),
        (BLOCK_0 | {"e5550-last-block": "7", "e5550-password-check": "on"}, "send its password"),
    ],
)
def test_block_0_is_neither_guessed_nor_spoilt(connect, settings, error):
    bench = connect("iph350")
    place(bench, "e5550")
    with pytest.raises(InputError, match=error):
        change(bench, settings, allow=STORED)
    assert "6601" not in bench.sent()
