"""`judge` on files at the stated limits, in 1 GB of address space.

    python3 tests/benchmarks/readings.py build/panelbench
"""

import os
import resource
import subprocess
import sys
import tempfile
import time

ROWS = 999_000
FILES = {
    "units of one row": ("serial,pattern,position,Lv\n", lambda i: f"U{i},white,5,250\n", "utf-8"),
    "the same in 256 MiB of Windows-1252, with the longest serials": (
        "serial,pattern,position,Lv,note\n", lambda i: f"{i:0200},white,5,250,\u00b0{'n' * 53}\n", "cp1252"),
    "patches of one log": ("serial,level,Lv\n", lambda i: f"A,{i % 1024},{0.25 + 250 * (i % 1024 / 1023) ** 2.2:.4f}\n", "utf-8"),
}


def limit_memory():
    resource.setrlimit(resource.RLIMIT_AS, (10 ** 9, 10 ** 9))


def main(program):
    with tempfile.TemporaryDirectory() as folder:
        path = folder + "/r.csv"
        for name, (head, row, encoding) in FILES.items():
            with open(path, "w", encoding=encoding) as file:
                file.write(head)
                file.writelines(map(row, range(ROWS)))
            start = time.perf_counter()
            child = subprocess.Popen([program, "judge", "--model", "M215HW03", "--only", "luminance", "--json", path],
                                     stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, preexec_fn=limit_memory)
            _, status, usage = os.wait4(child.pid, 0)
            assert status == 0, name
            print(f"{ROWS} {name}: {time.perf_counter() - start:.1f} s ({usage.ru_utime + usage.ru_stime:.1f} s of CPU), "
                  f"{usage.ru_maxrss / 1024:.0f} MiB")


if __name__ == "__main__":
    main(sys.argv[1])
