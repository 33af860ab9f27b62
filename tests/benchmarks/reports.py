"""A lot's report in a small store and in a large one, and CSV export beside the sqlite3 shell.

    python3 tests/benchmarks/reports.py build/panelbench
"""

import shutil
import subprocess
import tempfile

from stores import PROGRAM, measure, multiply, test_lot

COMMON = "serial, model, revision, lot, attempt, runs.verdict, simulated, purpose, started, id"


def shell_queries(store):
    """The same rows and columns as the export's."""
    names = subprocess.check_output(["sqlite3", store, "SELECT name FROM items WHERE run = 1"], text=True).split()
    values = ", ".join(f"max(value) FILTER (WHERE name = '{name}')" for name in names)
    return {
        "runs": f"SELECT {COMMON}, plan, partial, station, operator, group_concat(name, ' ') FILTER (WHERE items.verdict = 'FAIL'), max(estimate),"
                f" details LIKE '%\"waived\"%', error, {values} FROM runs JOIN items ON run = seq GROUP BY seq",
        "items": f"SELECT {COMMON}, name, value, unit, min, typ, max, items.verdict, estimate, at_least, method, remark FROM runs JOIN items ON run = seq",
        "readings": f"SELECT {COMMON}, kind, pattern, position, instrument, state, remark, refresh_hz, position_x, position_y, theta_deg, phi_deg,"
                    " lv, x, y, raw_lv, raw_x, raw_y, value FROM runs JOIN readings ON run = seq",
    }


with tempfile.TemporaryDirectory() as folder:
    small, large = f"{folder}/small.db", f"{folder}/large.db"
    test_lot(small, "A", 1000)
    test_lot(small, "B", 1000)
    shutil.copy(small, large)
    multiply(large, 99)
    times = [measure([PROGRAM, "report", "lot", "B", "--db", store, "--out", f"{folder}/lot.pdf"])[0] for store in (small, large)]
    print(f"report of 1,000 units: {times[0]:.2f} s among 2,000, {times[1]:.2f} s among 200,000, ratio {times[1] / times[0]:.2f}")
    for rows, query in shell_queries(small).items():
        export = [PROGRAM, "export", "--rows", rows, "--out", "-", "--db"]
        ours, memory = measure([*export, large], 3)
        theirs, _ = measure(["sqlite3", "-csv", large, query], 3)
        print(f"CSV of {rows}: {ours:.2f} s, sqlite3 {theirs:.2f} s, ratio {ours / theirs:.2f};"
              f" {measure([*export, small], 1)[1]:.0f} MiB for 2,000 runs, {memory:.0f} MiB for 200,000")
