"""stats and grr."""

import pathlib
import statistics

from harness import MODEL_HEAD, REFERENCE, Case, needs_reference, values

SIM = ("--station", "sim", "--model", "M215HW03")


class Stats(Case):
    def test_yields_and_figures_say_which_attempt_they_use(self):
        first = [("A", 250), ("B", 190), ("C", 180), ("D", 260), ("E", 240), ("F", 255)]
        self.judge_whites(first, "--lot", "L")
        self.judge_whites([("B", 230), ("C", 185)], "--lot", "L")
        stats = self.json("stats", "--lot", "L")
        self.assertEqual((stats["units"], stats["runs"], stats["attempts"]), (6, 8, "first"))
        self.assert_near(stats["first_pass_yield"], 4 / 6, 1e-9)
        self.assert_near(stats["final_yield"], 5 / 6, 1e-9)
        self.assertEqual(stats["pareto"], [{"item": "luminance", "units": 2}])
        item = stats["items"]["luminance"]
        self.assert_near(item["stdev"], statistics.stdev(lv for _, lv in first), 1e-8)
        self.assert_near(item["cp"], 100 / (6 * (60 + 10 + 80 + 20 + 15) / 5 / 1.128), 1e-8)
        self.assert_near(self.json("stats", "--attempts", "latest")["items"]["luminance"]["mean"], 1420 / 6, 1e-8)
        self.assertRegex(self.call("stats").stdout, r"all +6 +66.7 % +83.3 %")
        ((units, first_pass, final),) = self.sql("SELECT units, first_pass_yield, final_yield FROM lot_yield")
        self.assertEqual((units, first_pass, final), (6, 4 / 6, 5 / 6))
        self.assertEqual(self.sql("SELECT value, min, item_verdict FROM item_results WHERE serial = 'C' ORDER BY attempt"),
                         [(180, 200, "FAIL"), (185, 200, "FAIL")])
        self.assertEqual(self.sql("SELECT lv FROM reading_results WHERE serial = 'A'"), [(250,)])

    def test_a_retest_inside_a_period_is_no_first_pass(self):
        self.judge_whites([("A", 190)])
        self.judge_whites([("A", 250), ("B", 260)])
        stats = self.json("stats", "--since", self.lines("show", "A")[1]["started"])
        self.assertEqual((stats["units"], stats["first_pass_yield"], stats["final_yield"]), (2, 0.5, 1))
        self.assertEqual((stats["items"]["luminance"]["n"], stats["items"]["luminance"]["mean"]), (1, 260))

    def test_a_short_retest_does_not_undo_a_failure(self):
        self.simulate("A", "--defect", "flicker", status=1)
        self.simulate("A", "--only", "luminance", "--operator", "o", "--reason", "r", status=1)
        self.assertEqual(self.json("stats")["final_yield"], 0)

    def test_errors_golden_units_and_studies_stay_out(self):
        good = self.simulate("A")
        self.simulate("B", "--defect", "no_light", status=3)
        self.call("golden", "add", *SIM, "--serial", "G")
        self.simulate("G")
        self.simulate("S", "--study", "--defect", "dim", status=1)
        stats = self.json("stats")
        self.assertEqual([stats[key] for key in ("units", "final_yield", "bench_errors", "checks")], [1, 1, 1, 3])
        item = stats["items"]["luminance"]
        self.assertEqual((item["mean"], item["stdev"], item["cpk"], item["remark"]), (values(good)["luminance"], None, None, "too few units"))

    def test_nothing_unlike_is_pooled(self):
        self.simulate("A")
        self.simulate("B", model="M215HW03@0.2")
        self.judge_whites([("A", 100)], head=MODEL_HEAD.replace("T1", "M215HW03").replace("= 1\n", "= 1.0\n"))
        self.assertEqual([(s["revision"], s["simulated"], s["units"], s["final_yield"]) for s in self.lines("stats")],
                         [("1.0", False, 1, 0), ("0.2", True, 1, 1), ("1.0", True, 1, 1)])
        self.assertFalse(self.json("stats", "--origin", "real")["simulated"])
        self.assertIn("no such run of lot X", self.call("stats", "--lot", "X", status=2).stderr)

    def test_limits_that_changed_under_one_revision_are_said(self):
        self.judge_whites([("A", 210)])
        self.judge_whites([("B", 230)], limits="220 - 300")
        self.assertIn("LIMITS CHANGED", self.json("stats")["caveats"][0])

    @needs_reference
    def test_the_piston_rings_give_the_published_figures(self):
        rows = pathlib.Path(REFERENCE, "statistics/pistonrings.txt").read_text().splitlines()[1:126]
        self.judge_whites([(n, row.split()[0]) for n, row in enumerate(rows)], limits="73.95 - 74.05")
        for arguments, expected in (
            (("--subgroup", 5), {"mean": "74.00118", "within_stdev": "0.009785", "cp": "1.703", "cpk": "1.663", "cpk_low": "1.448", "cpk_high": "1.878"}),
            ((), {"within_stdev": "0.009573", "cp": "1.741", "cpk": "1.700", "stdev": "0.010070", "pp": "1.655", "ppk": "1.616"}),
        ):
            item = self.json("stats", *arguments)["items"]["luminance"]
            self.assertEqual({key: f"{item[key]:.{len(text.split('.')[1])}f}" for key, text in expected.items()}, expected)


