from hypothesis import given
from hypothesis import strategies as st

from rfidtui.chips.hitag import HITAG1
from rfidtui.core.identity import Tag
from rfidtui.jobs.differences import difference_rows
from rfidtui.jobs.memory import Snapshot
from rfidtui.jobs.memory_draft import Draft

SIZE = HITAG1.user_size
STEPS = st.lists(st.dictionaries(st.integers(0, 20), st.integers(0, 2), min_size=1), max_size=8)


def draft():
    """Zeros, but for bytes 4 to 7, which could not be read."""
    blocks = {block: bytes(4) for block in HITAG1.user_blocks if block != 17}
    return Draft(Snapshot(Tag(1, b"abcd"), HITAG1, blocks))


@given(STEPS)
def test_wishes_hold_just_what_differs_and_each_step_can_be_undone(steps):
    edited = draft()
    states = [dict(edited.content)]
    for step in steps:
        edited.put(step)
        states.append(states[-1] | step)
    wished = {a: b for at, data in edited.wishes().items() for a, b in enumerate(data, at)}
    assert wished == dict(states[-1].items() - states[0].items())
    for state in reversed(states):
        assert edited.content == state
        edited.undo()


def test_shelved_edits_return_once_and_to_their_own_tag():
    edited, again, later = draft(), draft(), draft()
    other = Draft(Snapshot(Tag(1, b"wxyz"), HITAG1, {}))
    edited.fill(SIZE - 3, SIZE - 1, b"ab")
    edited.shelve()
    for each in (other, again, later):
        each.unshelve()
    assert again.wishes() == {SIZE - 3: b"aba"}
    assert other.edits == later.edits == {}


def test_a_long_list_of_differences_says_what_it_leaves_out():
    old, new = dict.fromkeys(range(40), 0), dict(enumerate(b"\0A\0" + b"\xff" * 99))
    assert [" ".join(row.split()) for row in difference_rows(old, new, 1)] == [
        '1: 00 -> 41 "A"',
        "and 37 more bytes, up to address 39",
    ]
