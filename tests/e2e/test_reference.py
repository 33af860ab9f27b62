"""Real measurements made by other people, against the values that come with them."""

from harness import REFERENCE, Case, failed, needs_reference, values


@needs_reference
class Reference(Case):
    def test_transitions(self):
        for name, direction, ms, share in [
            ("fast_black_to_white", "up", 4.06, 0.03), ("fast_white_to_black", "down", 3.50, 0.03),
            ("slow_black_to_white", "up", 9.63, 0.03), ("slow_white_to_black", "down", 10.97, 0.03),
            ("slow_gray_up", "up", 24.08, 0.03), ("overshoot_up", "up", 3.34, 0.03),
            ("small_step_with_ripple", "up", 4.42, 0.08), ("clipped_top", "up", 3.26, 0.03),
        ]:
            with self.subTest(name):
                result = self.json("analyze", "response", f"{REFERENCE}/transitions/{name}.csv")
                (edge,) = result["edges"]
                self.assertEqual(edge["direction"], direction)
                self.assert_near(result[direction + "_ms"], ms, 0.1, share)
                self.assertEqual("clipped" in "".join(result["warnings"]), name == "clipped_top")
                if name == "overshoot_up":
                    self.assert_near(edge["overshoot_percent"], 21, 1.5)

    def test_records_that_are_refused(self):
        for name, reason in [("no_edge_noise", "no transition"), ("no_edge_ripple", "no transition"),
                             ("edge_cut_off", "before the level settles")]:
            self.assertIn(reason, self.call("analyze", "response", f"{REFERENCE}/transitions/{name}.csv", status=2).stderr)

    def test_flicker(self):
        for name, hz, db in [("lcd_white_60hz", 60, -54.1), ("lamp_shallow_120hz", 120, -30.7),
                             ("lamp_deep_120hz", 120, -13.1)]:
            for given in ((), ("--hz", hz)):
                result = self.json("analyze", "flicker", f"{REFERENCE}/flicker/{name}.csv", *given)
                self.assert_near(result["db"], db, 0.3)
                self.assert_near(result["hz"], hz, 0.5)

    def test_scope_exports(self):
        for name, samples, rate_hz, mean in [("rigol_DS1054Z-A", 1200, 2e9, 3.23667),
                                             ("rigol_DS1102E-B", 600, 5e7, 1.43133),
                                             ("keysight_2ch", 2000, 1e9, -0.000686)]:
            result = self.json("analyze", "waveform", f"{REFERENCE}/scope-exports/{name}.csv")
            self.assertEqual(result["samples"], samples)
            self.assert_near(result["rate_hz"], rate_hz, share=1e-4)
            self.assert_near(result["mean"], mean, 1e-6, 1e-5)

    def test_spectra(self):
        for display, luminance, colors in [
            ("ccfl", 160.7, [(.3208, .3554), (.6432, .3364), (.2951, .6115), (.1436, .0799)]),
            ("led", 118.1, [(.3124, .3397), (.6501, .3332), (.3025, .6266), (.1481, .0487)]),
        ]:
            for color, (x, y) in zip(("white", "red", "green", "blue"), colors):
                result = self.json("analyze", "spectrum", f"{REFERENCE}/spectra/{display}_{color}.csv")
                self.assert_near(result["x"], x, 0.0005)
                self.assert_near(result["y"], y, 0.0005)
                if color == "white":
                    self.assert_near(result["Lv"], luminance, share=0.005)
                else:
                    self.assertIsNone(result["cct"])

    def test_real_traces(self):
        judge = ("judge", "--only", "color,response", f"{REFERENCE}/readings/real_traces.csv", "--model")
        self.assertEqual([(run["serial"], run["verdict"], failed(run)) for run in self.lines(*judge, "M190EN04", status=1)],
                         [("CCFL-1", "PASS", []), ("LED-1", "FAIL", ["response_black_to_white"])])
        self.assertEqual([run["verdict"] for run in self.lines(*judge, "M215HW03", status=1)], ["FAIL", "FAIL"])
        self.assertEqual(self.call(*judge, "M190EN04", status=1).stdout.count("look swapped"), 1)

    def test_typed_unit(self):
        judge = ("judge", "--model", "M215HW03", f"{REFERENCE}/readings/typed_unit.csv")
        run = self.json(*judge, "--only", "luminance,uniformity,contrast,color,crosstalk")
        self.assertEqual((run["serial"], run["verdict"]), ("0012345", "PASS"))
        self.assertEqual([values(run)[name] for name in ("luminance", "uniformity", "contrast", "crosstalk")],
                         [256.4, 79.99, 942.6, 1.216])
        self.assertEqual(self.json(*judge, status=3)["verdict"], "INCOMPLETE")
