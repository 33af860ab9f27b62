"""Lots: resuming, stopping, retests, hooks, and what survives a crash."""

import json
import os
import pty
import random
import signal
import sys
import time

from harness import MODEL_HEAD, Case, failed
from test_bench import BenchCase

SIM = ("--station", "sim", "--model", "M215HW03", "--lot", "L1")
BATCH = ("batch", *SIM, "--only", "luminance", "--serials")
STATION = "[station]\nname = s1\nwarmup = upstream\nunattended = yes\n[meter]\ndriver = ca210\naddress = sim\n"
WITH_FILE = ("--station", "s.ini", "--model", "M215HW03", "--lot", "L1", "--only", "luminance")


def verdicts(runs):
    return [(run["serial"], run["attempt"], run["verdict"]) for run in runs]


class Batch(Case):
    def test_serials_from_a_spreadsheet_with_progress(self):
        self.write("s.csv", "Order 17;\r\n\r\nNo;Serial Number\r\n1;0012\r\n2; 0013 \r\n", "utf-16")
        done = self.call(*BATCH, "s.csv")
        self.assertEqual(done.stdout.split()[::4], ["0012", "0013"])
        self.assertRegex(done.stderr, r"1 of 2, yield 100.0 %, 0:00:\d\d left")

    def test_serials_from_a_pipe_and_the_highest_status(self):
        runs = self.lines(*BATCH, "-", "--defect", "dim", stdin="A\r\n\r\n]C1B\rC", status=1)
        self.assertEqual(verdicts(runs), [("A", 1, "FAIL"), ("B", 1, "FAIL"), ("C", 1, "FAIL")])

    def test_the_same_command_tests_no_finished_unit_again(self):
        self.call(*BATCH, "-", stdin="A\n")
        self.call(*BATCH, "-", "--defect", "dim", stdin="B\n", status=1)
        self.call(*BATCH, "-", "--defect", "no_light", stdin="C\n", status=3)
        self.assertEqual(verdicts(self.lines(*BATCH, "-", stdin="A\nB\nC\nD\nD\n", status=1)), [("C", 1, "PASS"), ("D", 1, "PASS")])
        self.assertEqual(verdicts(self.lines(*BATCH, "-", "--retest", stdin="A\nB\nC\n")), [("B", 2, "PASS")])

    def test_a_bad_serial_leaves_no_record(self):
        self.write("m.ini", MODEL_HEAD + "serial_pattern = [A-Z]{2}[0-9]+\n[limits]\nluminance = 200 250 -\n")
        batch = ("batch", "--station", "sim", "--model", "m.ini", "--serials")
        self.assertIn("serial 2: \"ab2\"", self.call(*batch, self.write("s.txt", "AB1\nab2\n"), status=2).stderr)
        self.call("run", *batch[1:5], "--serial", "ab2", status=2)
        self.assertFalse((self.folder / "results.db").exists())
        self.assertIn("Caps Lock", self.call(*batch, "-", stdin="ab2\nAB2\n", status=2).stderr)
        self.assertEqual(self.sql("SELECT serial FROM runs"), [("AB2",)])

    def test_it_stops_after_errors_or_like_failures_but_not_on_the_simulated_bench(self):
        serials = self.write("s.txt", "\n".join("ABCDEFG"))
        self.assertEqual(len(self.lines(*BATCH, serials, "--defect", "dim", "--db", "sim.db", status=1)), 7)
        self.write("s.ini", STATION + "[line]\nstop_after_errors = 2\nstop_after_like_failures = 3\n")
        for defect, count, reason in (("no_light", 2, "2 bench errors in a row"), ("dim", 3, "3 units in a row failed on luminance")):
            done = self.call("batch", *WITH_FILE, "--serials", serials, "--defect", defect, status=3)
            self.assertEqual(len(done.stdout.splitlines()), count)
            self.assertIn(reason, done.stderr)

    def test_ctrl_c_ends_cleanly_and_the_lot_resumes(self):
        self.write("s.txt", "A\nB\nC\n")
        process = self.start(*BATCH, "s.txt", "--paced", "--json")
        self.assertEqual(json.loads(process.stdout.readline())["serial"], "A")
        process.send_signal(signal.SIGINT)
        self.assertEqual(process.wait(), 3)
        self.assertIn("same command resumes", process.stderr.read())
        self.assertEqual(verdicts(self.lines(*BATCH, "s.txt")), [("B", 1, "PASS"), ("C", 1, "PASS")])

    def test_at_a_terminal_a_retest_asks_for_a_reason_and_a_name(self):
        ours, theirs = pty.openpty()
        self.addCleanup(os.close, ours)
        process = self.start(*BATCH, "-", "--json", stdin=theirs)
        os.close(theirs)
        os.write(ours, b"0001\n0001\n\n0001\n0002\nafter rework\nLee\n\x04")
        runs = [json.loads(line) for line in process.stdout]
        self.assertEqual(verdicts(runs), [("0001", 1, "PASS"), ("0001", 2, "PASS")])
        self.assertEqual((runs[1]["retest"]["by"], runs[1]["retest"]["reason"]), ("Lee", "after rework"))


