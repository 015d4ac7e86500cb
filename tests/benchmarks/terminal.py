"""A program on a real 80x24 pty, and what it costs."""

import fcntl
import os
import pty
import select
import struct
import subprocess
import sys
import termios
import time
from pathlib import Path

BARE_APP = sys.executable, Path(__file__).with_name("bare_app.py")


class Terminal:
    def __init__(self, *command):
        self.recent = b""
        self._screen, inside = pty.openpty()
        fcntl.ioctl(inside, termios.TIOCSWINSZ, struct.pack("HHHH", 24, 80, 0, 0))
        environment = os.environ | {"TERM": "xterm-256color", "LANG": "C.UTF-8"}
        self.process = subprocess.Popen(
            command, stdin=inside, stdout=inside, stderr=inside, env=environment
        )
        os.close(inside)

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self.process.kill()
        self.process.wait()
        os.close(self._screen)

    def type(self, keys):
        os.write(self._screen, keys.encode())

    def read(self, timeout):
        ready, _, _ = select.select([self._screen], [], [], max(timeout, 0))
        output = os.read(self._screen, 1 << 16) if ready else b""
        self.recent = self.recent[-(1 << 17) :] + output
        return output

    def output_during(self, seconds):
        end, output = time.monotonic() + seconds, bytearray()
        while (left := end - time.monotonic()) > 0:
            output += self.read(left)
        return bytes(output)

    def wait_for(self, text, patience=20):
        end, output = time.monotonic() + patience, b""
        while text.encode() not in output:
            assert time.monotonic() < end, f"{text!r} never came"
            output = output[-100:] + self.read(1)

    @property
    def megabytes(self):
        pages = int(Path(f"/proc/{self.process.pid}/statm").read_text().split()[1])
        return pages * os.sysconf("SC_PAGE_SIZE") / 1e6

    @property
    def cpu_seconds(self):
        fields = Path(f"/proc/{self.process.pid}/stat").read_text().rpartition(")")[2].split()
        return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")
