"""Calibration, golden units, conditions, and looking ahead and back."""

import datetime
import time

from foreign_bench import TRUTH
from harness import MODEL_HEAD, Case, values
from test_batch import STATION, WITH_FILE
from test_bench import BenchCase

WAIVED_BY = ("--operator", "Lee", "--reason", "spare is on order")


class Calibration(BenchCase):
    def due_in(self, days):
        self.write("s.ini", STATION + f"calibration_due = {datetime.date.today() + datetime.timedelta(days)}\n")

    def test_a_due_date_warns_then_blocks_and_a_waiver_shows(self):
        run = ("run", *WITH_FILE, "--serial")
        for days, warns in ((40, False), (20, True), (0, True)):
            self.due_in(days)
            self.assertEqual("calibration is due" in self.call(*run, days).stdout, warns)
        self.due_in(-1)
        self.assertIn("calibration was due", self.call(*run, "A", status=3).stderr)
        self.call(*run, "A", "--waive", "calibration", status=2)
        self.assertIn("Allowed by Lee: spare is on order", self.json(*run, "A", "--waive", "calibration", *WAIVED_BY)["waived"][0])
        self.call("report", "unit", "A", "--out", "a.pdf")
        self.assertRegex(self.pdf_text("a.pdf"), r"(?s)WAIVED: the meter's calibration.*calibration due 20")

    def test_a_correction_is_stored_applied_and_named_and_the_raw_readings_are_kept(self):
        self.set_up_bench()
        bench = ("--station", "bench/s.ini", "--model", "M215HW03")
        reference = "serial,pattern,position,Lv,x,y\nC,red,5,52,.650,.330\nC,green,5,188,.333,.627\nC,blue,5,17,.157,.050\nC,white,5,262,.317,.334\n"
        self.write("far.csv", reference.replace(".650", ".590"))
        self.assertIn("differ", self.call("calibrate", *bench, "--serial", "C", "--reference", "far.csv", status=2).stderr)
        correction = self.json("calibrate", *bench, "--serial", "C", "--reference", self.write("sr3.csv", reference))
        run = self.json("run", *bench, "--serial", "A")
        self.assertEqual([values(run)[name] for name in ("luminance", "red_x", "blue_y", "white_x")], [262, .650, .050, .317])
        self.assert_near(values(run)["uniformity"], TRUTH["uniformity"], 0.1)
        self.assertEqual((run["correction"]["id"], run["correction"]["reference"]), (correction["id"], "sr3.csv"))
        self.assertEqual(self.json("show", "A", "--readings")["readings"][0]["raw_Lv"], TRUTH["luminance"])
        other_model = self.json("run", *bench[:3], "G150XG03", "--serial", "B", "--only", "luminance")
        self.call("calibrate", *bench, "--clear")
        for uncorrected in (other_model, self.json("run", *bench, "--serial", "B", "--only", "luminance")):
            self.assertEqual(values(uncorrected)["luminance"], TRUTH["luminance"])
            self.assertNotIn("correction", uncorrected)

    def test_the_second_meter_can_be_the_reference(self):
        self.write("s.ini", STATION + "[second_meter]\ndriver = sr3\naddress = sim\n[pattern]\ndriver = command\naddress = sim\n")
        correction = self.json("calibrate", *WITH_FILE[:4], "--serial", "C")
        self.assertEqual(correction["reference"], "sr3 serial SIMULATED")
        for value, identity in zip(correction["matrix"], (1, 0, 0, 0, 1, 0, 0, 0, 1)):
            self.assert_near(value, identity, 0.002)


class Golden(Case):
    BENCH = ("--station", "s.ini", "--model", "M215HW03", "--only", "luminance")

    def setUp(self):
        super().setUp()
        self.write("s.ini", STATION)
        self.call("golden", "add", *self.BENCH, "--serial", "GOOD")
        self.call("golden", "add", *self.BENCH, "--serial", "BAD", "--bad", "--defect", "dim")

    def unit(self, serial, *more, **options):
        return self.call("run", *self.BENCH, "--serial", serial, *more, **options)

    def test_drift_blocks_the_line_until_a_check_is_right(self):
        self.unit("A")
        self.assertIn("as expected", self.unit("BAD", "--defect", "dim").stdout)
        self.assertIn("DRIFTED", self.unit("BAD", status=3).stdout)  # a bad panel passes
        self.assertIn("BAD has drifted", self.unit("B", status=3).stderr)
        self.unit("BAD", "--defect", "no_light", status=3)
        self.unit("B", status=3)
        self.assertEqual([unit["ok"] for unit in self.lines("golden", "list", "--station", "s.ini")], [False, True])
        self.unit("BAD", "--defect", "dim")
        self.unit("B")
        self.assertEqual(self.json("rejudge", "--model", "M215HW03")["units"], 2)

    def test_a_value_that_moves_within_its_limits_is_drift_too(self):
        self.write("s.ini", STATION + "[simulation]\nstray_cd_m2 = 5\n")
        self.unit("GOOD")
        self.write("s.ini", STATION + "[simulation]\nstray_cd_m2 = 5\n[golden]\nluminance = 1%\n")
        self.assertIn("PASS (simulated) (partial)  golden unit: DRIFTED", self.unit("GOOD", status=3).stdout)

    def test_another_calibration_channel_makes_a_check_due(self):
        self.write("s.ini", STATION + "channel = 3\n")
        self.assertIn("channel, probe, field", self.unit("A", status=3).stderr)

    def test_an_overdue_check_blocks_a_lot(self):
        self.write("s.ini", STATION + "[golden]\nevery_hours = 0.0001\n")
        time.sleep(0.4)
        done = self.call("batch", *self.BENCH, "--serials", "-", stdin="A\nB\n", status=3)
        self.assertEqual((done.stdout, done.stderr.count("is due")), ("", 1))
        for serial in ("GOOD", "BAD"):
            self.call("golden", "remove", "--station", "s.ini", "--serial", serial)
        self.unit("A")

    def test_a_unit_must_be_what_it_is_said_to_be(self):
        self.assertIn("must FAIL", self.call("golden", "add", *self.BENCH, "--serial", "X", "--bad", status=3).stderr)


