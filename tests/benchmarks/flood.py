"""A simulated IDENTControl on a pty, whose tag stream a benchmark writes itself."""

import os
import pty
import select
import threading
import time
import tty

from rfidtui.readers.registry import find_device
from rfidtui.sim.wire import Wire
from tests.streams import serial_tag, uid

NO_TAG = bytes.fromhex("35 31 66 03")


def tag_frames(numbers):
    return b"".join(serial_tag(uid(number)) for number in numbers)


class Flood:
    def __init__(self):
        self._reader, self._port = pty.openpty()
        tty.setraw(self._port)
        self.args = os.ttyname(self._port), "-d", "identcontrol"
        self.armed = threading.Event()  # the host has started its stream
        self._wire = Wire(find_device("identcontrol").simulator("iqh3"))
        self._lock = threading.Lock()
        self._open = True
        self._thread = threading.Thread(target=self._answer)

    def __enter__(self):
        self._thread.start()
        return self

    def __exit__(self, *exception):
        self._open = False
        self._thread.join()
        os.close(self._reader)
        os.close(self._port)

    def send(self, data):
        """Waits while the pty is full."""
        with self._lock:
            while data:
                data = data[os.write(self._reader, data) :]

    def send_paced(self, bursts, each_second):
        start = time.monotonic()
        for index, burst in enumerate(bursts):
            time.sleep(max(start + index / each_second - time.monotonic(), 0))
            self.send(burst)

    def _answer(self):
        while self._open:
            if select.select([self._reader], [], [], 0.1)[0]:
                request = os.read(self._reader, 4096)
                self._wire.write(request)
                self.send(self._wire.read(0))
                if b"EF1" in request:
                    self.armed.set()
