"""The store and what comes out of it."""

import csv
import io
import json

from harness import Case, values


class Store(Case):
    def snapshot(self):
        return {path.name: path.read_bytes() for path in self.folder.iterdir()}

    def assert_refused_untouched(self, reason):
        before = self.snapshot()
        for arguments in (("run", "--station", "sim", "--model", "M215HW03", "--serial", "A"), ("show", "A"), ("export",)):
            self.assertIn(reason, self.call(*arguments, status=2).stderr)
        self.assertEqual(self.snapshot(), before)

    def test_a_newer_store_is_refused(self):
        self.simulate("A")
        self.sql("PRAGMA user_version = 99")
        self.assert_refused_untouched("newer")

    def test_another_database_is_refused(self):
        self.sql("PRAGMA journal_mode = WAL")
        self.sql("CREATE TABLE runs (x)")
        self.assert_refused_untouched("not a panelbench store")

    def test_another_file_is_refused(self):
        self.write("results.db", "serial,verdict\n" * 100)
        self.assert_refused_untouched("not a panelbench store")

    def test_reading_makes_no_store(self):
        self.assertIn("no store", self.call("show", "A", status=2).stderr)
        self.assertEqual(self.snapshot(), {})

    def test_the_default_store_is_the_users(self):
        del self.environment["PANELBENCH_DB"]
        self.simulate("A")
        self.assertEqual(self.sql("SELECT serial FROM runs", "data/panelbench/results.db"), [("A",)])

    def test_benches_may_start_on_one_new_store_at_once(self):
        benches = [self.start("run", "--station", "sim", "--model", "M215HW03", "--serial", n) for n in range(6)]
        self.assertEqual([bench.wait() for bench in benches], [0] * 6)
        self.assertEqual(self.sql("SELECT count(*) FROM runs WHERE verdict = 'PASS'"), [(6,)])


class Output(Case):
    def table(self, *arguments):
        return list(csv.DictReader(io.StringIO(self.call("export", "--format", "csv", "--out", "-", *arguments).stdout)))

    def test_json_has_the_interface_s_fields_wherever_it_appears(self):
        run = self.simulate("0012345", "--lot", "L1")
        self.assertLessEqual({"serial": "0012345", "model": "M215HW03", "revision": "1.0", "lot": "L1", "attempt": 1,
                              "plan": "production", "verdict": "PASS", "simulated": True}.items(), run.items())
        self.assertRegex(run["started"], r"^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}Z$")
        self.assertLessEqual({"unit": "cd/m2", "min": 200, "typ": 250, "max": None, "verdict": "PASS"}.items(),
                             run["items"]["luminance"].items())
        self.assertEqual(json.loads(self.call("export", "--format", "jsonl", "--out", "-").stdout), run)

    def test_the_table_on_the_terminal_is_aligned(self):
        lines = self.call("run", "--station", "sim", "--model", "M215HW03", "--serial", "A", "--defect", "dim",
                          status=1).stdout.splitlines()
        self.assertEqual({line.rindex(" ") for line in lines[1:20]}, {lines[1].index(" verdict")})
        self.assertEqual(lines[-1], "A  FAIL (simulated)  luminance")

    def test_csv_has_a_row_a_run_and_keeps_text_as_text(self):
        runs = [self.simulate(serial, "--lot", lot) for serial, lot in (("007", "L1"), ('=1+2,"x"', "L2"))]
        self.simulate("C", "--lot", "L1", model="M190EN04")
        rows = self.table()
        self.assertEqual([row["serial"] for row in rows], ["007", '\'=1+2,"x"', "C"])
        self.assertEqual({name: float(rows[0][name]) for name in runs[0]["items"]}, values(runs[0]))
        self.assertEqual((rows[2]["flicker"], rows[2]["simulated"]), ("", "yes"))
        self.assertEqual([row["serial"] for row in self.table("--lot", "L1", "--model", "m215hw03")], ["007"])
        self.assertEqual(len(self.table("--since", runs[1]["started"])), 2)
        self.assertEqual(self.table("--until", "2001-01-01"), [])

    def test_an_export_never_replaces_the_store(self):
        self.simulate("A")
        self.assertIn("this is a database", self.call("export", "--out", "./results.db", status=2).stderr)

    def test_the_certificate_says_what_was_found(self):
        serial = "<b>&amp;\u9762\u677f-1"
        self.simulate(serial, "--defect", "slow_rise", model="M190EN04", status=1)
        run = self.simulate(serial, "--operator", "Zo\u00eb", model="M190EN04")
        self.call("report", "unit", serial, "--out", "second.pdf")
        text = self.pdf_text("second.pdf")
        for part in (serial, "Zo\u00eb", "PASS", "SIMULATED", f"{values(run)['luminance']:.2f}", "Page 1 of 1",
                     "attempt 1: FAIL on response_black_to_white", "sister sheet"):
            self.assertIn(part, text)
        self.call("report", "unit", serial, "--out", "first.pdf", "--attempt", "1")
        self.assertIn("look swapped", self.pdf_text("first.pdf"))

    def test_demo_says_where_its_files_are_and_can_be_repeated(self):
        for lot in ("DEMO1", "DEMO2"):
            text = self.call("demo", "--out", "d").stdout
            for name in ("d/results.db", "d/results.csv", f"d/{lot}-001.pdf"):
                self.assertIn(name, text)
                self.assertTrue((self.folder / name).exists())
        self.assertEqual(self.sql("SELECT verdict, count(*) FROM runs WHERE lot = 'DEMO1' GROUP BY 1", "d/results.db"),
                         [("FAIL", 5), ("PASS", 25)])


class Usage(Case):
    def test_every_command_has_help_with_an_example(self):
        listing = self.call("--help").stdout
        names = [" ".join(word for word in line[2:].split("  ")[0].split() if word.islower())
                 for line in listing.splitlines() if line.startswith("  ")]
        self.assertGreater(len(names), 15)
        for name in names:
            self.assertIn(f"Example:\n  panelbench {name}", self.call(*name.split(), "--help").stdout)

    def test_mistakes_are_named(self):
        for arguments, message in [
            ((), "Usage"), (("rnu",), 'Did you mean "run"?'), (("analyze",), "analyze what?"),
            (("run", "--modle", "x"), 'Did you mean "model"?'), (("run", "--model", "x", "--serial", "a"), "--station is missing"),
            (("report", "lot", "--out", "x"), "LOT is missing"), (("stats", "--subgroup", "2.5"), "whole number"),
            (("show",), "SERIAL is missing"), (("show", "a", "b"), "one argument too many"),
            (("show", "a", "--hz", "1"), "does not take --hz"), (("export", "--since", "1/2/2026"), "2026-12-20"),
            (("run", "--station", "sim", "--model", "M215HW03", "--serial", "a\tb"), "control character"),
            (("run", "--station", "sim", "--model", "M215HW03", "--serial", "a", "--defect", "dimm"), '"dim"?'),
        ]:
            self.assertIn(message, self.call(*arguments, status=2).stderr)
