from rfidtui.sim.field import DWELL, GAP, TagField
from rfidtui.sim.tags import Ipc03Tag

FIRST, SECOND = Ipc03Tag(b"\0\0\0\1"), Ipc03Tag(b"\0\0\0\2")


def test_it_starts_empty_and_still():
    field = TagField([FIRST])
    field.tick(100)
    assert field.tags == ()


def test_the_conveyor_carries_the_stock_past_in_turn_with_gaps():
    field = TagField([FIRST, SECOND])
    field.run()
    seen = []
    for now in (0, DWELL - 0.1, DWELL, DWELL + GAP - 0.1, DWELL + GAP, 100, 200):
        field.tick(now)
        seen.append(field.tags)
    assert seen == [(FIRST,), (FIRST,), (), (), (SECOND,), (), (FIRST,)]


def test_holding_keeps_the_tag_that_is_there_or_places_one():
    field = TagField([FIRST, SECOND])
    field.run()
    for now in (0, 100):
        field.hold()
        field.tick(now)
        assert field.tags == (FIRST,)


def test_placing_and_removing_stop_the_conveyor():
    field = TagField([FIRST, SECOND])
    field.run()
    assert [field.place(), field.place(), field.place(FIRST)] == [FIRST, SECOND, FIRST]
    field.tick(100)
    assert field.tags == (FIRST, SECOND)
    field.remove(FIRST)
    assert field.tags == (SECOND,)
    field.run()
    field.remove()
    field.tick(200)
    assert field.tags == ()


def test_nothing_passes_without_a_stock():
    field = TagField([])
    field.run()
    field.tick(1)
    assert field.tags == ()
