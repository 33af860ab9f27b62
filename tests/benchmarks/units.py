"""units.py PROGRAM FOLDER: a unit's admission and `units --lot`, in stores of 2,000 and of 200,000 units."""

import itertools
import pathlib
import shutil
import statistics
import sys

from stores import PROGRAM, measure, multiply, test_lot

LOT_UNITS = 200
folder = pathlib.Path(sys.argv[2])
folder.mkdir(parents=True, exist_ok=True)
test_lot(folder / "lot.db", "L", LOT_UNITS)
stores = {units: shutil.copy(folder / "lot.db", folder / f"{units}.db") for units in (2_000, 200_000)}
for units, store in stores.items():
    multiply(store, units // LOT_UNITS - 1, tables=("runs", "items"))

serials = itertools.count()
RUN = ("run", "--station", "sim", "--model", "M215HW03", "--only", "luminance")


def list_of_100():
    (folder / "serials.txt").write_text("\n".join(f"N{next(serials)}" for _ in range(100)))
    return folder / "serials.txt"


COMMANDS = {
    "a batch of 100 new units": lambda: ("batch", *RUN[1:], "--serials", list_of_100()),
    "a new unit: admitted, read once and stored": lambda: (*RUN, "--serial", f"N{next(serials)}"),
    "a known unit: the same": lambda: (*RUN, "--serial", f"l-0-{next(serials) % 9 + 1}", "--operator", "o", "--reason", "r"),
    "units --lot": lambda: ("units", "--lot", "L-5", "--json"),
}
for name, arguments in COMMANDS.items():
    # In turns, so that both meet the same load.
    rounds = [[measure([PROGRAM, *arguments(), "--db", store], repeats=1)[0] for store in stores.values()] for _ in range(15)]
    small, large = map(statistics.median, zip(*rounds))
    print(f"{name}: {1000 * small:.1f} ms and {1000 * large:.1f} ms, ratio {large / small:.2f}")
