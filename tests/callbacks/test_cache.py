import errno
import os

import pytest

from callbacks.services import cache
from callbacks.services.cache import is_kept, recall, remember
from callbacks.services.config import current_site
from callbacks.services.redis_link import redis_link
from gridmend import InputError
from tests.support.servers import free_port, redis_server


@pytest.fixture
def site(tmp_path, monkeypatch):
    """Gives a function that sets the site up afresh."""

    def set_up(**settings):
        for name, value in {"cache": tmp_path, "max_cache_mb": 0.1, **settings}.items():
            monkeypatch.setenv(f"GRIDMEND_{name.upper()}", str(value))
        for made in (current_site, redis_link, cache._results):
            made.cache_clear()

    yield set_up
    set_up()


def assert_the_oldest_make_room():
    for key in "abcde":
        remember(key, os.urandom(30_000))
    assert [key for key in "abcde" if is_kept(key)] == ["c", "d", "e"]
    with pytest.raises(InputError, match=r"larger than the site's cache of 0\.1 MB"):
        remember("f", os.urandom(100_001))


def test_a_folder_stays_under_its_cap(site, tmp_path):
    site()
    assert_the_oldest_make_room()
    assert sum(file.stat().st_size for file in tmp_path.glob("results/*")) <= 100_000


def test_redis_stays_under_its_cap(site):
    with redis_server(free_port()) as url:
        site(redis_url=url)
        assert_the_oldest_make_room()
        redis_link().client.close()


def test_a_full_disk_is_named(site, monkeypatch):
    def full(**_):
        raise OSError(errno.ENOSPC, "No space left on device")

    site()
    monkeypatch.setattr(cache, "TemporaryFile", full)
    with pytest.raises(InputError, match=r"cache folder \(No space left on device\)"):
        remember("a", 1)
    assert recall("a") is None
