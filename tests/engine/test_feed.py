from rfidtui.engine.feed import MOST_WAITING, Mailbox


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
