"""A unit's standing, the rules for retests, amendments, and the lists of units and lots."""

import csv
import io

from harness import MODEL_HEAD, Case

SIM = ("--station", "sim", "--model", "M215HW03")
SIGNED = ("--operator", "Lee", "--reason", "checked")
LIMITS = "[limits]\nluminance = 200 250 -\nuniformity = 75 80 -\n"


class UnitCase(Case):
    def brief(self, serial, *more, **options):
        return self.simulate(serial, "--only", "luminance", *more, **options)

    def standings(self, *more):
        return {unit["serial"]: unit["standing"] for unit in self.lines("units", *more)}

    def refusal(self, serial, *more, model="M215HW03"):
        return self.call("run", "--station", "sim", "--model", model, "--serial", serial, *more, status=3).stderr


class Standing(UnitCase):
    def test_a_short_plan_hides_no_failure(self):
        self.simulate("A", "--lot", "L", "--defect", "dark_corner", status=1)
        run = self.brief("A", "--lot", "L", status=1)
        self.assertEqual([run[key] for key in ("verdict", "run_verdict", "standing", "open_failures")], ["FAIL", "PASS", "FAIL", ["uniformity"]])
        self.assertIn("now stands FAIL on uniformity", self.call("show", "A").stdout)
        self.call("report", "unit", "A", "--out", "u.pdf")
        self.assertRegex(self.pdf_text("u.pdf"), "✘ FAIL")
        self.assertEqual(self.sql("SELECT final_yield FROM lot_yield"), [(0,)])
        self.assertEqual(self.sql("SELECT verdict FROM results"), [("FAIL",), ("FAIL",)])
        run = self.simulate("A", "--only-failed")
        self.assertEqual((run["procedures"], run["standing"]), (["uniformity"], "PASS"))
        self.assertEqual(self.json("stats", "--lot", "L")["final_yield"], 1)
        self.call("report", "unit", "A", "--out", "u.pdf")
        self.assertIn("attempt 2: PASS alone, while the unit stood FAIL", self.pdf_text("u.pdf"))

    def test_a_failure_outside_the_production_plan_stays(self):
        self.simulate("A", "--only", "electrical", "--defect", "high_current", status=1)
        self.assertIn("idd", self.simulate("A", *SIGNED, status=1)["open_failures"])

    def test_batch_does_not_call_a_unit_passed_that_is_not(self):
        batch = ("batch", *SIM, "--lot", "L", "--serials", "-")
        self.simulate("A", "--lot", "L")
        self.brief("A", "--lot", "L", "--defect", "dim", *SIGNED, status=1)
        self.assertIn("A is done already: FAIL", self.call(*batch, stdin="A\n", status=1).stderr)
        self.simulate("B", "--lot", "L", model="M215HW03@0.2")
        self.assertEqual(self.json(*batch, stdin="B\n")["revision"], "1.0")

    def test_no_detour_passes_the_limit(self):
        for _ in range(3):
            self.brief("Ab-é1", "--defect", "dim", status=1)
        for serial in ("ab-é1", "Ab-\u200bé1", "Ab-é1\u00a0"):
            self.assertIn("3 attempts", self.refusal(serial))
        self.assertIn("3 attempts", self.refusal("Ab-é1", "--only", "gamma"))
        self.assertIn("model M215HW03", self.refusal("Ab-é1", model="M190EN04"))
        self.assertIn("add retest to --waive", self.refusal("Ab-é1", "--waive", "warmup", *SIGNED))
        self.assertEqual(self.brief("AB-é1", "--waive", "warmup,retest", *SIGNED)["attempt"], 4)
        self.assertEqual(list(self.standings().values()), ["PASS"])

    def test_other_scripts_and_full_width_forms_name_the_same_unit(self):
        for stored, scanned in (("Ж-1", "ж-1"), ("K-2", "Ｋ-２")):
            self.brief(stored, "--defect", "dim", status=1)
            self.assertEqual(self.simulate(scanned, "--only", "contrast", status=1)["serial"], stored)

    def test_judge_keeps_the_limit_too(self):
        for _ in range(3):
            self.judge_whites([("A", 100)])
        self.judge_whites([("a", 250), ("B", 250)], status=3)
        self.assertEqual(self.standings(), {"A": "FAIL", "B": "PASS"})
        self.judge_whites([("A", 250)], *SIGNED, status=0)

    def test_another_revision_clears_a_failure_only_with_a_reason(self):
        self.brief("A", "--defect", "dim", status=1)
        self.assertIn("under revision 1.0", self.refusal("A", model="M215HW03@0.2"))
        self.brief("A", "--db", "other.db", model="M215HW03@0.2")
        self.call("merge", "other.db")
        self.assertEqual(self.standings(), {"A": "FAIL"})
        self.brief("A", *SIGNED, model="M215HW03@0.2")
        self.assertEqual(self.standings(), {"A": "PASS"})

    def test_a_changed_model_file_is_noticed(self):
        self.simulate("A", model=self.write("m.ini", MODEL_HEAD + LIMITS))
        self.write("m.ini", MODEL_HEAD + LIMITS.rsplit("uniformity", 1)[0])
        self.assertIn("uniformity is wider or gone", self.refusal("B", model="m.ini"))
        self.write("m.ini", MODEL_HEAD + "; checked\n" + LIMITS)
        self.assertIn("model file differs", "".join(self.simulate("B", model="m.ini")["warnings"]))
        self.assertIn("MODEL FILE CHANGED", "".join(self.json("stats")["caveats"]))

    def test_a_guard_band_that_is_eased_is_noticed(self):
        bands = MODEL_HEAD + LIMITS + "[guard_bands]\nluminance = {}\nmarginal = {}\n"
        self.brief("A", model=self.write("m.ini", bands.format(5, "fail")))
        for eased in ((4, "fail"), (5, "pass")):
            self.assertIn("luminance is wider or gone", self.refusal("B", model=self.write("m.ini", bands.format(*eased))))

    def test_other_points_clear_a_failure_only_with_a_reason(self):
        self.simulate("A", "--defect", "dark_corner", model=self.write("m.ini", MODEL_HEAD + LIMITS), status=1)
        self.write("m.ini", MODEL_HEAD + LIMITS + "[uniformity]\npoints = 4-6\n")
        self.assertIn("the model file has changed since", self.refusal("A", "--defect", "dark_corner", model="m.ini"))
        self.assertEqual(self.simulate("A", "--defect", "dark_corner", *SIGNED, model="m.ini")["standing"], "PASS")

    def test_neither_a_study_nor_a_golden_baseline_hides_a_failure(self):
        self.brief("A", "--defect", "dim", status=1)
        run = self.brief("A", "--study", "--lot", "G", status=1)
        self.assertEqual([run[key] for key in ("verdict", "run_verdict", "open_failures")], ["FAIL", "PASS", ["luminance"]])
        self.assertIn("FAIL", self.call("report", "unit", "A", "--lot", "G", "--out", "u.pdf").stderr)
        golden = ("golden", "add", *SIM, "--serial", "a", "--only", "luminance")
        self.assertIn("stands FAIL on luminance", self.call(*golden, status=3).stderr)
        self.call(*golden, "--bad", "--defect", "dim")
        self.assertEqual([(unit["standing"], unit["attempts"]) for unit in self.lines("units")], [("FAIL", 1)])

    def test_only_failed_wastes_no_attempt_on_a_plan_that_cannot_clear_the_unit(self):
        self.simulate("B", "--only", "luminance,electrical", "--defect", "high_current", status=1)
        self.assertIn("yet to pass electrical", self.refusal("B", "--only", "luminance", "--only-failed"))

    def test_a_retest_on_another_bench_is_no_first_pass(self):
        self.brief("A", "--defect", "dim", status=1)
        later = self.brief("A", "--db", "other.db")
        self.call("merge", "other.db")
        stats = self.json("stats", "--since", later["started"])
        self.assertEqual((stats["first_pass_yield"], stats["final_yield"]), (0, 1))

    def test_a_run_that_stops_at_its_first_failure_is_partial(self):
        self.write("s.ini", "[station]\nunattended = yes\n[line]\nstop_at_first_failure = yes\n" + "".join(
            f"[{role}]\ndriver = {driver}\naddress = sim\n" for role, driver in (("meter", "ca210"), ("pattern", "command"), ("stage", "command"), ("waveform", "command"))))
        run = self.json("run", "--station", "s.ini", *SIM[2:], "--serial", "A", "--defect", "dim", status=1)
        self.assertEqual((run["stopped_early"], run["partial"], self.json("show", "A")["partial"]), (True, True, True))

    def test_one_failure_in_2001_is_not_100_percent(self):
        self.judge_whites([(n, 250 if n else 100) for n in range(2001)])
        self.assertIn("99.9 % -> 99.9 %", self.call("rejudge", "--model", "m.ini").stdout)


