"""One master's requests on a PROFIBUS line, each sent and answered before the next."""

import time
from dataclasses import dataclass

from pyprofibus.dp import DpTelegram
from pyprofibus.dp import DpTelegram_SetPrm_Req as SetPrm
from pyprofibus.dp import DpTelegram_SlaveDiag_Con as Diag
from pyprofibus.fdl import FdlTelegram as Fdl
from pyprofibus.fdl import FdlTelegram_var

from rfidtui.core.errors import LinkError, ReaderError
from rfidtui.links.link import Link
from rfidtui.links.profibus.options import Place
from rfidtui.sim.fdl import BITS_PER_BYTE, NO_MASTER, Cutter, Telegram

TRIES = 3
SLOT_TIME = 0.4  # seconds for an answer; long, as USB adapters and PCs are slow
LONGEST_TELEGRAM = 255  # bytes
IDLE_BITS = 33  # of silence before each request
LISTENING_TIME = 0.06  # seconds, twice, in which a master would have passed its token


@dataclass(frozen=True, slots=True)
class Diagnosis:
    """A station's answer to Slave_Diag: six standard bytes, then the device's own."""

    raw: bytes

    @property
    def master(self) -> int | None:
        """The master that has locked the station."""
        return None if self.raw[3] == NO_MASTER else self.raw[3]

    @property
    def ident(self) -> int:
        return int.from_bytes(self.raw[4:6])

    @property
    def device(self) -> bytes:
        return self.raw[6:]

    @property
    def config_refused(self) -> bool:
        return bool(self.raw[0] & Diag.B0_CFGFLT)

    @property
    def parameters_refused(self) -> bool:
        return bool(self.raw[0] & (Diag.B0_PRMFLT | Diag.B0_NOSUPP))

    @property
    def state(self) -> str:
        if self.config_refused or self.parameters_refused:
            return f"refused its last {'configuration' if self.config_refused else 'parameters'}"
        if self.raw[1] & Diag.B1_PRMREQ:
            return "waiting for a master"
        return "not ready" if self.raw[0] & Diag.B0_STANORDY else "exchanging data"


def diagnosis_in(reply: Telegram) -> Diagnosis | None:
    is_one = DpTelegram.extractSAP(reply.sae) == DpTelegram.DSAP_SLAVE_DIAG and len(reply.du) >= 6
    return Diagnosis(bytes(reply.du)) if is_one else None


class Bus:
    def __init__(self, line: Link, place: Place) -> None:
        self.place = place
        self._line = line
        self._stopped = False

    def require_silence(self) -> None:
        """We pass no token, so our first request would collide with another master's."""
        if all(self._overhear(LISTENING_TIME) for _ in range(2)):
            raise LinkError(
                "There is traffic on this line: another master is running, or it is no PROFIBUS. "
                "Nothing was sent.",
                "Connect the station alone to this adapter. No other master may be on the bus.",
            )

    def transact(self, request: Telegram, tries: int = TRIES) -> Telegram | None:
        """The station's answer. A repeat is safe: the frame count bit marks it as one."""
        raw = bytes(request.getRawData())
        for attempt in range(tries):
            self._overhear(IDLE_BITS / self.place.baud)
            self._line.write(raw)
            if reply := self._await(request.da, len(raw)):
                if attempt:  # that may have been the late answer, with another to come
                    self._overhear(SLOT_TIME / 2)
                return reply
            if self._stopped:
                break
        return None

    def stop(self) -> None:
        """From now on wait for no answer. May be called from any thread."""
        self._stopped = True
        self._line.wake()

    def close(self) -> None:
        self._line.close()

    def diagnose(self, station: int, tries: int = TRIES) -> Diagnosis | None:
        reply = self._ask(station, DpTelegram.DSAP_SLAVE_DIAG, tries=tries)
        return diagnosis_in(reply) if reply else None

    def require_station(self) -> Diagnosis:
        if diagnosis := self.diagnose(self.place.station):
            return diagnosis
        raise LinkError(
            f"PROFIBUS station {self.place.station} does not answer at {self.place.baud} baud.",
            "Check its power, the wires A and B, the terminators, and station= against the address "
            "switches, which are in hex. Some USB adapters are too slow.",
        )

    def get_config(self) -> bytes:
        reply = self._ask(self.place.station, DpTelegram.DSAP_GET_CFG)
        if not (reply and reply.du):
            raise ReaderError(
                f"Station {self.place.station} does not tell its configuration.",
                "Take it from the GSD file.",
            )
        return bytes(reply.du)

    def set_address(self, new: int, ident: int) -> None:
        """Sent once. Its acknowledgement proves nothing: ask at the new address."""
        data = bytes([new]) + ident.to_bytes(2) + b"\0"  # 0: it may be changed again
        self._ask(self.place.station, DpTelegram.DSAP_SET_SLAVE_ADR, data, tries=1)

    def unlock(self, ident: int, parameters: bytes) -> None:
        """Hand the station back, so that it need not wait for its watchdog."""
        data = bytes([SetPrm.STA_UNLOCK, 1, 1, 0]) + ident.to_bytes(2) + b"\0" + parameters
        self._ask(self.place.station, DpTelegram.DSAP_SET_PRM, data, tries=1)

    def _ask(self, station: int, service: int, data: bytes = b"", tries: int = TRIES) -> Telegram:
        function = Fdl.FC_REQ | Fdl.FC_SRD_HI | Fdl.FC_FCB  # the first request of a new count
        saps = bytes([service]), bytes([DpTelegram.SSAP_MS0])
        request = FdlTelegram_var(station, self.place.master, function, *saps, data)
        return self.transact(request, tries)

    def _await(self, station: int, sent: int) -> Telegram | None:
        byte_time = BITS_PER_BYTE / self.place.baud
        end = time.monotonic() + sent * byte_time + SLOT_TIME
        longest, cutter = end + LONGEST_TELEGRAM * byte_time, Cutter()
        while not self._stopped and (left := end - time.monotonic()) > 0:
            data = self._line.read(left)
            end = min(end + len(data) * byte_time, longest)
            for reply in cutter.feed(data):  # an adapter's echo of the request is neither of these
                ours = (reply.sa, reply.da) == (station, self.place.master)
                if reply.sd == Fdl.SC or (ours and reply.fc is not None):
                    return reply
        return None

    def _overhear(self, seconds: float) -> bool:
        """Whether anything came in that time. It answers no request of ours."""
        heard, end = False, time.monotonic() + seconds
        while (left := end - time.monotonic()) > 0:
            heard |= bool(self._line.read(left))
        return heard
