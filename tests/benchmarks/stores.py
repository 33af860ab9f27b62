"""What the benchmarks of the store share."""

import contextlib
import os
import sqlite3
import statistics
import subprocess
import sys
import time

PROGRAM = os.path.abspath(sys.argv[1])


def test_lot(store, lot, units):
    subprocess.run([PROGRAM, "batch", "--station", "sim", "--model", "M215HW03", "--lot", lot, "--db", store, "--serials", "-", "--defect-rate", "0.05"],
                   input="\n".join(f"{lot}-{n}" for n in range(units)), text=True, capture_output=True, check=False)


def multiply(store, copies, tables=("runs", "items", "readings", "traces")):
    """Adds that many copies of all its runs, each in lots of its own."""
    with contextlib.closing(sqlite3.connect(store)) as db, db:
        (count,) = db.execute("SELECT max(seq) FROM runs").fetchone()
        for copy in range(1, copies + 1):
            changes = {"seq": f"seq + {copy * count}", "run": f"run + {copy * count}", "tick": f"tick + {copy * 10**10}",
                       "id": "lower(hex(randomblob(18)))", "serial": f"serial || '-{copy}'", "lot": f"lot || '-{copy}'"}
            for table in tables:
                columns = [name for _, name, *_ in db.execute(f"PRAGMA table_info({table})")]
                db.execute(f"INSERT INTO {table} SELECT {', '.join(changes.get(c, c) for c in columns)} FROM {table} WHERE {columns[0]} <= {count}")


def measure(command, repeats=5, before=lambda: None):
    """The median of its seconds, and its peak memory in MiB."""
    seconds = []
    for _ in range(repeats):
        before()
        start = time.perf_counter()
        child = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        _, child.returncode, usage = os.wait4(child.pid, 0)
        seconds.append(time.perf_counter() - start)
        assert child.returncode == 0, command
    return statistics.median(seconds), usage.ru_maxrss / 1024