class Amendments(UnitCase):
    def test_a_void_run_is_in_no_figure_and_still_shown(self):
        self.brief("A")
        wrong = self.brief("A", "--defect", "dim", *SIGNED, status=1)
        before = self.sql("SELECT * FROM runs")
        self.call("void", wrong["id"], status=2)
        self.assertIn("now stands PASS", self.call("void", wrong["id"][:8], *SIGNED).stdout)
        self.assertIn("void already", self.call("void", wrong["id"], *SIGNED, status=2).stderr)
        self.assertIn("not the id", self.call("void", "A", *SIGNED, status=2).stderr)
        self.assertEqual((self.sql("SELECT * FROM runs"), self.json("stats")["runs"], len(self.lines("export"))), (before, 1, 1))
        shown = self.lines("show", "A")[1]
        self.assertEqual((shown["void"], shown["amendments"][0]["by"], shown["amendments"][0]["reason"]), (True, "Lee", "checked"))
        self.assertTrue(shown["amendments"][0]["account"])
        self.assertIn("VOID", self.call("report", "unit", "A", "--id", wrong["id"], "--out", "u.pdf").stderr)

    def test_a_moved_unit_counts_in_one_lot(self):
        self.brief("A", "--lot", "OLD", "--defect", "dim", status=1)
        self.brief("A", "--lot", "NEW")
        self.brief("B", "--lot", "OLD")
        self.assertIn("in lot NEW", self.call("move", "A", "--lot", "X", "--to-lot", "Y", *SIGNED, status=2).stderr)
        self.call("move", "a", "--lot", "OLD", "--to-lot", "NEW", *SIGNED)
        self.call("merge", "results.db", "--db", "all.db")
        for store in ("results.db", "all.db"):
            lots = [(lot["lot"], lot["units"], lot["first_pass_yield"]) for lot in self.lines("lots", "--db", store)]
            self.assertEqual(lots, [("NEW", 1, 0), ("OLD", 1, 1)])
            self.assertEqual(self.sql("SELECT lot, units, first_pass_yield FROM lot_yield ORDER BY 1", store), lots)

    def test_a_dead_panel_is_named_and_can_be_failed(self):
        self.brief("A", "--lot", "L")
        for serial in ("DEAD1", "DEAD2"):
            self.brief(serial, "--lot", "L", "--defect", "no_light", status=3)
        self.assertEqual(self.standings("--standing", "untested"), {"DEAD1": "UNTESTED", "DEAD2": "UNTESTED"})
        self.call("reject", "DEAD1", *SIM[2:], "--lot", "L", "--code", "no_light", *SIGNED)
        stats = self.json("stats")
        self.assertEqual([stats[key] for key in ("units", "final_yield", "untested_serials", "pareto")], [2, 0.5, ["DEAD2"], [{"item": "no_light", "units": 1}]])
        self.assertEqual(list(stats["items"]), ["luminance"])
        self.call("report", "lot", "L", "--out", "l.pdf")
        self.assertRegex(self.pdf_text("l.pdf"), r"DEAD1 .* FAIL +no_light\s+DEAD2 +0 +UNTESTED")
        self.assertIn("rejected as no_light", self.refusal("DEAD1"))
        self.brief("DEAD1", *SIGNED, status=1)
        self.assertEqual(self.simulate("DEAD1", *SIGNED)["standing"], "PASS")


