from concurrent.futures import ThreadPoolExecutor
from threading import Event

import pytest

from cwdcore.cache import ByteCache, cached_property

MB = 1 << 20


def test_a_value_is_made_once():
    cache, made = ByteCache(MB, len), []
    for _ in range(3):
        assert cache.get("key", lambda: made.append(1) or b"value") == b"value"
    assert made == [1]


def test_the_least_recently_used_goes_first():
    cache = ByteCache(int(2.5 * MB), len)
    for key in "abac":
        cache.get(key, lambda: bytes(MB))
    assert [key in cache for key in "abc"] == [True, False, True]


def test_an_oversized_value_is_returned_but_evicts_nothing():
    cache = ByteCache(MB, len)
    cache.get("small", lambda: b"x")
    assert len(cache.get("large", lambda: bytes(2 * MB))) == 2 * MB
    assert "small" in cache
    assert "large" not in cache


def test_a_failure_is_not_kept():
    cache = ByteCache(MB, len)
    with pytest.raises(ZeroDivisionError):
        cache.get("key", lambda: 1 / 0)
    assert cache.get("key", lambda: b"good") == b"good"


def test_tiny_values_from_many_threads_stay_within_the_limit():
    cache = ByteCache(50_000, len)
    keys = [str(i % 97) for i in range(2000)]
    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(lambda key: cache.get(key, lambda: key), keys)) == keys
    assert 0 < cache.used <= cache.limit
    assert sum(key in cache for key in set(keys)) < 30


def test_one_slow_attribute_holds_up_no_other_instance():
    class Thing:
        def __init__(self, work):
            self.work = work

        @cached_property
        def value(self):
            return self.work()

    begun, other_done = Event(), Event()
    slow = Thing(lambda: begun.set() or other_done.wait(30))
    with ThreadPoolExecutor(1) as pool:
        outlasted = pool.submit(lambda: slow.value)
        begun.wait(30)
        quick = Thing(list)
        assert quick.value is quick.value
        other_done.set()
        assert outlasted.result()
