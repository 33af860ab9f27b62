"""Memory and descriptors over a lot of 20,000 units, and what each takes in the store.

    python3 tests/benchmarks/endurance.py build/panelbench
"""

import os
import subprocess
import sys
import tempfile

UNITS = 20000

with tempfile.TemporaryDirectory() as folder:
    store = folder + "/results.db"
    with subprocess.Popen([sys.argv[1], "batch", "--station", "sim", "--model", "M215HW03", "--lot", "L", "--db", store, "--serials", "-"],
                          stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as batch:
        for unit in range(1, UNITS + 1):
            print(f"{unit:010d}", file=batch.stdin, flush=True)
            assert "PASS" in batch.stdout.readline()
            if unit in (1000, 5000, 10000, UNITS):
                with open(f"/proc/{batch.pid}/status", encoding="ascii") as status:
                    memory = next(line.split()[1] for line in status if line.startswith("VmRSS"))
                print(f"after {unit}: {memory} KiB resident, {len(os.listdir(f'/proc/{batch.pid}/fd'))} descriptors")
    print(f"{os.path.getsize(store) / UNITS / 1024:.1f} KiB a unit")