PER_UNIT = 4  # readings for luminance: white, a half-lit picture, a patch, and white again


class RealBench(BenchCase):
    def test_the_instruments_stay_open_and_an_error_does_not_end_the_lot(self):
        meter = self.set_up_bench(lambda c, reply: "ER22\r" if c == "MES" and meter.commands.count(c) == 2 * PER_UNIT + 1 else reply)
        runs = self.lines("batch", "--station", "bench/s.ini", *WITH_FILE[2:], "--serials", "-", stdin="A\nB\nC\nD\n", status=3)
        self.assertEqual([run["verdict"] for run in runs], ["PASS", "PASS", "ERROR", "PASS"])
        self.assertEqual(meter.commands.count("ZRC"), 1)
        self.assertEqual(meter.commands[:meter.commands.index("COM,0")].count("MES"), 2 * PER_UNIT + 1)

    def test_a_drift_flag_brings_a_new_zero_and_a_new_reading(self):
        def drift(command, reply):
            drifting = command == "MES" and meter.commands.count("MES") > PER_UNIT and meter.commands.count("ZRC") == 1
            return "OK02,P1 3140;3310;199.0\r" if drifting else reply

        meter = self.set_up_bench(drift)
        runs = self.lines("batch", "--station", "bench/s.ini", *WITH_FILE[2:], "--serials", "-", stdin="A\nB\n")
        self.assertEqual((runs[1]["items"]["luminance"]["value"], runs[1]["retries"][0]["remedy"]), (256.4, "zeroed"))


class Retests(Case):
    RUN = ("run", *SIM, "--only", "luminance", "--serial", "A")
    ANSWERED = ("--operator", "Lee", "--reason", "new backlight")

    def test_past_the_limit_a_name_and_a_reason_are_needed(self):
        self.call(*self.RUN, "--defect", "no_light", status=3)
        self.assertEqual([self.json(*self.RUN, "--defect", "dim", status=1)["attempt"] for _ in range(3)], [1, 2, 3])
        self.assertIn("3 attempts", self.call(*self.RUN, status=3).stderr)
        self.call(*self.RUN, "--reason", "no name", status=2)
        self.assertEqual(self.json(*self.RUN, *self.ANSWERED)["attempt"], 4)
        self.assertEqual(len(self.lines("show", "A")), 5)
        self.assertIn("Retested by Lee: new backlight", self.call("show", "A").stdout)

    def test_a_unit_that_passed_needs_them_too_unless_there_is_more_to_test(self):
        self.call(*self.RUN)
        self.assertIn("passed already", self.call(*self.RUN, status=3).stderr)
        self.assertEqual(self.simulate("A")["attempt"], 2)
        self.assertEqual(self.json(*self.RUN, *self.ANSWERED)["retest"]["overrules"], "it has passed already")


HOOK = """
import json, os, sys, time
run = json.load(sys.stdin)
if os.path.exists("hang"):
    time.sleep(600)
if sys.argv[1] == "before":
    print(json.dumps({"ok": run["serial"] != "B;x", "error": "it has not been aged", "conditions": {"temperature_c": 31}}))
elif os.path.exists("down"):
    sys.exit(4)
else:
    with open("told.txt", "a") as file:
        print(run["serial"], run["verdict"], file=file)
"""


