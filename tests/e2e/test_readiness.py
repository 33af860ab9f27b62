"""Whether a bench can test: `instruments check` and `instruments probe`."""

import os
import signal
import time

from test_bench import RUN, BenchCase
from test_set_up import CHECK, EXAMPLES

UNATTENDED = "[station]\nunattended = yes\n"
METER = "[meter]\ndriver = ca210\naddress = sim\n"
PROBE = ("instruments", "probe", "--station", "bench/s.ini", "--out", "bench/probe.txt")


class Check(BenchCase):
    def faults(self, *more):
        return {line["role"]: line for line in self.lines(*CHECK, *more, status=3) if not line["ok"]}

    def test_a_supply_and_an_oscilloscope_that_are_swapped(self):
        supply, scope = (self.start("emulate", driver).stdout.readline() for driver in ("scpi", "rigol"))
        self.write("bench/s.ini", f"{UNATTENDED}{METER}[waveform]\ndriver = rigol\ntimeout_s = 0.5\naddress = {supply}"
                                  f"[supply]\ndriver = scpi\ntimeout_s = 0.5\naddress = {scope}")
        faults = self.faults()
        self.assertEqual(list(faults), ["waveform", "supply"])
        self.assertIn("DS1054Z, which does not answer as a power supply", faults["supply"]["error"])

    def test_no_meter_and_an_overdue_calibration(self):
        self.write("bench/s.ini", UNATTENDED + "[supply]\ndriver = scpi\naddress = sim\ncalibration_due = 2020-01-31\n")
        faults = self.faults()
        self.assertIn("no [meter]", faults["meter"]["error"])
        self.assertEqual(faults["supply"]["calibration"], "overdue")
        self.assertRegex(self.call(*CHECK, status=3).stdout, r"(?m)^absent no \[waveform\]")

    def test_the_items_that_it_cannot_measure(self):
        self.write("bench/s.ini", UNATTENDED + METER + "[pattern]\ndriver = command\naddress = sim\n")
        items = self.faults("--model", "M215HW03")["plan"]["cannot_measure"]
        self.assertIn("[stage]", items["uniformity"])
        self.assertIn("[waveform]", items["response_total"])
        self.assertNotIn("contrast", items)
        self.call(*CHECK, "--model", "M215HW03", "--only", "contrast,color")
        self.assertIn("No unit can pass", self.call(*RUN, status=3).stderr)

    def test_a_plan_with_a_pattern_that_the_generator_lacks_is_refused(self):
        self.write("bench/s.ini", UNATTENDED + METER + "[pattern]\ndriver = text\naddress = sim\nshow = P{}\n[patterns]\nwhite = 1\n")
        self.assertIn("black at 60 Hz", self.call(*RUN, "--only", "contrast", status=2).stderr)
        self.assertFalse((self.folder / "results.db").exists())

    def test_every_mistake_of_a_file_at_once(self):
        self.write("bench/s.ini", "[station]\nwarmup = soon\nname\n[meter]\ndriver = ca210\naddress = COM3\nsped = fast\n"
                                  "[stage]\ndriver = gbrl\norigin_mm = 0 0\n[suply]\ndriver = scpi\naddress = sim\n")
        lines = self.call(*CHECK, status=2).stderr.splitlines()
        self.assertEqual([line.split(":")[1] for line in lines], ["2", "3", "6", "7", "9", "12"])


class Settings(BenchCase):
    def test_they_are_set_and_go_on_the_run(self):
        meter = self.set_up_bench(lambda c, reply: {"STR,3": "OK00,0\r", "STR,6": "OK00,1\r", "STR,7": "OK00,2\r"}.get(c, reply))
        run = self.json(*RUN, "--only", "luminance")
        self.assertIn("MCH,0", meter.commands)
        self.assertEqual(run["instruments"][0]["settings"],
                         {"probe": "1", "sync": "internal", "speed": "auto", "channel": "0", "unit": "cd/m2"})

    def test_ctrl_c_in_a_reading_ends_remote_mode(self):
        meter = self.set_up_bench(lambda c, reply: "" if c == "MES" else reply, timeout_s=60)
        process = self.start(*RUN)
        while "MES" not in meter.commands and process.poll() is None:
            time.sleep(0.02)
        process.send_signal(signal.SIGINT)
        self.assertEqual(process.wait(), 3)
        self.assertEqual(meter.commands[-1], "COM,0")


class Probe(BenchCase):
    def test_one_file_has_the_summary_and_a_trace_that_plays_back(self):
        self.set_up_bench(timeout_s=0.7)
        self.assertTrue(self.json(*PROBE)["ok"])
        text = (self.folder / "bench/probe.txt").read_text()
        self.assertIn("# ok     it reads the light: Lv 256.4 cd/m2, x 0.3140, y 0.3310", text)
        self.assertRegex(text, r"(?m)^[\d.]+ meter > COM,0")
        self.write("r.ini", UNATTENDED + "[meter]\ndriver = ca210\naddress = replay:bench/probe.txt\n")
        self.assertEqual(self.json("instruments", "read", "--station", "r.ini", "--count", 1)["Lv"], 256.4)

    def test_a_meter_that_fails_still_gives_the_file(self):
        self.set_up_bench(lambda c, reply: "OK00,P1 what\r" if c == "MES" else reply, timeout_s=0.5)
        self.call(*PROBE, status=3)
        self.assertRegex((self.folder / "bench/probe.txt").read_text(), r"(?s)# FAULT  it reads the light.*< OK00,P1 what")


class Spotread(BenchCase):
    def test_the_example_reads_its_result_line(self):
        self.write("bin/spotread", "#!/bin/sh\ncase $* in *-N*) echo ' Result is XYZ: 95.000000 100.000000 105.000000, "
                                   "Yxy: 100.000000 0.316667 0.333333';; *) echo 'Calibration complete';; esac\n")
        (self.folder / "bin/spotread").chmod(0o755)
        self.environment["PATH"] = f"{self.folder / 'bin'}{os.pathsep}{self.environment['PATH']}"
        read = ("instruments", "read", "--station", EXAMPLES / "argyll-spotread.ini", "--count", 1)
        reading = self.json(*read)
        self.assertEqual(reading["Lv"], 100)
        self.assert_near(reading["x"], 95 / 300, 1e-6)
        self.write("bin/spotread", "#!/bin/sh\necho 'No \"instrument\" found'; exit 1\n")
        self.assertIn("No  instrument  found", self.call(*read, status=3).stderr)
