"""The manuals' examples for the serial and the diagnostic port, as literal bytes."""

import pytest

from rfidtui.core.frames import Role
from rfidtui.readers.identcontrol.sim.stock import iso_tag
from tests.readers.identcontrol.support import (
    DIAG,
    SERIAL,
    answers,
    encode,
    feed,
    h,
    protocol_of,
    send,
    simulator,
    summed,
)
from tests.support import splits

UID = h("E008014882ED9BAC")
INFORMATION = h("0F BC 59 54 E8 7E 01 08 E0 00 39 F9 07 84")
OTHER = h("E008017EE85459BC")
DONE = h("30 31 61 03")

REQUESTS = {
    "VE": h("56 45 9B 03"),
    "EF1": h("45 46 31 BC 03"),
    "RP1QPT.00.00": h("52 50 31 51 50 54 00 00 C8 03"),
    "WP1QPT.00.02.00.02": h("57 50 31 51 50 54 00 02 00 02 D1 03"),
    "SG10": summed(b"SG10"),
    "SC100900": summed(b"SC10" + h("30 39 30 30")),
    "S#100050002Z": summed(b"S#100050002Z"),
    "TI108.E0.02.03.04.05.06.07.08": summed(b"TI108" + h("E0 02 03 04 05 06 07 08")),
    "TI100": summed(b"TI100"),
    "CT133": summed(b"CT133"),
    "WP1QRD.00.00": summed(b"WP1QRD\0\0"),
    "CI0,19200": summed(b"CI0,19200"),
    "sr100000a": summed(b"SR100000A"),
}

# A command, its reply, and the reply's data and words.
REPLIES = [
    ("EF1", h("35 31 66 03"), None, "no tag"),
    ("EF1", h("30 31 E0 08 01 48 82 ED 9B AC 48 03"), UID, "tag E008014882ED9BAC"),
    ("RP1QPT.00.00", h("30 31 00 04 65 03"), h("0004"), "transmit-power power"),
    ("WP1QPT.00.02.00.02", DONE, None, "done"),
    ("RP1QOH.00.00", h("30 31 00 00 00 93 00 00 00 03 F7 03"), h("0000009300000003"), "147 h"),
    ("RP1QST.00.00", summed(h("30 31 00 02")), h("0002"), "detuned-earlier yes"),
    ("RP1QTE.00.00", summed(h("30 31 20 21")), h("2021"), "controller-temperature 33"),
    ("SG10", summed(b"01" + INFORMATION), INFORMATION, "E008017EE85459BC, AFI 39h"),
    ("SG10", b"01" + INFORMATION + b"#\r\n", INFORMATION, "250 blocks of 8"),
]

# Each parameter example of the IQH3's manual: the name, and the value behind its length.
PARAMETERS = [
    (b"E5", "05"),
    (b"AF", "39"),
    (b"AF", "00"),
    (b"CT", "15"),
    (b"DR", "01"),
    (b"IF", "01"),
    (b"NT", "05"),
    (b"PT", "0002"),
    (b"QV", "4D"),
    (b"QW", "01"),
    (b"TA", "01"),
    (b"TA", "03"),
    (b"TI", "E0080148"),
    (b"TI", ""),
    (b"TO", "02"),
]

UNIT_VERSION = b"00030035(C) P+F Ident\r\nIC-KP2-1HB6-V15B\r\n#200874\r\n1831418\r\n08.08.08#\r"
HEAD_VERSION = b"0003102D IQH1-FP-V1\r\n#204623\r\n1831422\r\n05.08.08#\r"
STATE = b"00950031 TO:0 BD:38400 HD1:022 HD2:033 MM:0 TM1:21 TM2:20#\r"


@pytest.mark.parametrize("device", [SERIAL, DIAG])
@pytest.mark.parametrize(("line", "raw"), REQUESTS.items())
def test_a_request_is_framed_and_recognised(device, line, raw):
    protocol = protocol_of(device)
    assert encode(protocol, line) == raw
    for form in (raw, raw[:-2] + b"#\r", raw[:-2] + b"#\r\n"):
        assert protocol.recognise(form).body == raw[:-2]


@pytest.mark.parametrize(("line", "raw", "data", "words"), REPLIES)
def test_a_serial_reply_is_decoded(line, raw, data, words):
    for chunks in splits(raw):
        protocol = protocol_of(SERIAL)
        send(protocol, line)
        [frame] = feed(protocol, chunks)
        assert (frame.role, frame.channel, frame.data) == (Role.REPLY, 1, data)
        assert words in frame.summary


def test_a_stream_run_together():
    stream = h("35 31 66 03  30 31 E0 08 01 48 82 ED 9B AC 48 03  42 31 01 52 C6 03  35 31 66 03")
    for chunks in splits(stream):
        protocol = protocol_of(SERIAL)
        send(protocol, "EF1")
        frames = feed(protocol, chunks)
        assert [(f.status, f.uid) for f in frames] == [
            ("5", None),
            ("0", UID),
            ("B", None),
            ("5", None),
        ]
        assert "82" in frames[2].summary


