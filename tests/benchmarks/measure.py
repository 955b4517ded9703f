"""Timing and reporting, shared by the benchmarks."""

import statistics
import time

import psutil

import cwdcore as cwd


def processes(server):
    return [own := psutil.Process(server.process.pid), *own.children()]


def processor_time(server):
    return sum(sum(process.cpu_times()[:2]) for process in processes(server))


def milliseconds(job, runs):
    job()
    times = []
    for _ in range(runs):
        start = time.process_time()
        job()
        times.append(1000 * (time.process_time() - start))
    return statistics.median(times)


def report(what, value, unit, at_most=None, at_least=None):
    target = ""
    if at_most is not None:
        target = f"at most {at_most:g}" + ("" if value <= at_most else "  MISSED")
    if at_least is not None:
        target = f"at least {at_least:g}" + ("" if value >= at_least else "  MISSED")
    print(f"{what:<58}{value:9.2f} {unit:<6}{target}")


def surface_job(scenario):
    """From the stems to the values and their statistics."""
    stems, tract, method = scenario.stems, scenario.tract, scenario.method
    return lambda: cwd.sampling_surface(stems, tract, method).sd
