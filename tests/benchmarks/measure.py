"""Timing and reporting, shared by the benchmarks."""

import statistics
import sys
import time

import numpy as np
import psutil

import cwdcore as cwd


def processes(server):
    return [own := psutil.Process(server.process.pid), *own.children()]


def seconds_used(process):
    """The processor time of all of a process's threads so far."""
    if sys.platform == "linux":
        # psutil counts in ticks of 10 ms. This is clock_getcpuclockid(3), which Python lacks.
        return time.clock_gettime(~process.pid << 3 | 2)
    return sum(process.cpu_times()[:2])


def processor_time(server):
    return sum(seconds_used(process) for process in processes(server))


def ratio(over, under, average):
    """The ratio of two paired samples' `average`s, and its standard error by the bootstrap."""
    over, under = np.array(over), np.array(under)
    draws = np.random.default_rng(0).integers(len(over), size=(1000, len(over)))
    ratios = average(over[draws], axis=1) / average(under[draws], axis=1)
    return average(over) / average(under), ratios.std()


def milliseconds(job, runs):
    job()
    times = []
    for _ in range(runs):
        start = time.process_time()
        job()
        times.append(1000 * (time.process_time() - start))
    return statistics.median(times)


def report(what, value, unit, at_most=None, at_least=None, error=None):
    target = ""
    if at_most is not None:
        target = f"at most {at_most:g}" + ("" if value <= at_most else "  MISSED")
    if at_least is not None:
        target = f"at least {at_least:g}" + ("" if value >= at_least else "  MISSED")
    if error is not None:
        unit = f"± {error:.2f} {unit} "
    print(f"{what:<58}{value:9.2f} {unit:<6}{target}")


def surface_job(scenario):
    """From the stems to the values and their statistics."""
    stems, tract, method = scenario.stems, scenario.tract, scenario.method
    return lambda: cwd.sampling_surface(stems, tract, method).sd
