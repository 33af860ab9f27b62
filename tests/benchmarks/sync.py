"""sync beside psql's COPY of the same rows into the same tables, and what a run takes in the plant.

    python3 tests/benchmarks/sync.py build/panelbench
"""

import os
import subprocess
import sys
import tempfile

from stores import PROGRAM, measure, multiply, test_lot

sys.path.append(os.path.join(os.path.dirname(__file__), "../e2e"))
import postgres

RUNS = 20000
TABLES = ("runs", "items", "readings", "traces")

server = postgres.Server()
try:
    with tempfile.TemporaryDirectory() as folder:
        test_lot(f"{folder}/a.db", "A", 1000)
        multiply(f"{folder}/a.db", RUNS // 1000 - 1)
        sync = [PROGRAM, "sync", "--db", f"{folder}/a.db", "--to", server.url("postgres")]
        subprocess.run(sync, check=True, stdout=subprocess.DEVNULL)
        for table in TABLES:
            server.sql("postgres", f"\\copy panelbench.{table} TO '{folder}/{table}' (FORMAT binary)")
            print(table, server.sql("postgres", f"SELECT pg_table_size('panelbench.{table}') / {RUNS}, pg_indexes_size('panelbench.{table}') / {RUNS}")
                  .replace("|", " bytes a run, and in indexes "))

        def empty():
            server.sql("postgres", f"TRUNCATE {', '.join('panelbench.' + table for table in TABLES)}; CHECKPOINT")

        copy = [*server.psql("postgres"), "-1", *(f"--command=\\copy panelbench.{table} FROM '{folder}/{table}' (FORMAT binary)" for table in TABLES)]
        theirs, _ = measure(copy, 3, empty)
        ours, memory = measure(sync, 3, empty)
        assert server.sql("postgres", "SELECT count(*) FROM panelbench.runs") == str(RUNS)
        print(f"sync {RUNS / ours:.0f} runs/s in {memory:.0f} MiB, psql's binary COPY {RUNS / theirs:.0f} runs/s, ratio of times {ours / theirs:.2f}")
finally:
    server.close()