class Rack(Case):
    RUN = ("run", *WITH_FILE, "--serial")

    def test_a_panel_is_tested_when_it_is_due(self):
        self.write("s.ini", STATION.replace("upstream", "rack"))
        self.assertIn("not in the rack", self.call(*self.RUN, "A", status=3).stderr)
        self.assertIn("due in 30 min", self.call("rack", "add", "--model", "M215HW03", stdin="A\nB\nC\n").stdout)
        self.assertRegex(self.call(*self.RUN, "A", status=3).stderr, r"warming up, with (30:00|29:\d\d) to go")
        self.sql("UPDATE rack SET lit = strftime('%Y-%m-%dT%H:%M:%fZ', 'now', '-42 minutes') WHERE serial = 'A'")
        self.assertEqual([panel["due"] for panel in self.lines("rack", "list")], [True, False, False])
        self.assert_near(self.json(*self.RUN, "A")["conditions"]["warmup_min"], 42, 0.5)
        self.assert_near(self.json("batch", *WITH_FILE, "--serials", self.write("s.txt", "B"))["conditions"]["warmup_min"], 30, 0.1)
        self.assertIn("of 30 min. Allowed by Lee", self.json(*self.RUN, "C", "--waive", "warmup", *WAIVED_BY)["waived"][0])
        self.assertEqual(self.lines("rack", "list"), [])

    def test_temperature_and_lamp_current_go_on_record(self):
        run = self.simulate("A", "--temperature", "25,5", "--lamp-ma", "6.5", model="G150XG03")
        self.assertEqual((run["conditions"]["temperature_c"], run["conditions"]["lamp_ma"]), (25.5, 6.5))
        self.assertEqual(run["warnings"], ["lamp_ma is 6.5, and the model asks for 8."])


class Planning(Case):
    def test_the_plan_is_what_a_unit_then_takes(self):
        for model in ("M215HW03", "G150XG03"):
            plan = self.json("plan", "--model", model)
            self.assertEqual((plan["readings"], plan["places"]), (21, 13))
            run = self.lines("batch", "--station", "sim", "--model", model, "--serials", "-", stdin="A\nB\n")[1]
            self.assert_near(plan["cycle_s"], run["time_s"]["total"], share=0.03)

    def test_rejudge_names_the_units_that_change_and_changes_nothing(self):
        limits = "[limits]\nluminance = {} 250 -\nflicker = - -30 -20\nresponse_total = - 10 {}\n"
        self.write("old.ini", MODEL_HEAD + limits.format(200, 14))
        runs = self.lines("batch", "--station", "sim", "--model", "old.ini", "--lot", "L1", "--serials", "-",
                          stdin="\n".join(map(str, range(20))))
        self.write("new.ini", MODEL_HEAD + limits.format(245, 10.3))
        before = (self.folder / "results.db").read_bytes()
        result = self.json("rejudge", "--model", "new.ini", "--lot", "L1")
        expected = [run["serial"] for run in runs if values(run)["luminance"] < 245 or values(run)["response_total"] > 10.3]
        self.assertTrue(3 < len(expected) < 17)
        self.assertEqual([unit["serial"] for unit in result["changed"]], expected)
        self.assertEqual(result["before"]["final_yield"], 1)
        self.assert_near(result["after"]["final_yield"], 1 - len(expected) / 20, 1e-9)
        self.assertEqual(self.json("rejudge", "--model", "old.ini")["changed"], [])
        self.assertEqual((self.folder / "results.db").read_bytes(), before)

    def test_rejudge_works_from_the_readings(self):
        self.write("old.ini", MODEL_HEAD + "[limits]\nuniformity = 75 80 -\nflicker = - -22 -20\n")
        self.simulate("A", model="old.ini")
        self.write("new.ini", MODEL_HEAD + "[limits]\nuniformity = - - 1.1\nflicker = - - -20\ncontrast = 100 - -\n"
                                           "[uniformity]\nformula = max/min\n[flicker]\nmethod = peak_to_peak\n")
        self.assertRegex(self.json("rejudge", "--model", "new.ini")["changed"][0]["items"],
                         r"uniformity 1\.2\d+ FAIL, contrast - NOT_MEASURED, flicker -1\d\.\d\d FAIL")
