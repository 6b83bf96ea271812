"""What happens when the usual port is taken."""

import socket
from urllib.parse import urlsplit

import pytest

from dashboard.server import ports, serving
from tests.support import servers


@pytest.fixture
def start(monkeypatch, capsys):
    """Gives a function that starts as if this port were the usual one, and tells what it did."""
    done = []
    monkeypatch.setattr(serving.webbrowser, "open", lambda address: done.append(address))
    monkeypatch.setattr(serving.waitress, "serve", lambda _, sockets, **__: sockets[0].close())
    for name in ("start_background_work", "start_logging", "_exit_on_sigterm"):
        monkeypatch.setattr(serving, name, lambda: None)

    def started(port, may_reuse):
        for module in (ports, serving):
            monkeypatch.setattr(module, "USUAL_PORT", port)
        serving.serve("127.0.0.1", None, open_browser=False, may_reuse=may_reuse)
        return done, *capsys.readouterr()

    return started


def test_a_running_gridmend_is_opened_or_named(start):
    with servers.serving() as address:
        opened, said, _ = start(urlsplit(address).port, may_reuse=True)
        assert (opened, f"already running at {address}" in said) == ([address], True)
        _, said, warned = start(urlsplit(address).port, may_reuse=False)
        assert "taken by another Gridmend" in warned
        assert address not in said


def test_another_program_is_explained(start):
    with socket.create_server(("127.0.0.1", 0)) as other:
        opened, said, warned = start(other.getsockname()[1], may_reuse=True)
    assert (opened, "Gridmend is at" in said) == ([], True)
    assert "taken by another program" in warned
