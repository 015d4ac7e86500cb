"""Getting from other threads to the UI's, and back."""

import asyncio
import contextvars
import threading
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from typing import TypeVar

T = TypeVar("T")


def on_ui_thread(callback: Callable[[T], object]) -> Callable[[T], None]:
    """A function that any thread may call, and that never waits."""
    loop, context = asyncio.get_running_loop(), contextvars.copy_context()

    def relay(value: T) -> None:
        with suppress(RuntimeError):  # the app has ended
            loop.call_soon_threadsafe(callback, value, context=context)

    return relay


def in_thread(function: Callable[[], T]) -> "asyncio.Future[T]":
    """Run blocking code in a daemon thread, so that quitting never waits for it."""
    future: Future[T] = Future()

    def work() -> None:
        future.set_running_or_notify_cancel()
        try:
            future.set_result(function())
        except Exception as error:
            future.set_exception(error)

    threading.Thread(target=work, daemon=True).start()
    return asyncio.wrap_future(future)
