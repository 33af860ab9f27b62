"""A store of each released format opens whole. Beside it is the export that its own version made."""

import json
import pathlib
import shutil

from harness import Case

FIXTURES = pathlib.Path(__file__).parent.parent / "fixtures"
STATION = "[station]\nname = bench-1\nunattended = true\n[meter]\ndriver = ca210\naddress = sim\n[hooks]\nafter = tee -a delivered\n"


class Formats(Case):
    def assert_holds(self, now, then):
        """Later versions may add keys."""
        if isinstance(then, dict):
            for key in then:
                self.assert_holds(now[key], then[key])
        elif isinstance(then, list):
            for pair in zip(now, then, strict=True):
                self.assert_holds(*pair)
        else:
            self.assertEqual(now, then)

    def test_every_run_is_as_it_was_stored(self):
        self.simulate("A")
        newest = self.sql("PRAGMA user_version")[0][0]
        for number in range(1, newest + 1):
            store = shutil.copy(FIXTURES / f"format-{number}.db", self.folder)
            then = [json.loads(line) for line in (FIXTURES / f"format-{number}.jsonl").read_text("utf-8").splitlines()]
            self.assert_holds(self.lines("export", "--rows", "readings", "--db", store), then)
            self.call("merge", store, "--db", f"merged-{number}.db")
            self.assert_holds(self.lines("export", "--rows", "readings", "--db", f"merged-{number}.db"), then)

    def test_the_line_goes_on_from_format_1(self):
        shutil.copy(FIXTURES / "format-1.db", self.folder / "results.db")
        station = ("--station", self.write("s.ini", STATION))
        stats = self.json("stats", "--lot", "L1")
        self.assertEqual([stats[key] for key in ("units", "first_pass_yield", "final_yield", "bench_errors")], [2, 0.5, 1, 1])
        self.assertEqual(self.json("show", "J4")["items"]["contrast"]["value"], 256.4 / 0.25)
        self.assertEqual(self.json("rejudge", "--model", "M215HW03")["changed"], [])
        self.call("report", "unit", "面板-2", "--attempt", 1, "--out", "u.pdf")
        self.assertIn("Dark to bright", self.pdf_text("u.pdf"))
        self.assertEqual((self.json("golden", "list", *station)["serial"], self.json("rack", "list")["serial"]), ("G1", "R5"))
        self.call("deliver", *station)
        self.assertEqual(len((self.folder / "delivered").read_text("utf-8").splitlines()), 5)
        self.call("golden", "remove", *station, "--serial", "G1")
        self.assertEqual(self.json("run", *station, "--model", "M215HW03", "--serial", "N", "--only", "luminance")["correction"]["panel"], "C1")
