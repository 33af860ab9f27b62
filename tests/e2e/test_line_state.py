"""What the line has stored is doubted when the world has changed, and nothing stray gets in."""

import getpass
import json
import os
import pty
import select
import signal
import sys
import time

from harness import Case
from test_batch import STATION, WITH_FILE

ANSWERED = ("--operator", "Lee", "--reason", "new lamp")
LUMINANCE = ("--station", "s.ini", "--model", "M215HW03", "--only", "luminance")
# A meter that is no emulator. meter.txt has its serial number and the luminance that it sees.
METER = """
import json, random, sys
for line in sys.stdin:
    serial, lv = open("meter.txt").read().split()
    lv = float(lv) * random.uniform(0.992, 1.008)
    print(json.dumps({"ok": True, "serial": serial, "X": 0.951 * lv, "Y": lv, "Z": 1.088 * lv}), flush=True)
"""
REAL = f"[station]\nname = s1\nwarmup = upstream\nunattended = yes\n[meter]\ndriver = command\ncommand = '{sys.executable}' -S meter.py\n"


class RealMeter(Case):
    def setUp(self):
        super().setUp()
        self.write("meter.py", METER)
        self.write("meter.txt", "M1 250")
        self.write("s.ini", REAL)

    def unit(self, serial, *more, **options):
        return self.call("run", *LUMINANCE, "--serial", serial, *more, **options)

    def add_correction(self, **more):
        correction = {"id": "c1", "made": time.strftime("%Y-%m-%dT00:00:00.000Z"), "meter": "command serial M1", "reference": "r",
                      "panel": "P", "matrix": [1.01, 0, 0, 0, 1.01, 0, 0, 0, 1.01], **more}
        self.sql(f"INSERT INTO corrections (model, meter, correction) VALUES ('M215HW03', 'command serial M1', '{json.dumps(correction)}')")


class Golden(RealMeter):
    ADD = ("golden", "add", *LUMINANCE, "--serial", "G")

    def setUp(self):
        super().setUp()
        self.call(*self.ADD)

    def test_no_detour_lifts_a_drift_without_a_name_and_a_reason(self):
        self.assertIn("is kept", self.call(*self.ADD).stderr)
        self.write("meter.txt", "M1 280")
        self.assertIn("--operator and --reason", self.call(*self.ADD, status=3).stderr)
        self.call("golden", "remove", "--station", "s.ini", "--serial", "g", status=3)
        self.write("sim.ini", STATION)
        self.assertIn("is simulated", self.call(*self.ADD[:3], "sim.ini", *self.ADD[4:], *ANSWERED, status=3).stderr)
        self.write("s.ini", REAL.replace("s1", "renamed"))
        self.assertIn("G has drifted", self.unit("A", status=3).stderr)
        self.assertIn("Allowed by Lee: new lamp", self.json(*self.ADD, *ANSWERED)["waived"][0])
        self.unit("A")
        last = self.lines("changes")[-1]
        self.assertEqual([last[key] for key in ("action", "operator", "reason")], ["golden baseline replaced", "Lee", "new lamp"])
        self.assertIn(getpass.getuser(), last["account"])

    def test_a_check_vouches_only_for_its_meter_and_correction(self):
        self.write("meter.txt", "M2 250")
        self.assertIn("the meter has been swapped", self.unit("A", status=3).stderr)
        self.write("meter.txt", "M1 250")
        self.add_correction()
        self.assertIn("correction has changed", self.unit("A", status=3).stderr)
        self.assertIn("as expected", self.unit("g").stdout)
        self.unit("A")

    def test_a_bench_whose_file_and_name_are_new_is_known_by_its_meter(self):
        (self.folder / "s.ini").unlink()
        self.write("new.ini", REAL.replace("s1", "s2"))
        self.assertIn('at the station "s1"', self.call("run", "--station", "new.ini", *LUMINANCE[2:], "--serial", "A", status=3).stderr)

    def test_practice_on_emulators_under_the_same_name_leaves_the_bench_alone(self):
        self.call("golden", "add", "--station", self.write("sim.ini", STATION), *LUMINANCE[2:], "--serial", "P")
        self.assertEqual(self.json("run", *LUMINANCE, "--serial", "P")["purpose"], "production")

    def test_a_check_that_is_dated_ahead_is_due(self):
        self.sql("DROP TRIGGER runs_are_final")
        self.sql("UPDATE runs SET started = strftime('%Y-%m-%dT%H:%M:%fZ', 'now', '+1 year')")
        self.assertIn("in the future", self.unit("A", status=3).stderr)
        self.unit("G")
        self.unit("A")

    def test_a_lot_checks_a_golden_unit_that_once_passed_in_it(self):
        self.unit("H", "--lot", "L1")
        self.call(*self.ADD[:-1], "H")
        self.assertEqual(self.json("batch", *WITH_FILE, "--serials", "-", stdin="H\n")["purpose"], "golden")