class Lists(UnitCase):
    def test_filters_exports_and_a_retest_without_a_list(self):
        self.brief("X-1", "--lot", "LOT-17", "--operator", "Ann")
        self.brief("X-2", "--lot", "LOT-17", "--operator", "Bo", "--defect", "dim", status=1)
        self.simulate("Y%3", "--lot", "LOT-17", "--only", "uniformity", "--defect", "dark_corner", status=1)
        for arguments, serials in ((("--standing", "FAIL"), "X-2 Y%3"), (("--failing", "uniformity"), "Y%3"), (("--operator", "ann"), "X-1"),
                                   (("--serial-has", "x-"), "X-1 X-2"), (("--serial-has", "%"), "Y%3"), (("--since", "yesterday"), "X-1 X-2 Y%3"),
                                   (("--until", "2020-01-01"), "")):
            self.assertEqual(list(self.standings(*arguments)), serials.split(), arguments)
        self.assertEqual(self.json("lots", "--failing", "luminance")["units"], 3)
        for command in (("units", "--lot"), ("lots", "--lot"), ("stats", "--lot"), ("report", "lot", "--out", "l.pdf")):
            self.assertIn('Did you mean "LOT-17"?', self.call(*command, "lot-71", status=2).stderr)
        rows = list(csv.DictReader(io.StringIO(self.call("export", "--rows", "units", "--standing", "fail").stdout)))
        self.assertEqual([(row["serial"], row["open_failures"]) for row in rows], [("X-2", "luminance"), ("Y%3", "uniformity")])
        runs = self.lines("batch", *SIM, "--lot", "LOT-17", "--retest", "--only-failed")
        self.assertEqual([(run["serial"], run["procedures"]) for run in runs], [("X-2", ["luminance"]), ("Y%3", ["uniformity"])])
        self.assertEqual(self.json("lots")["final_yield"], 1)


