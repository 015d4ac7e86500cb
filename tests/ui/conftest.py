import gc

import pytest

gc.set_threshold(20_000)  # as the command has it; collecting is otherwise a good part of a test


@pytest.fixture(autouse=True)
def usual_terminal(monkeypatch):
    """The app picks its theme by the terminal, which must not be the one that runs the tests."""
    monkeypatch.setenv("TERM", "xterm-256color")
    monkeypatch.delenv("NO_COLOR", raising=False)