class Corrections(RealMeter):
    def assert_a_spare_blocks(self):
        self.write("meter.txt", "M2 270")
        self.assertIn("worked with a corrected one, command serial M1", self.unit("B", status=3).stderr)
        self.assertIn("no correction", self.unit("B", "--waive", "calibration", *ANSWERED).stdout)
        self.write("meter.txt", "M2 230")
        self.unit("C", status=3)
        clear = ("calibrate", *LUMINANCE[:4], "--clear")
        self.call(*clear, status=3)
        self.call(*clear, *ANSWERED)
        self.unit("C")

    def test_a_spare_for_a_meter_that_was_corrected_here(self):
        self.unit("A")
        self.add_correction(station="s1")
        self.assert_a_spare_blocks()

    def test_a_spare_for_a_corrected_meter_that_was_used_here(self):
        self.unit("A")
        self.add_correction()
        self.unit("A", *ANSWERED)
        self.assert_a_spare_blocks()

    def test_another_bench_s_correction_blocks_nothing(self):
        self.write("meter.txt", "M2 250")
        self.unit("A")
        self.add_correction(station="s2")
        self.unit("A", *ANSWERED)


class Rack(Case):
    RUN = ("run", *WITH_FILE, "--serial", "A")

    def test_a_time_that_is_in_doubt_counts_for_nothing(self):
        self.write("s.ini", STATION.replace("upstream", "rack"))
        earlier = "lit = strftime('%Y-%m-%dT%H:%M:%fZ', 'now', '{}')".format
        clock_set_forward = "clock = (CAST(clock AS INTEGER) - 3600000000) || substr(clock, instr(clock, ' '))"
        for change, words in ((earlier("-16 hours"), "rack_max_hours"), (earlier("+1 day"), "in the future"),
                              (earlier("-1 hour") + ", clock = '0 another'", "has restarted"),
                              (earlier("-1 hour") + ", " + clock_set_forward, "still warming up")):
            self.assertIn("due in 30 min", self.call("rack", "add", "a", "--model", "M215HW03").stdout)
            self.sql("UPDATE rack SET " + change)
            self.assertFalse(self.json("rack", "list")["due"])
            self.assertIn(words, self.call(*self.RUN, status=3).stderr)

    def test_a_panel_that_left_the_rack_for_a_bench_error_must_come_back_soon(self):
        self.write("s.ini", STATION.replace("upstream", "rack"))
        self.call("rack", "add", "A", "--model", "M215HW03")
        self.sql("UPDATE rack SET lit = strftime('%Y-%m-%dT%H:%M:%fZ', 'now', '-1 hour')")
        self.call(*self.RUN, "--defect", "no_light", status=3)
        self.assertTrue(self.json("rack", "list")["due"])
        self.sql("DROP TRIGGER runs_are_final")
        self.sql("UPDATE runs SET finished = strftime('%Y-%m-%dT%H:%M:%fZ', 'now', '-11 minutes')")
        self.assertIn("may have cooled", self.call(*self.RUN, status=3).stderr)


