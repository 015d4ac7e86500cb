import pytest
from hypothesis import given
from hypothesis import strategies as st

from rfidtui.chips import em4100

codes = st.binary(min_size=5, max_size=5)


@pytest.mark.parametrize(
    ("frame", "code"), [("FF80608BCBD7BF1C", "010872E77C"), ("FF8C65298C94A940", "1122334455")]
)
def test_recorded_frames(frame, code):
    assert em4100.frame_of(bytes.fromhex(code)) == bytes.fromhex(frame)
    assert em4100.code_of(bytes.fromhex(frame)) == bytes.fromhex(code)


@given(codes)
def test_every_code_comes_back(code):
    assert em4100.code_of(em4100.frame_of(code)) == code


@given(codes, st.integers(0, 63))
def test_one_wrong_bit_gives_no_code(code, bit):
    damaged = int.from_bytes(em4100.frame_of(code)) ^ 1 << bit
    assert em4100.code_of(damaged.to_bytes(8)) is None


@pytest.mark.parametrize("frame", [b"", bytes(8), b"\xff" * 8, bytes.fromhex("FF80608BCBD7BF")])
def test_other_bytes_are_no_frame(frame):
    assert em4100.code_of(frame) is None