class Hooks(Case):
    def with_hook(self, name):
        self.write("hook.py", HOOK)
        self.write("s.ini", STATION + f"[hooks]\n{name} = '{sys.executable}' hook.py {name}\ntimeout_s = 3\n")

    def test_the_factory_may_turn_a_unit_away_and_so_does_its_silence(self):
        self.with_hook("before")
        done = self.call("batch", *WITH_FILE, "--serials", "-", "--json", stdin="A\nB;x\nC\n", status=3)
        self.assertIn("B;x was not tested", done.stderr)
        self.assertIn("it has not been aged", done.stderr)
        self.assertIn("temperature_c is 31, and the model asks for 25", done.stdout)
        self.write("hang", "")
        self.assertIn("within 3 s", self.call("run", *WITH_FILE, "--serial", "D", status=3).stderr)
        self.assertEqual(self.sql("SELECT serial FROM runs"), [("A",), ("C",)])

    def test_an_undelivered_result_is_sent_again_in_order(self):
        self.with_hook("after")
        self.write("down", "")
        self.assertIn("2 results are kept", self.call("batch", *WITH_FILE, "--serials", "-", stdin="A\nB\n").stderr)
        self.call("deliver", "--station", "s.ini", status=3)
        (self.folder / "down").unlink()
        self.call("run", *WITH_FILE, "--serial", "C", "--defect", "dim", status=1)
        self.call("deliver", "--station", "s.ini")
        self.assertEqual((self.folder / "told.txt").read_text(), "A PASS\nB PASS\nC FAIL\n")


class Durability(Case):
    def test_killed_200_times_no_verdict_that_was_shown_is_lost(self):
        moments = random.Random(1)
        shown = {}
        for lot in range(10):
            serials = [f"{lot}-{number}" for number in range(25)]
            batch = ("batch", *SIM[:4], "--lot", lot, "--defect-rate", 0.2, "--json", "--serials", self.write("s.txt", "\n".join(serials)))
            for kill in range(20):
                process = self.start(*batch)
                # Some die as they start, and the rest within a few units of their first.
                first = process.stdout.readline() if kill % 4 else ""
                time.sleep(moments.uniform(0, 0.015 if kill % 4 else 0.05))
                process.kill()
                lines = (first + process.stdout.read()).split("\n")[:-1]
                process.communicate()
                shown.update({run["id"]: run["verdict"] for run in map(json.loads, lines)})
            self.call(*batch, status=(0, 1))
            self.assertEqual(self.sql(f"SELECT serial FROM runs WHERE lot = '{lot}' AND verdict <> 'ERROR' ORDER BY seq"),
                             [(serial,) for serial in serials])
        self.assertLessEqual(shown.items(), dict(self.sql("SELECT id, verdict FROM runs")).items())
        self.assertEqual(self.sql("PRAGMA integrity_check"), [("ok",)])
        kinds = self.sql("SELECT DISTINCT verdict = 'ERROR', details ->> 'interrupted', (SELECT count(*) FROM items WHERE run = seq),"
                         " (SELECT count(DISTINCT kind || pattern || position) FROM readings WHERE run = seq AND state = 'taken') FROM runs ORDER BY 1")
        self.assertEqual(kinds, [(0, None, 18, 25), (1, 1, 0, 0)])

    def test_a_run_in_progress_is_not_taken_for_an_abandoned_one(self):
        process = self.start("run", *SIM, "--only", "luminance", "--serial", "A", "--paced", "--trace", "t.txt")
        while not (self.folder / "t.txt").exists() or "OUTP ON" not in (self.folder / "t.txt").read_text():
            time.sleep(0.05)
        self.simulate("B")
        self.assertEqual(process.wait(), 0)

    def test_an_export_that_is_stuck_does_not_hold_up_a_commit(self):
        self.call("batch", *SIM, "--serials", "-", stdin="\n".join(map(str, range(40))))
        export = self.start("export", "--format", "jsonl")
        export.stdout.read(1)  # it is now in the middle of its walk, and its pipe is full
        self.assertEqual(failed(self.simulate("new")), [])
        self.assertIsNone(export.poll())
        self.assertEqual(export.stdout.read().count("\n"), 40)

    def test_a_backup_is_whole_while_testing_goes_on(self):
        process = self.start("batch", *SIM, "--serials", self.write("s.txt", "\n".join(map(str, range(5000)))))
        for copy in ("1.db", "2.db", "3.db"):
            serial = process.stdout.readline().split()[0]
            self.call("backup", "--out", copy)
            self.assertEqual(self.sql("PRAGMA integrity_check", copy), [("ok",)])
            self.assertEqual(self.json("show", serial, "--db", copy), self.json("show", serial))
        self.assertIn("this is a database", self.call("backup", "--out", "results.db", status=2).stderr)
        self.assertIsNone(process.poll())

    def test_a_passing_unit_takes_at_most_16_kib(self):
        for model in ("M215HW03", "M190EN04"):
            self.call("batch", "--station", "sim", "--model", model, "--db", model, "--serials", "-", stdin="\n".join(map(str, range(60))))
            empty = 4096 * self.sql("SELECT count(*) FROM sqlite_schema WHERE rootpage > 0", model)[0][0]
            self.assertLess(((self.folder / model).stat().st_size - empty) / 60, 16384)