class Hooks(Case):
    def setUp(self):
        super().setUp()
        self.write("hook.sh", """serial=$(sed 's/.*"serial":"\\([^"]*\\)","model.*/\\1/')
            case $serial in BAD*) echo connecting; echo '{"ok":false,"error":"unknown unit"}'; exit;; HANG) until test -e go; do sleep 0.05; done; exit 1;; esac
            test ! -e down && echo "$serial" >>told.txt""")
        self.station = STATION + "[hooks]\nafter = sh hook.sh\n"
        self.write("s.ini", self.station)

    def lot(self, serials):
        self.call("batch", *WITH_FILE, "--serials", "-", stdin=serials.replace(" ", "\n"))

    def told(self):
        return (self.folder / "told.txt").read_text().split()

    def test_refused_results_hold_back_no_other_and_can_be_given_up(self):
        self.write("down", "")
        self.lot("BAD1 BAD2 BAD3 BAD4 A")
        (self.folder / "down").unlink()
        self.lot("B")
        self.assertEqual(sorted(self.told()), ["A", "B"])
        self.assertRegex(self.call("deliver", "--station", "s.ini", status=3).stderr, r"(?s)BAD4, run .*: unknown unit.*4 results are kept")
        for (run,) in self.sql("SELECT id FROM runs WHERE serial LIKE 'BAD%'"):
            self.call("deliver", "--station", "s.ini", "--give-up", run, *ANSWERED)
        self.call("deliver", "--station", "s.ini")

    def test_a_result_that_hangs_the_hook_holds_back_no_other(self):
        self.write("s.ini", STATION + "[hooks]\nafter = sh hook.sh\ntimeout_s = 0.01\n")
        self.lot("HANG A")
        self.write("s.ini", self.station)
        process = self.start("deliver", "--station", "s.ini")
        while process.poll() is None and self.sql("SELECT count(*) FROM outbox") != [(1,)]:
            time.sleep(0.05)
        self.assertEqual(self.told(), ["A"])
        self.write("go", "")
        self.assertEqual(process.wait(), 3)

    def test_results_under_an_earlier_name_are_not_forgotten(self):
        self.write("down", "")
        self.lot("A")
        self.write("s.ini", self.station.replace("s1", "s2"))
        self.lot("B")
        (self.folder / "down").unlink()
        self.write("other.ini", self.station.replace("s1", "s3"))
        self.assertIn('"s1" still wait', self.call("deliver", "--station", "other.ini", status=3).stderr)
        self.call("deliver", "--station", "s.ini")
        self.assertEqual(self.told(), ["A", "B"])


class Terminal(Case):
    """A person at a real terminal."""

    def sit_down(self, *arguments):
        self.keyboard, theirs = pty.openpty()
        self.addCleanup(os.close, self.keyboard)
        self.process = self.start(*arguments, stdin=theirs)
        os.close(theirs)
        self.unread = ""

    def see(self, *choices):
        """Reads up to one of them, and returns it."""
        while not (found := [words for words in choices if words in self.unread]):
            self.assertTrue(select.select([self.process.stderr], [], [], 60)[0], self.unread)
            more = os.read(self.process.stderr.fileno(), 4096).decode()
            self.assertTrue(more, self.unread)
            self.unread += more
        self.unread = self.unread.split(found[0], 1)[1]
        return found[0]

    def type(self, keys):
        os.write(self.keyboard, keys.encode())

    def test_a_line_feed_and_a_bounce_answer_nothing_and_one_key_confirms_a_dead_panel(self):
        self.write("s.ini", STATION.replace("unattended = yes\n", "") + "[pattern]\ndriver = command\naddress = sim\n")
        self.sit_down("batch", *WITH_FILE, "--serials", "-", "--defect", "no_light", "--operator", "Ann", "--json")
        self.see("Scan a serial")
        self.type("L1\r")
        self.see("is the name of the lot")
        self.type("A\r\n")
        self.see("0-CAL")
        self.type("\n\n")
        self.see("MEAS")
        self.see("gives up")
        time.sleep(0.5)
        if select.select([self.process.stderr], [], [], 0)[0]:
            self.unread += os.read(self.process.stderr.fileno(), 4096).decode()
        self.assertEqual(self.unread.strip(").\n"), "")
        self.type("\n")
        while self.see("gives up", "press D") == "gives up":
            self.type("\n")
        self.type("d")
        run = json.loads(self.process.stdout.readline())
        self.assertEqual((run["serial"], run["verdict"], run["open_failures"], run["operator"]), ("A", "FAIL", ["no_light"], "Ann"))
        self.type("\x04")
        self.assertEqual(self.process.wait(), 1)

    def test_a_scan_during_a_test_and_a_key_before_a_scan_are_ignored(self):
        self.write("hook.sh", "echo asked >&2; until test -e go; do sleep 0.02; done")
        self.write("s.ini", STATION + "[hooks]\nbefore = sh hook.sh\ntimeout_s = 60\n")
        self.sit_down("batch", *WITH_FILE, "--serials", "-")
        self.type("A\n")
        self.see("asked")
        self.type("B\n7")
        time.sleep(0.1)
        self.write("go", "")
        self.see('"B" came during the test')
        self.see("Scan a serial")
        self.type("7")
        time.sleep(1.5)
        self.type("CX\x7fD\n\x04")
        self.process.wait()
        self.assertEqual(self.sql("SELECT serial FROM runs ORDER BY seq"), [("A",), ("CD",)])


