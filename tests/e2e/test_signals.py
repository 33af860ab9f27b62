"""Records that tempt a wrong time or flicker figure."""

import math
import random
from pathlib import Path

from harness import REFERENCE, Case, needs_reference

CASES = Path(__file__).resolve().parents[2] / "tests/e2e/cases"


class Signals(Case):
    def flicker(self, name):
        return self.json("analyze", "flicker", CASES / f"flicker_{name}.csv")

    def test_fma_is_the_true_swing(self):
        self.assert_near(self.flicker("sawtooth")["fma_percent"], 19.9, share=0.01)
        self.assert_near(self.flicker("dip")["fma_percent"], 35.5, share=0.01)

    def test_a_light_that_does_not_repeat(self):
        # Under a Hann window the weighted spectrum is as high at 41.1 Hz, but that is the flank of a
        # line. Of the lines, each weighted at its own frequency, the largest is at 12.6 Hz.
        result = self.flicker("not_periodic")
        self.assert_near(result["jeita_db"], -38.3, 0.1)
        self.assert_near(result["jeita_hz"], 12.6, 0.2)
        self.assertIn("does not repeat", "".join(result["warnings"]))

    def test_strong_flicker_at_the_end_of_a_record_does_not_pass(self):
        self.write("unit.csv", "serial,pattern,position,file\nA,flicker,center,f.csv\n")
        noise = random.Random(1)
        light = [1 + 0.3 * math.sin(2 * math.pi * 30 * i / 4000) * (i > 1680) + noise.gauss(0, 0.001) for i in range(2000)]
        self.write("f.csv", "".join(f"{i / 4000:.5f},{y:.5f}\n" for i, y in enumerate(light)))
        run = self.json("judge", "--model", "M215HW03", "--only", "flicker", "unit.csv", status=3)
        self.assertIn("a part of the record", run["error"])

    def test_an_edge_faster_than_the_sampling(self):
        refusal = self.call("analyze", "response", CASES / "response_faster_than_sampling.csv", status=2)
        self.assertIn("sample rate of 125000 Hz", refusal.stderr)

    def test_a_tail_that_outlasts_the_record_fails_only_past_the_limit(self):
        self.write("unit.csv", "serial,pattern,position,file\nA,response,center,edge.csv\n")
        for seconds, status, verdict in [(0.1, 3, "ERROR"), (0.4, 1, "FAIL")]:
            times = [i / 20000 for i in range(-1000, int(20000 * seconds))]
            light = [max(0, 1 - 0.85 * 9 ** (-t / 0.004) - 0.15 * math.exp(-t / 0.2)) for t in times]
            self.write("edge.csv", "".join(f"{t:.5f},{0.01 + y:.5f}\n" for t, y in zip(times, light)))
            run = self.json("judge", "--model", "M215HW03", "--only", "response", "unit.csv", status=status)
            self.assertEqual(run["items"]["response_black_to_white"]["verdict"], verdict)
        self.assertTrue(run["items"]["response_black_to_white"]["at_least"])


@needs_reference
class RealSignals(Case):
    def test_transitions(self):
        for name, reason in [("no_edge_frame_ripple", "no transition"), ("pwm_peaks_on_the_rail", "clipped")]:
            refusal = self.call("analyze", "response", f"{REFERENCE}/transitions/{name}.csv", status=2)
            self.assertIn(reason, refusal.stderr)
        result = self.json("analyze", "response", f"{REFERENCE}/transitions/short_lead_in.csv")
        self.assert_near(result["down_ms"], 3.43, 0.1)

    def test_flicker(self):
        for given in ((), ("--hz", 165)):
            result = self.json("analyze", "flicker", f"{REFERENCE}/flicker/lcd_gray_165hz.csv", *given)
            self.assert_near(result["db"], -47.6, 0.3)
            self.assert_near(result["hz"], 165, 0.5)
        result = self.json("analyze", "flicker", f"{REFERENCE}/flicker/lamp_deep_120hz.csv")
        self.assert_near(result["fma_percent"], 71.7, 3)