class Archive(UnitCase):
    ARCHIVE = ("archive", "--until", "2999-01-01", "--out", "old.db")

    def everything(self, store):
        return sorted(self.call("export", "--format", "jsonl", "--rows", "readings", "--with-void", "--db", store).stdout.splitlines())

    def test_the_two_stores_together_are_the_old_one(self):
        self.simulate("GOOD", "--lot", "L")
        self.call("move", "GOOD", "--lot", "L", "--to-lot", "M", *SIGNED)
        self.brief("BAD", "--lot", "M", "--defect", "dim", status=1)
        self.brief("UNDELIVERED")
        self.sql("INSERT INTO outbox SELECT max(seq) FROM runs")
        self.brief("UNSENT")
        self.sql("INSERT INTO synced SELECT 'plant', max(seq) - 1, '', NULL FROM runs")
        before = self.everything("results.db")
        self.assertEqual(self.json(*self.ARCHIVE)["units"], 0)
        self.sql("INSERT INTO synced_records VALUES ('plant', 'amendments', 1)")
        self.assertEqual(self.json("archive", "--until", "2020-01-01", "--out", "old.db")["units"], 0)
        self.assertEqual(self.json(*self.ARCHIVE, "--dry-run")["units"], 1)
        self.assertEqual(self.json(*self.ARCHIVE, "--to", "postgresql:///never")["units"], 0)
        self.call(*self.ARCHIVE[:-1], "results.db", status=2)
        done = self.json(*self.ARCHIVE)
        self.assertEqual((done["units"], done["kept_not_passed"], done["kept_not_sent"]), (1, 1, 2))
        self.assertEqual(list(self.standings("--db", "old.db", "--lot", "M")), ["GOOD"])
        self.assertEqual(sorted(self.everything("results.db") + self.everything("old.db")), before)
        self.assertIn("ARCHIVED: 1", "".join(self.json("stats", "--lot", "M")["caveats"]))
        with self.assertRaisesRegex(Exception, "never changes"):
            self.sql("DELETE FROM items")

    def test_an_archive_that_differs_stops_the_removal(self):
        self.simulate("A")
        self.call("backup", "--out", "old.db")
        self.sql("DROP TRIGGER traces_are_final", "old.db")
        self.sql("UPDATE traces SET data = x'00'", "old.db")
        self.assertIn("nothing was removed", self.call(*self.ARCHIVE, status=3).stderr)
        self.assertEqual(self.standings(), {"A": "PASS"})