class OneProgram(RealMeter):
    def test_a_bench_in_use_keeps_every_other_program_out_until_it_ends(self):
        self.write("copy.ini", REAL.replace("s1", "copy"))
        server = self.start("serve", "--station", "s.ini", "--port", 0)
        server.stdout.readline()
        for command in (("pattern", "white", "--model", "M215HW03"), ("instruments", "check"), ("instruments", "read"),
                        ("run", *LUMINANCE[2:], "--serial", "A", "--db", "other.db")):
            for station in ("s.ini", "copy.ini"):
                self.assertIn(f"in use by another program (process {server.pid})", self.call(*command, "--station", station, status=3).stderr)
        self.call("rack", "add", "A", *LUMINANCE[:4])
        self.call("golden", "list", "--station", "s.ini")
        server.kill()
        server.wait()
        self.unit("A")


class Outputs(Case):
    def test_none_overwrites_a_store(self):
        run = ("run", "--station", "sim", "--model", "M215HW03", "--serial", "B")
        self.call(*run, "--trace", "results.db", status=2)
        self.assertIn(getpass.getuser(), self.simulate("A")["account"])
        self.call("backup", "--out", "old.db")
        os.symlink("old.db", self.folder / "link")
        os.link(self.folder / "results.db", self.folder / "twin")
        before = {path.name: path.read_bytes() for path in self.folder.iterdir()}
        for command in ((*run, "--trace"), ("export", "--format", "csv", "--out"), ("backup", "--out"), ("emulate", "ca210", "--scene")):
            for name in ("./results.db", "results.db-wal", "old.db", "old.db-shm", "link", "twin"):
                self.assertIn("a database", self.call(*command, name, status=2).stderr)
        os.symlink("old.db", self.folder / "link.svg")
        self.assertIn("a database", self.call("show", "A", "--plot", "link.svg", status=2).stderr)
        (self.folder / "link.svg").unlink()
        self.assertEqual({path.name: path.read_bytes() for path in self.folder.iterdir()}, before)


class Signals(Case):
    def test_sigquit_switches_the_panel_off(self):
        trace = self.folder / "t.txt"
        process = self.start("run", "--station", "sim", "--model", "M215HW03", "--serial", "A", "--paced", "--trace", trace)
        while process.poll() is None and not (trace.exists() and "OUTP ON" in trace.read_text()):
            time.sleep(0.05)
        process.send_signal(signal.SIGQUIT)
        self.assertEqual(process.wait(), 3)
        self.assertIn("OUTP OFF", trace.read_text().rsplit("OUTP ON", 1)[1])

    def test_under_nohup_a_hang_up_does_not_end_the_lot(self):
        self.write("s.ini", STATION)
        process = self.start("batch", *WITH_FILE, "--serials", "-", preexec_fn=lambda: signal.signal(signal.SIGHUP, signal.SIG_IGN))
        print("A", file=process.stdin, flush=True)
        process.stdout.readline()
        process.send_signal(signal.SIGHUP)
        self.assertIn("B", process.communicate("B\n")[0])
        self.assertEqual(process.returncode, 0)
