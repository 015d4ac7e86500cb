import threading

from rfidtui.engine.feed import BACKLOG, MOST_WAITING, Mailbox
from tests.support import PATIENCE


def test_a_mailbox_rings_once_until_it_is_emptied():
    rings = []
    mailbox = Mailbox(lambda: rings.append(1))
    mailbox([1, 2])
    mailbox([3])
    assert (mailbox.take(), len(rings)) == ([1, 2, 3], 1)
    mailbox([4])
    assert len(rings) == 2


def test_a_stalled_consumer_loses_the_oldest_events_and_is_told():
    mailbox = Mailbox()
    mailbox(range(MOST_WAITING + 5))
    assert (mailbox.take()[0], mailbox.dropped) == (5, 5)


def test_a_patient_mailbox_holds_a_faster_producer_back():
    mailbox, total = Mailbox(patience=PATIENCE), 2 * MOST_WAITING
    batches = [range(start, start + BACKLOG) for start in range(0, total, BACKLOG)]
    threading.Thread(target=lambda: [mailbox(batch) for batch in batches]).start()
    for batch in batches:
        assert mailbox.take(PATIENCE) == list(batch)
    assert mailbox.dropped == 0


def test_a_patient_mailbox_gives_up_on_a_stalled_consumer():
    mailbox = Mailbox(patience=0.001)
    mailbox(range(MOST_WAITING))
    mailbox([1])
    assert mailbox.dropped == 1