@pytest.mark.parametrize(
    ("line", "bodies", "data"),
    [
        ("SR1000001", [b"01\0\x08%s\0\4ABCD" % uid for uid in (UID, OTHER)] + [b"F10002"], b"ABCD"),
        ("SF1", [b"01\0\x08%s" % uid for uid in (UID, OTHER)] + [b"F10002"], None),
        ("SF1", [b"01\0\x08%s\0\0" % uid for uid in (UID, OTHER)] + [b"F10002"], None),
        ("IV1", [b"01" + UID, b"01" + OTHER, b"F10002"], UID),
        ("IV1", [b"01" + UID, b"01" + OTHER, b"010002"], UID),
    ],
)
def test_an_answer_for_several_tags(line, bodies, data):
    for chunks in splits(b"".join(map(summed, bodies))):
        protocol = protocol_of(SERIAL)
        send(protocol, line)
        frames = feed(protocol, chunks)
        assert [frame.role for frame in frames] == [Role.PART, Role.PART, Role.REPLY]
        assert [frame.uid for frame in frames] == [UID, OTHER, None]
        assert frames[0].data == data


@pytest.mark.parametrize(
    ("line", "raws", "statuses"),
    [
        ("CT133", [b"00041000#\r"], ["0"]),
        ("CT133", [b"10041000#\r", b"00041000#\r"], ["1", "0"]),
        ("GS", [STATE], ["0"]),
        ("VE", [UNIT_VERSION, HEAD_VERSION], ["0", "0"]),
        ("VE", [UNIT_VERSION, b"60031000#\r"], ["0", "6"]),
    ],
)
def test_a_diagnostic_reply_is_decoded(line, raws, statuses):
    for chunks in splits(b"".join(raws)):
        protocol = protocol_of(DIAG)
        send(protocol, line)
        frames = feed(protocol, chunks)
        assert [(frame.raw, frame.status) for frame in frames] == list(
            zip(raws, statuses, strict=True)
        )
        assert (frames[-1].role, frames[-1].operation) == (Role.REPLY, line[:2])


def test_the_simulator_answers_as_the_manual_does():
    dialogue = [
        (REQUESTS["EF1"], h("35 31 66 03")),
        (summed(b"WP1QRD\0\0"), DONE),
        (REQUESTS["RP1QPT.00.00"], h("30 31 00 04 65 03")),
        (REQUESTS["WP1QPT.00.02.00.02"], DONE),
        (summed(b"RP1QOH\0\0"), h("30 31 00 00 00 93 00 00 00 03 F7 03")),
        (summed(b"RP1QTE\0\0"), summed(h("30 31 20 21"))),
        (REQUESTS["TI108.E0.02.03.04.05.06.07.08"], DONE),
        (b"TI100#\r\n", b"01#\r"),
        (summed(b"WP1QTA\0\1\x0b"), summed(b"41")),
    ]
    requests, replies = zip(*dialogue, strict=True)
    for chunks in (requests, *splits(b"".join(requests))):
        assert answers(simulator(SERIAL), *chunks) == list(replies)


@pytest.mark.parametrize(("name", "value"), PARAMETERS)
def test_each_parameter_example(name, value):
    raw, sim = h(value), simulator(SERIAL)
    line = f"WP1Q{name.decode()}.00" + "".join(f".{byte:02X}" for byte in [len(raw), *raw])
    request = summed(b"WP1Q" + name + len(raw).to_bytes(2) + raw)
    assert encode(protocol_of(SERIAL), line) == request
    assert answers(sim, request, summed(b"RP1Q" + name + b"\0\0")) == [DONE, summed(b"01" + raw)]


def test_the_simulator_reports_a_tag_and_its_signal():
    sim = simulator(SERIAL)
    answers(sim, REQUESTS["EF1"])
    sim.fields[1].place(iso_tag("IQC33", UID.hex()))
    assert answers(sim) == [h("30 31 E0 08 01 48 82 ED 9B AC 48 03")]
    answers(sim, summed(b"WP1QQV\0\1M"), summed(b"WP1QIF\0\1\1"))
    assert answers(sim, summed(b"SF1")) == [
        summed(b"01\0\x08" + UID),
        h("42 31 01 52 C6 03"),
        summed(b"F10001"),
    ]


def test_the_simulator_sets_the_afi_and_fills():
    sim = simulator(SERIAL)
    sim.fields[1].place(iso_tag("IQC33", OTHER.hex()))
    assert answers(sim, REQUESTS["SC100900"], REQUESTS["SG10"]) == [
        DONE,
        summed(b"01" + INFORMATION),
    ]
    sim.fields[1].remove()
    tag = sim.fields[1].place(iso_tag("IQC21", UID.hex()))
    assert answers(sim, REQUESTS["S#100050002Z"]) == [DONE]
    assert tag.user_data[16:32] == b"\0\0\0\0ZZZZZZZZ\0\0\0\0"


def test_the_diagnostic_simulator_answers_as_the_manual_does():
    for chunks in splits(b"CT122#\rCT233#\rTM121#\rGS#\r"):
        replies = answers(simulator(DIAG, "iqh1,iqh1"), *chunks)
        assert replies[:2] == [b"00041000#\r", b"00042000#\r"]
        assert replies[3] == STATE.replace(b"TM2:20", b"TM2:00")
    _, head, no_head = answers(simulator(DIAG, "iqh1,none"), b"VE#\r")
    assert (head[:5], head[8:], no_head) == (HEAD_VERSION[:5], HEAD_VERSION[8:], b"60032000#\r")
