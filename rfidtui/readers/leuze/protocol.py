"""The wire form: which telegram answers which request."""

from rfidtui.core.errors import ReaderError
from rfidtui.core.frames import Frame, Role
from rfidtui.core.operations import Request
from rfidtui.readers.console import UNCLASSIFIED
from rfidtui.readers.leuze import replies
from rfidtui.readers.leuze.explain import bad_frame, explain, reply_frame
from rfidtui.readers.leuze.framing import Piece, Splitter, unwrap, wrap
from rfidtui.readers.leuze.operations import EVERYTHING, OPERATIONS
from rfidtui.readers.leuze.replies import NOTHING_READ, READY, Kind, Reply
from rfidtui.readers.leuze.tag_types import TYPES
from rfidtui.readers.protocol import Patience, Protocol

_PLAIN = Patience(1.5)
_NOTHING_DUE = Patience(0.03, optional=True)  # for the end of a trigger that has had its answer
_PATIENCE = {
    "I": Patience(0.4, settle=0.4, optional=True),  # silence may be how it says "no tag"
    "+": Patience(1.5, settle=1.5, optional=True),
    "-": Patience(0.4, optional=True),
    "A": Patience(0.05, optional=True),
    "N": Patience(1.5, settle=1.0),  # a block takes about 50 ms
    "W": Patience(2.0, settle=1.0),
    "M": Patience(3.5, settle=2.0),
    "H": Patience(1.5, settle=0.5),  # S may follow the Q2
    "R": Patience(2.0, settle=2.0),
    UNCLASSIFIED: Patience(1.0, settle=0.5, optional=True),
}

# The codes beside a refusal that end a command's answer, and those after which more may come.
_ENDS = {
    "I": (NOTHING_READ,),
    "+": (NOTHING_READ, "Q5"),
    "-": (NOTHING_READ, "Q2"),
    "W": ("Q4", "Q5"),
    "C": ("Q1", "Q2"),
    "F": ("Q1", "Q2"),
    "A": ("Q1", "Q2"),
    "H": (READY,),
    "R": (READY,),
}
# A hardware trigger sends 18h too, so a tag command waits on for its real answer.
_BEGINS = {"H": ("Q2",), "R": ("Q2",)} | dict.fromkeys("NMW", (NOTHING_READ,))
_ABOUT_THE_FRAME = ("E01", "E04", "E08")  # any other refusal before a version is a late one


