"""The worker thread: it runs jobs in order, and between them keeps the connection alive."""

import math
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import replace
from typing import Any, TypeVar

from rfidtui.core.errors import Cancelled, LinkError, NoReply, RfidError
from rfidtui.core.events import Progress, State, Status
from rfidtui.core.identity import Identity
from rfidtui.core.risk import Risk
from rfidtui.engine.exchange import Exchange
from rfidtui.engine.feed import Feed
from rfidtui.engine.job import Job
from rfidtui.engine.options import Options
from rfidtui.links.link import Link
from rfidtui.readers.device import Device
from rfidtui.readers.driver import Driver
from rfidtui.readers.protocol import Protocol

T = TypeVar("T")

REARM_DELAY = 0.02  # seconds after a job, so that a run of jobs restarts the stream only once
CLOSING_TIME = 0.5  # seconds to leave the reader idle
TIDYING_TIME = 10.0  # seconds instead, for a job that has changed something and must put it right


class Engine:
    """Every public method may be called from any thread, and only `call` and `close` wait."""

    def __init__(
        self, device: Device, open_link: Callable[[], Link], options: Options | None = None
    ) -> None:
        self.device = device
        self.options = options or Options()
        self.feed = Feed()
        self.status = Status(State.CONNECTING)
        self.ready: Future[Identity] = Future()  # the outcome of the first attempt to connect
        self._open_link = open_link
        self._exchange: Exchange | None = None
        self._link: Link | None = None
        self._jobs: deque[Job[Any]] = deque()
        self._lock = threading.Lock()
        self._work = threading.Event()
        self._closing = False
        self._wanted: tuple[int, ...] | None = ()  # channels to watch; None for all heads
        self._rewatch = False
        self._stream_error = ""
        self._retry_at = 0.0
        # A daemon, as opening a port can block for longer than anyone will wait to quit.
        self._thread = threading.Thread(target=self._run, name="rfidtui-engine", daemon=True)

    @property
    def protocol(self) -> Protocol:
        """For `encode` and `recognise` alone, which change no state."""
        return self._exchange.protocol if self._exchange else self.device.protocol(None)

    def start(self) -> None:
        self._thread.start()

    def submit(
        self,
        task: Callable[[Driver], T],
        allow: Risk = Risk.VOLATILE,
        on_progress: Callable[[Progress], None] | None = None,
    ) -> Job[T]:
        """Queue a task. No request of it that is riskier than `allow` will be sent."""
        job = Job(task, allow, on_progress)
        with self._lock:
            if self._closing:
                job.set_exception(self.status.error or Cancelled("The connection is closed."))
            else:
                self._jobs.append(job)
        self._wake()
        return job

    def call(
        self,
        task: Callable[[Driver], T],
        allow: Risk = Risk.VOLATILE,
        on_progress: Callable[[Progress], None] | None = None,
    ) -> T:
        return self.submit(task, allow, on_progress).result()

    def watch(self, channels: Iterable[int] | None = None) -> None:
        """Keep a tag stream on these channels; by default on every head, and with () on none.
        It takes the place of the user's standing commands."""
        self._wanted = None if channels is None else tuple(channels)
        self._rewatch = True
        self._wake()

    def close(self) -> None:
        """Stop the running job, leave the reader idle and free the port."""
        with self._lock:
            self._closing = True
        allowed = CLOSING_TIME
        if exchange := self._exchange:
            job = exchange.job
            if job.changed_something and not job.done():
                allowed = TIDYING_TIME
            exchange.deadline = time.monotonic() + allowed
            job.stop()
        self._wake()
        if self._thread.is_alive():
            self._thread.join(allowed + 0.1)

    def _wake(self) -> None:
        self._work.set()
        if link := self._link:
            link.wake()

    def _run(self) -> None:
        try:
            while not self._closing:
                self._work.clear()
                if self._jobs:
                    self._serve(self._jobs.popleft())
                else:
                    self._attempt(self._idle)
            if self._exchange and self.status.state is State.CONNECTED:
                self._exchange.job = Job(Driver.leave, Risk.VOLATILE)
                with suppress(RfidError):
                    self._exchange.driver.leave()
        finally:
            self._shut()

    def _attempt(self, step: Callable[[], None]) -> None:
        """Run one of the engine's own steps, which may only read, and note a loss of contact."""
        if self._exchange:
            self._exchange.job = Job(lambda driver: None, Risk.READ)
        try:
            step()
        except Cancelled:
            pass
        except RfidError as error:
            self._lost(error)
        except Exception as error:  # the thread must outlive a frame that no driver foresaw
            self._lost(RfidError(f"Internal error: {error!r}.", "Please report it."))

    def _serve(self, job: Job[Any]) -> None:
        if self.status.state is not State.CONNECTED:
            self._attempt(self._connect)
        if not job.set_running_or_notify_cancel():
            return
        exchange = self._exchange
        if exchange is None or self.status.state is not State.CONNECTED:
            job.set_exception(self.status.error or Cancelled())
            return
        exchange.job = job
        exchange.transceiver.routine = False
        try:
            if job.take_stop() or self._closing:
                raise Cancelled
            result = job.task(exchange.driver)
        except Exception as error:
            if isinstance(error, LinkError):
                self._lost(error)
            self._after_job(exchange)
            job.set_exception(error)
        else:
            self._after_job(exchange)
            job.set_result(result)

    def _after_job(self, exchange: Exchange) -> None:
        exchange.watch_due = time.monotonic() + REARM_DELAY
        self._report(exchange)

    def _idle(self) -> None:
        exchange, now = self._exchange, time.monotonic()
        if self.status.state is State.CONNECTED and exchange:
            self._tend(exchange)
        elif now >= self._retry_at:
            self._connect()
        elif exchange and self._link:
            exchange.transceiver.receive(self._retry_at - now)
        else:
            self._work.wait(self._retry_at - now)

    def _connect(self) -> None:
        if self._link is None:
            self._link = self._open_link()
            if self._exchange:
                self._exchange.attach(self._link)
            else:
                self._exchange = Exchange(self.device, self._link, self.feed, self.options)
        assert self._exchange
        if self._closing:
            return
        self._exchange.transceiver.routine = self.ready.done()
        self._exchange.driver.identity = identity = self._exchange.driver.identify()
        self._exchange.watch_due = 0.0
        shared = self.device.shared or self._link.mapped
        self._publish(
            replace(
                self.status, state=State.CONNECTED, identity=identity, shared=shared, error=None
            )
        )
        self._report(self._exchange)
        if not self.ready.done():
            self.ready.set_result(identity)

    def _tend(self, exchange: Exchange) -> None:
        """Keep the stream running and the reader's pulse felt, or else wait for a frame."""
        driver, transceiver, now = exchange.driver, exchange.transceiver, time.monotonic()
        transceiver.routine = True
        channels = self._channels(driver)
        watch_due = exchange.watch_due if channels else math.inf
        ping_due = transceiver.last_good + self.options.heartbeat
        if self._rewatch:
            self._rewatch, transceiver.routine = False, False
            exchange.job.allow = Risk.VOLATILE  # ending a standing command may take that
            driver.stop_watching()
            exchange.tags.forget()
            exchange.watch_due = 0.0
        elif now >= watch_due:
            self._keep_watching(exchange, channels)
        elif now >= ping_due:
            driver.ping()
            transceiver.last_good = time.monotonic()
        else:
            transceiver.receive(min(watch_due, ping_due) - now)
        self._report(exchange)

    def _keep_watching(self, exchange: Exchange, channels: tuple[int, ...]) -> None:
        exchange.watch_due = math.inf
        try:
            exchange.watch_soon(exchange.driver.keep_watching(channels))
            self._stream_error = ""
        except (NoReply, LinkError, Cancelled):
            raise
        except RfidError as error:
            if error.message != self._stream_error:
                exchange.notice(error.message, error.remedy, warning=True)
            self._stream_error = error.message
            exchange.watch_soon(self.options.retry)

    def _channels(self, driver: Driver) -> tuple[int, ...]:
        return driver.identity.channels if self._wanted is None else self._wanted

    def _report(self, exchange: Exchange) -> None:
        driver, status = exchange.driver, self.status
        facts = driver.identity, exchange.baud, self._channels(driver), driver.standing()
        if facts != (status.identity, status.baud, status.watching, status.standing):
            identity, baud, watching, standing = facts
            self._publish(
                replace(status, identity=identity, baud=baud, watching=watching, standing=standing)
            )
        self.feed.flush()

    def _lost(self, error: RfidError) -> None:
        self._retry_at = time.monotonic() + self.options.retry
        state = State.NOT_ANSWERING
        if isinstance(error, LinkError) or self._link is None:
            state = State.UNPLUGGED
            self._close_link()
            if self._exchange is None:  # a port that never opened is wrong, not unplugged
                state, self._closing = State.CLOSED, True
        if (state, str(error)) != (self.status.state, str(self.status.error)):
            self._publish(replace(self.status, state=state, error=error))
        self.feed.flush()
        if not self.ready.done():
            self.ready.set_exception(error)

    def _publish(self, status: Status) -> None:
        self.status = status
        self.feed.add(status)

    def _close_link(self) -> None:
        link, self._link = self._link, None
        if link:
            link.close()

    def _shut(self) -> None:
        self._close_link()
        with self._lock:
            self._closing = True
        error = self.status.error or Cancelled("The connection is closed.")
        waiting: list[Future[Any]] = [*self._jobs, self.ready]
        for future in waiting:
            if not future.done():
                future.set_exception(error)
        if self.status.state is not State.CLOSED:
            self._publish(replace(self.status, state=State.CLOSED, watching=(), standing=()))
        self.feed.flush()