class Gauge(Case):
    ROWS = [(part, who, 50 + 10 * p + 3 * w + r / 2) for part, p in (("p", -1), ("q", 1))
            for who, w in (("Ann", -1), ("Bo", 1)) for r in (-1, 1)]

    @needs_reference
    def test_the_published_study(self):
        study = self.json("grr", pathlib.Path(REFERENCE, "statistics/sixsigma_rr.csv"), "--column", "time1", "--out", "g.pdf")
        self.assertEqual([round(row["ss"], 4) for row in study["anova"].values()], [1.2007, 0.0529, 0.0834, 0.3854])
        self.assertEqual((round(study["anova"]["interaction"]["p"], 3), study["interaction_pooled"]), (0.446, True))
        grr = study["components"]["grr"]
        self.assertEqual((round(grr["stdev"], 6), round(grr["study_percent"], 2), study["distinct_categories"]), (0.147927, 50.38, 2))
        self.assertRegex(self.pdf_text("g.pdf"), r"0\.1479 .* 50\.38 .* unacceptable")

    def test_a_table_as_people_save_it_and_stored_runs_agree(self):
        self.write("a.csv", "part,operator,luminance\n" + "".join(f"{p},{w},{v}\n" for p, w, v in self.ROWS))
        self.write("b.csv", "Study 7\r\n\r\nTrial;Appraiser;Part;Luminance;Remarks\r\n" + "".join(
            f"{n % 2};{w.upper() if n % 2 else w};{p};{str(v).replace('.', ',')};ok\r\n" for n, (p, w, v) in enumerate(self.ROWS)), "utf-16")
        for part, who, value in self.ROWS:
            self.judge_whites([(part, value)], "--operator", who, limits="0.5 - 100.5")
        studies = [self.json("grr", "a.csv", "--tolerance", 100), self.json("grr", "b.csv", "--tolerance", 100), self.json("grr")]
        for study in studies:
            self.assertEqual([row["ss"] for row in study["anova"].values()], [800, 72, 0, 2])
            self.assert_near(study["components"]["grr"]["tolerance_percent"], 6 * (0.4 + (72 - 0.4) / 4) ** 0.5, 1e-8)

    def test_a_study_on_the_bench_needs_no_reasons(self):
        for who in ("a", "b"):
            self.call("batch", *SIM, "--study", "--lot", "S", "--operator", who, "--serials", "-", stdin="1\n2\n3\n1\n2\n3\n")
        study = self.json("grr", "--lot", "S", "--column", "contrast", "--out", "g.pdf")
        self.assertEqual([study[key] for key in ("parts", "appraisers", "repeats")], [3, 2, 2])
        self.assertIn("SIMULATED", self.pdf_text("g.pdf"))

    def test_mistakes_are_named(self):
        for text, message in (("a,b\n1,2\n", "no column is headed part"), ("part,v\np,1\np,x\n", "g.csv:3"),
                              ("part,v\np,1\np,2\nq,1\n", '"q" by "(none)" has 1 of 2'), ("part,v\np,1\n,2\n", "names no part"),
                              ("part,trial 1,trial 2\np,1,2\np,3,4\n", "side by side"), ("part,who,v\np,Ann,1\n", "head it operator")):
            self.assertIn(message, self.call("grr", self.write("g.csv", text), status=2).stderr)
