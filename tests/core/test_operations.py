import pytest

from rfidtui.core.errors import InputError
from rfidtui.core.frames import Frame, Role
from rfidtui.core.operations import Operation, OperationTable, unescape
from rfidtui.core.params import Data, Letters, Number
from rfidtui.core.risk import Risk

CHANNEL = Number("channel", "", 1, low=1, high=4)
WRITE = (
    CHANNEL,
    Number("address", "", 4),
    Number("count", "", derive=lambda args: len(args["data"]) // 4, low=1, high=32),
    Data("data", "", lambda args: 4 * args["count"], raw=True),
)
PASSWORD = (CHANNEL, Data("password", "", 4, raw=True))
PARAMETER = (Letters("name", "", 2), Data("value", "", raw=True, prefix=2))
TABLE = OperationTable(
    [
        Operation("SW", "write words", Risk.STORED, WRITE),
        Operation("PS", "set password", Risk.VOLATILE, PASSWORD, secret=lambda args: True),
        Operation("WP", "write parameter", Risk.STORED, PARAMETER),
    ]
)


def test_a_line_in_lower_case_keeps_its_raw_data():
    request = TABLE.parse(unescape("sw1000a01ab.03.2E"))
    assert request.args == {"channel": 1, "address": 10, "count": 1, "data": b"ab\x03."}
    assert request.body == b"SW1000A01ab\x03."
    assert TABLE.parse(unescape(request.text)).args == request.args


def test_a_count_is_derived_from_the_data():
    assert TABLE["SW"].build(channel=2, address=0, data=b"12345678").body == b"SW200000212345678"


@pytest.mark.parametrize(
    ("line", "complaint"),
    [
        ("SW5000001abcd", "<channel> cannot be 5"),
        ("SW100", "<address> needs 4 hex digits"),
        ("SW1000002abcd", "<data> has 4 bytes"),
        ("SW1000001abcde", "1 character too long"),
        ("WPPT.00.02.00", "length bytes"),
        ("SX1", "Did you mean"),
        ("SW1000001ab.z", "stray dot"),
        ("SW1000001abcé", "not plain ASCII"),
    ],
)
def test_a_malformed_line_says_what_is_wrong(line, complaint):
    with pytest.raises(InputError, match=complaint):
        TABLE.parse(unescape(line))


def test_only_exact_bytes_are_recognised():
    assert TABLE.recognise(b"WPPT\x00\x01\x05").args["value"] == b"\x05"
    assert TABLE.recognise(b"WP PT\x00\x01\x05") is None


def test_a_password_is_in_no_description():
    request = TABLE.parse(b"PS1\xca\xfe\xba\xbe")
    described = [request.text, request.summary, repr(request), repr(request.spans(0))]
    assert not [text for text in described if "CA" in text.upper()]
    frame = Frame(Role.REQUEST, request.body + b"\x14\x03", "", "PS", secret=True).masked()
    assert frame.hex == "50 53 ** ** ** ** ** ** **"
    assert frame.masked() == frame
