import pytest

from rfidtui.engine.echo import EchoFilter
from tests.support import splits

SENT = b"\x02G1000\r\n"


def filtered(echo, chunks):
    parts = [echo.split(chunk) for chunk in chunks]
    return b"".join(a + c for a, _, c in parts) + echo.release(), b"".join(b for _, b, _ in parts)


@pytest.mark.parametrize("chunks", splits(b"\x020@0\r\n" + SENT + b"\x02Q1\r\n"))
def test_an_echo_behind_a_tag_frame_is_taken_out(chunks):
    echo = EchoFilter()
    echo.expect(SENT)
    assert filtered(echo, chunks) == (b"\x020@0\r\n\x02Q1\r\n", SENT)


@pytest.mark.parametrize("chunks", splits(b"\x02G10\r\n\x02G1"))
def test_bytes_that_only_begin_like_the_echo_are_kept(chunks):
    echo = EchoFilter()
    echo.expect(SENT)
    assert filtered(echo, chunks) == (b"\x02G10\r\n\x02G1", b"")


@pytest.mark.parametrize("chunks", splits(b"01" + SENT + b"#\r"))
def test_on_a_line_without_echo_tag_data_may_equal_the_request(chunks):
    echo = EchoFilter()
    echo.expect(b"VE")
    echo.answered()
    echo.expect(SENT)
    assert filtered(echo, chunks) == (b"01" + SENT + b"#\r", b"")
