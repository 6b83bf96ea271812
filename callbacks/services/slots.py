"""Caps the jobs that run at once, over all the site's processes."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from math import inf
from typing import Any

import diskcache

from callbacks.services.cache import redis_client
from callbacks.services.config import current_site
from gridmend import InputError

LEASE_SECONDS = 3
"""A job that is killed cannot give its slot back, so a slot lapses unless it is renewed."""
PATIENCE_SECONDS = 6


class Slot:
    def __init__(self) -> None:
        self._site, self._name = current_site(), ""
        self._is_capped = self._site.caps.jobs != inf
        if self._is_capped:
            folder = self._site.cache_folder / "slots"
            self._store: Any = (
                redis_client() if self._site.redis_url else diskcache.Cache(str(folder))
            )

    def _take(self, name: str) -> bool:
        if self._site.redis_url:
            return bool(self._store.set(name, 1, nx=True, ex=LEASE_SECONDS))
        return bool(self._store.add(name, 1, expire=LEASE_SECONDS))

    def renew(self) -> None:
        if name := self._name:
            (self._store.expire if self._site.redis_url else self._store.touch)(name, LEASE_SECONDS)

    @contextmanager
    def held(self) -> Iterator[None]:
        give_up = time.monotonic() + PATIENCE_SECONDS
        while self._is_capped and not self._name:
            names = (f"gridmend:slot{number}" for number in range(int(self._site.caps.jobs)))
            self._name = next(filter(self._take, names), "")
            if not self._name and time.monotonic() > give_up:
                raise InputError(
                    "The site is running as many calculations as it can. Try again soon."
                )
            time.sleep(0.3 * (not self._name))
        try:
            yield
        finally:
            name, self._name = self._name, ""
            if name:
                self._store.delete(name)
