"""Visitors' work is done in order, and one visitor's slow redraw holds up no other."""

from functools import partial
from threading import Event

from dashboard.hosts.server.queue import Queue


def started():
    (queue := Queue()).start()
    return queue


def test_each_visitors_work_is_done_in_order_and_outlasts_a_failure(caplog):
    queues, done, ends = [started() for _ in range(5)], [[] for _ in range(5)], []
    for number in range(50):
        for queue, own in zip(queues, done, strict=True):
            queue.add(partial(own.append, number))
    for queue in queues:
        queue.add(lambda: 1 / 0)
        ends.append(end := Event())
        queue.add(end.set)
    assert all(end.wait(60) for end in ends)
    assert done == [list(range(50))] * 5
    assert caplog.text.count("ZeroDivisionError") == 5


def test_others_pass_two_slow_redraws():
    passed, ended = Event(), [Event(), Event()]
    for end in ended:
        started().add(lambda end=end: passed.wait(60) and end.set())
    started().add(passed.set)
    assert all(end.wait(90) for end in ended)


def test_work_that_comes_during_a_slow_redraw_passes_it():
    begun, passed, ended = Event(), Event(), Event()

    def slow():
        begun.set()
        if passed.wait(60):
            ended.set()

    started().add(slow)
    assert begun.wait(60)
    started().add(passed.set)
    assert ended.wait(90)
