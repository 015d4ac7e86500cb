import pytest

from rfidtui.core.errors import InputError
from rfidtui.sim.field import TagField
from rfidtui.sim.orders import obey
from rfidtui.sim.tags import Ipc03Tag
from rfidtui.sim.wire import Wire
from tests.support import Script


@pytest.fixture
def wire():
    reader = Script({}, 9600)
    reader.fields = {n: TagField([Ipc03Tag(bytes([0, 0, 0, n]))]) for n in (1, 2)}
    return Wire(reader)


def test_tags_move_on_one_head_or_on_all(wire):
    assert obey(wire, "place") == "channel 1: 00000001; channel 2: 00000002"
    assert obey(wire, " Remove 2\r\n") == "channel 2: no tag"
    assert obey(wire, "run 2") == "channel 2: tags pass"
    assert [(len(f.tags), f.passing) for f in wire.simulator.fields.values()] == [
        (1, False),
        (0, True),
    ]


def test_faults_go_on_and_off(wire):
    obey(wire, "fault noise")
    obey(wire, "fault echo on")
    obey(wire, "fault noise off")
    assert wire.faults == {"echo"}


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("plcae", "Did you mean place"),
        ("place 3", "with a head: 1, 2"),
        ("place 1 2", "no order"),
        ("fault noise maybe", "no order"),
        ("fault fire", "no fault 'fire'"),
        ("fault restart off", "cannot be switched off"),
    ],
)
def test_a_bad_line_changes_nothing(wire, line, expected):
    with pytest.raises(InputError, match=expected):
        obey(wire, line)
    assert not wire.faults
    assert not any(field.tags for field in wire.simulator.fields.values())
