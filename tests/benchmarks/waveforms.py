"""Reading and analysing a long CSV, beside a NumPy and SciPy script that does the same.

    /usr/bin/python3 tests/benchmarks/waveforms.py build/panelbench
"""

import os
import subprocess
import sys
import tempfile
import time


def peer(kind, path):
    import numpy
    from scipy import signal

    seconds, volts = numpy.loadtxt(path, delimiter=",", skiprows=1, unpack=True)
    rate_hz = (len(seconds) - 1) / (seconds[-1] - seconds[0])
    if kind == "flicker":
        hz, power = signal.periodogram(volts, rate_hz, "flattop", scaling="spectrum")
        print(10 * numpy.log10(power[abs(hz - 30) < 1].max() / volts.mean() ** 2))
        return
    smooth = signal.savgol_filter(volts, int(rate_hz / 2000) | 1, 3)
    low, high = (numpy.median(smooth[side]) for side in (smooth < smooth.mean(), smooth > smooth.mean()))
    part = (smooth - low) / (high - low)
    outside = numpy.flatnonzero((part < 0.1) | (part > 0.9))
    changes = numpy.flatnonzero(numpy.diff(part[outside] > 0.5))
    print(1000 * (outside[changes + 1] - outside[changes]) / rate_hz)


def write(kind, path, count):
    import numpy

    seconds = numpy.arange(count) / 1e6
    if kind == "flicker":
        volts = 1 + 0.05 * numpy.sin(2 * numpy.pi * 30 * seconds)
    else:
        picture, elapsed = numpy.divmod(seconds + 0.05, 0.1)
        volts = abs(picture % 2 - 9 ** (-elapsed / 0.004))
    volts += numpy.random.default_rng(1).normal(0, 0.005, count)
    numpy.savetxt(path, numpy.c_[seconds, volts], "%.7e,%.5f", header="time_s,volts", comments="")


def cost(command):
    """The least seconds of three runs, and the peak memory in MiB."""
    best = float("inf")
    for _ in range(3):
        start = time.perf_counter()
        child = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        _, status, usage = os.wait4(child.pid, 0)
        assert status == 0, command
        best = min(best, time.perf_counter() - start)
    return best, usage.ru_maxrss / 1024


def main(program):
    this = [sys.executable, __file__]
    with tempfile.TemporaryDirectory() as folder:
        path = folder + "/w.csv"
        for kind in ("response", "flicker"):
            subprocess.run([*this, "write", kind, path, "1000000"], check=True)
            ours, theirs = cost([program, "analyze", kind, path]), cost([*this, "peer", kind, path])
            subprocess.run([*this, "write", kind, path, "10000000"], check=True)
            tenfold = cost([program, "analyze", kind, path])
            print(f"{kind}: 1 M samples {ours[0]:.3f} s and {ours[1]:.0f} MiB; NumPy takes {theirs[0] / ours[0]:.1f} times "
                  f"as long; 10 M take {tenfold[0] / ours[0]:.1f} times the time and {tenfold[1] / ours[1]:.1f} times the memory")


if __name__ == "__main__":
    if sys.argv[1] == "peer":
        peer(*sys.argv[2:])
    elif sys.argv[1] == "write":
        write(*sys.argv[2:4], int(sys.argv[4]))
    else:
        main(sys.argv[1])