class LeuzeProtocol(Protocol):
    pause = 0.15
    gap = 0.2

    def __init__(self) -> None:
        super().__init__(OPERATIONS)
        self.block_size = 4  # as the reader is set
        self._splitter = Splitter()
        self._received = 0  # data bytes of a split answer
        self._missed: Request | None = None  # got no answer in time
        self._trigger_answered = False

    def encode(self, request: Request) -> bytes:
        return wrap(request.body)

    def recognise(self, raw: bytes) -> Request | None:
        text = unwrap(raw)
        return OPERATIONS.recognise(text) if text else None

    def patience(self, request: Request) -> Patience:
        if request.code == "-" and self._trigger_answered:
            return _NOTHING_DUE
        return _PATIENCE.get(request.code, _PLAIN)

    def sending(self, request: Request, raw: bytes) -> None:
        super().sending(request, raw)
        self._received = 0
        self._trigger_answered &= request.code != "+"

    def give_up(self) -> None:
        self._missed = self.pending or self._missed
        super().give_up()

    @property
    def holding(self) -> bool:
        return bool(self._splitter.held)

    def feed(self, data: bytes) -> list[Frame]:
        return [self._frame(piece) for piece in self._splitter.feed(data)]

    def silence(self) -> list[Frame]:
        return [bad_frame(raw) for raw, _ in self._splitter.flush()]

    def explain(self, raw: bytes, reply: bool) -> list[Frame]:
        return explain(raw, reply)

    def _frame(self, piece: Piece) -> Frame:
        raw, text = piece
        if not text:
            return bad_frame(raw) if text is None else Frame(Role.UNASKED, raw, "end of line")
        request = self.pending
        reply = replies.parse(text)
        if request and request.code == "M" and (reply is None or self._received):
            reply = replies.parse(text, whole=True) or reply
        if reply is None:
            if echoed := OPERATIONS.recognise(text):
                return Frame(Role.ECHO, raw, "echo of a request", echoed.code)
            return bad_frame(raw)
        if request and request.code == "N":
            reply = _without_serial(reply, request)
        if request and (role := self._role(request, reply)):
            return self._answer(role, raw, reply, request)
        return reply_frame(self._unanswering(reply), raw, reply)

    def _answer(self, role: Role, raw: bytes, reply: Reply, request: Request) -> Frame:
        self._received += len(reply.data or b"")
        self._trigger_answered |= request.code == "+"
        if role is Role.REPLY:
            self.pending = self._missed = None
        error: ReaderError | None = None
        if request.code == "I" and reply.status == "Q0":
            reply = reply._replace(summary="Q0: no tag is in the field")
        elif reply.refused or (reply.status == NOTHING_READ and role is Role.PART):
            error = replies.refusal(reply, request.code)
        return reply_frame(role, raw, reply)._replace(operation=request.code, error=error)

    def _unanswering(self, reply: Reply) -> Role:
        """What a trigger sends is unasked, unless the last request is still owed just that."""
        kind, missed = reply.kind, self._missed
        if kind is Kind.SERIALS or reply.status in (NOTHING_READ, READY):
            return Role.UNASKED
        if kind is Kind.BLOCKS or kind is Kind.WHOLE or reply.status == "Q5":
            owed = missed and missed.code in ("N", "M", "W") and self._role(missed, reply)
            return Role.LATE if owed else Role.UNASKED
        return Role.LATE

    def _role(self, request: Request, reply: Reply) -> Role | None:
        code = request.code
        if code != UNCLASSIFIED and reply.kind is Kind.CODE:
            if reply.refused and (code != "V" or reply.status in _ABOUT_THE_FRAME):
                return Role.REPLY
            if reply.status in _BEGINS.get(code, ()):
                return Role.PART
            return Role.REPLY if reply.status in _ENDS.get(code, ()) else None
        if code == UNCLASSIFIED or self._carries_answer(request, reply):
            return Role.PART if reply.more else Role.REPLY
        return None

    def _carries_answer(self, request: Request, reply: Reply) -> bool:
        args = request.args
        match request.code, reply.kind:
            case ("V", Kind.VERSION) | ("I" | "+", Kind.SERIALS) | ("+", Kind.BLOCKS | Kind.WHOLE):
                return True
            case "G", Kind.CONFIG:  # the manual prints every reply as G00
                whole = args["count"] == EVERYTHING
                sized = whole or len(reply.data or b"") <= args["count"]
                return sized and reply.start in (args["address"], 0)
            case "M", Kind.WHOLE:
                return bool(reply.tag_type == args["type"])
            case "N", Kind.BLOCKS:
                return self._fits(request, reply)
        return False

    def _fits(self, request: Request, reply: Reply) -> bool:
        """Whether these are the blocks that N asked for, and not those of a hardware trigger."""
        args, size = request.args, self._received + len(reply.data or b"")
        if reply.tag_type != args["type"] or (reply.start != args["block"] and not self._received):
            return False
        sizes = _answer_sizes(request, self.block_size)
        return size < max(sizes) if reply.more else size in sizes


def _answer_sizes(request: Request, set_size: int) -> set[int]:
    """The manual does not say whether the chip's block size prevails, or the one that is set."""
    own_size = TYPES[request.args["type"]].chip.block_size
    return {request.args["count"] * size for size in (own_size, set_size)}


def _without_serial(reply: Reply, request: Request) -> Reply:
    """A reader might repeat the serial number that it was given before the data."""
    serial, data = request.args["serial"], reply.data or b""
    rest = data.removeprefix(serial)
    own_size = TYPES[request.args["type"]].chip.block_size
    if reply.kind is Kind.BLOCKS and len(rest) == request.args["count"] * own_size:
        return reply._replace(data=rest)
    return reply
