"""Runs the dashboard as its users do: processes of their own, on loopback."""

import os
import re
import shutil
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil

from gridmend.runtime.folders import cache_folder

PROJECT = Path(__file__).parents[2]
COMMAND = (sys.executable, "-m", "dashboard")


def environment(**settings):
    return os.environ | {f"GRIDMEND_{name.upper()}": str(value) for name, value in settings.items()}


def new_cache(folder):
    """A cache of its own with the kernels in it, since compiling them takes a minute."""
    shutil.copytree(cache_folder() / "kernels", folder / "kernels")
    return folder


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


@contextmanager
def running(*command, **options):
    """Ends the process afterwards, and all that it started."""
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, **options) as process:
        try:
            yield process
        finally:
            with suppress(psutil.NoSuchProcess):
                for child in psutil.Process(process.pid).children(recursive=True):
                    with suppress(psutil.NoSuchProcess):
                        child.kill()
            process.kill()


@contextmanager
def server(*arguments, command=COMMAND, port=0, **options):
    """Gives the address and the process."""
    with running(*command, "--no-browser", "--port", str(port), *arguments, **options) as process:
        yield re.search(r"http://\S+", process.stdout.readline())[0], psutil.Process(process.pid)


@contextmanager
def serving(*arguments, **options):
    """Gives the address."""
    with server(*arguments, **options) as (address, _):
        yield address


@contextmanager
def redis_server(port):
    with running(
        "redis-server", "--bind", "127.0.0.1", "--port", str(port), "--save", ""
    ) as process:
        assert any("Ready to accept" in line for line in process.stdout)
        yield f"redis://127.0.0.1:{port}/0"


@contextmanager
def wsgi_server(**options):
    """The WSGI entry point under a server's own command. Gives the address."""
    place = ("127.0.0.1", free_port())
    command = ("-m", "waitress", "--listen={}:{}".format(*place), "dashboard.wsgi:application")
    with running(sys.executable, *command, **options) as process:
        while process.poll() is None:
            with suppress(OSError), socket.create_connection(place):
                break
            time.sleep(0.1)
        yield "http://{}:{}/".format(*place)
