"""A unit's time at the pace of real instruments: alone, and beside stuck browsers and large reports.

    python3 tests/benchmarks/page.py build/panelbench
"""

import json
import socket
import statistics
import subprocess
import tempfile
import threading
import time
import urllib.parse
import urllib.request

from stores import PROGRAM, multiply, test_lot


def unit_s(url, serial):
    start = time.perf_counter()
    with urllib.request.urlopen(url + "api/units", json.dumps({"serial": serial, "wait": True}).encode()) as reply:
        assert json.load(reply)["run"]["verdict"] == "PASS"
    return time.perf_counter() - start


def fetch_reports(url, done):
    while not done.is_set():
        with urllib.request.urlopen(url + "api/lot.pdf") as reply:
            reply.read()


with tempfile.TemporaryDirectory() as folder:
    test_lot(f"{folder}/a.db", "A", 1000)
    multiply(f"{folder}/a.db", 9)
    with subprocess.Popen([PROGRAM, "serve", "--station", "sim", "--model", "M215HW03", "--port", "0", "--db", f"{folder}/a.db"],
                          stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        url = server.stdout.readline().strip()
        unit_s(url, "zeroing")
        alone = statistics.median(unit_s(url, f"alone{n}") for n in range(3))
        stuck = [socket.create_connection(("127.0.0.1", urllib.parse.urlparse(url).port)) for _ in range(20)]
        for browser in stuck:
            browser.sendall(b"GET /api/events HTTP/1.1\r\nHost: localhost\r\n\r\n")
        done = threading.Event()
        readers = [threading.Thread(target=fetch_reports, args=(url, done)) for _ in range(3)]
        for reader in readers:
            reader.start()
        loaded = statistics.median(unit_s(url, f"loaded{n}") for n in range(3))
        done.set()
        for reader in readers:
            reader.join()
        server.terminate()
    print(f"alone {alone:.2f} s, under load {loaded:.2f} s, ratio {loaded / alone:.3f}")
