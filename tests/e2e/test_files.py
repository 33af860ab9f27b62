"""analyze, judge and models on users' files."""

import math

from harness import MODEL_HEAD, Case, values

READINGS = "serial,pattern,position,Lv,x,y\n007,white,5,250.5,0.313,0.329\n007,black,center,0.25,,\n"


def waveform(function, seconds=0.3, rate_hz=20000):
    return "time_s,volts\n" + "".join(f"{i / rate_hz},{function(i / rate_hz):.6f}\n" for i in range(int(seconds * rate_hz)))


def pulse(seconds):
    """Up in 5 ms at 0.05 s, and down in 2 ms at 0.17 s."""
    return 9 ** (-max(seconds - 0.17, 0) / 0.002) - 9 ** (-max(seconds - 0.05, 0) / 0.005)


def flicker(seconds):
    return 0.5 + 2 * (1 + 0.1 * math.sin(2 * math.pi * 30 * seconds))


class Analyze(Case):
    def test_response_either_way_up(self):
        for sign, flags in ((1, ()), (-1, ("--invert",))):
            result = self.json("analyze", "response", self.write("w.csv", waveform(lambda t: sign * pulse(t))), *flags)
            self.assertEqual([edge["direction"] for edge in result["edges"]], ["up", "down"])
            self.assert_near(result["up_ms"], 5, 0.02)
            self.assert_near(result["down_ms"], 2, 0.02)
        self.assertIn("--invert", self.call("analyze", "response", "w.csv").stderr)

    def test_flicker_by_every_method(self):
        result = self.json("analyze", "flicker", self.write("w.csv", waveform(flicker)), "--dark", "0.5")
        self.assertEqual([result[key] for key in ("hz", "db", "method", "jeita_db", "vesa_db", "fma_percent")],
                         [30, -23.01, "rms", -26.01, -23, 20])
        self.assertEqual(self.json("analyze", "flicker", "w.csv", "--dark=0,5", "--method", "peak-to-peak")["db"], -13.98)
        self.assertIn("too short", self.call("analyze", "flicker", "w.csv", "--hz", "5", status=2).stderr)

    def test_viewing(self):
        rows = "".join(f"{t},{phi},{1000 * math.exp(-abs(t) / (12 if phi else 20)):.4f}\n"
                       for phi in (0, 90) for t in range(-80, 81, 5))
        result = self.json("analyze", "viewing", self.write("v.csv", "theta,phi,CR\n" + rows), "--plot", "v.svg")
        self.assert_near(result["view_down_cr10"], 12 * math.log(100), 0.1)
        self.assertEqual(result["view_left_cr10"], 80)
        self.assertIn("view_left_cr10", result["at_least"])
        self.write("r.csv", "serial,pattern,position,file\nA,viewing,center,v.csv\n")
        run = self.json("judge", "--model", "G150XG03", "--only", "viewing_angle", "r.csv", status=1)
        self.assertEqual(run["items"]["view_up_cr5"]["verdict"], "FAIL")
        self.assertEqual(run["items"]["view_up_cr10"]["verdict"], "PASS")

    def test_plots_in_three_formats(self):
        self.write("w.csv", waveform(pulse))
        for ending, start in (("png", b"\x89PNG"), ("SVG", b"<?xml"), ("pdf", b"%PDF")):
            self.call("analyze", "response", "w.csv", "--plot", "p." + ending)
            self.assertTrue((self.folder / ("p." + ending)).read_bytes().startswith(start))
        self.assertRegex(self.pdf_text("p.pdf"), r"(?s)90 %.*Dark to bright: 5.00 ms")
        self.call("analyze", "flicker", self.write("f.csv", waveform(flicker)), "--dark", "0.5", "--plot", "f.pdf")
        self.assertIn("-23.0 dB, 30.0 Hz", self.pdf_text("f.pdf"))
        self.assertIn(".png", self.call("analyze", "response", "w.csv", "--plot", "p.gif", status=2).stderr)

    def test_a_record_past_the_limit_is_refused(self):
        (self.folder / "w.csv").write_bytes(b"1\n" * 25_000_001)
        self.assertIn("25000000", self.call("analyze", "waveform", "w.csv", "--rate", "1e6", status=2).stderr)


class Judge(Case):
    JUDGE = ("judge", "--model", "M215HW03", "--only", "luminance,contrast")

    def test_a_file_as_people_save_it_in_any_locale(self):
        self.environment["LC_ALL"] = "de_DE.UTF-8"
        european = "Pr\u00fcfung;;\n\n" + READINGS.replace(",", ";").replace(".", ",").upper()
        for text, encoding in [(READINGS, "utf-8-sig"), (READINGS.replace(",", "\t"), "utf-16"),
                               (european.replace("\n", "\r\n"), "cp1252")]:
            run = self.json(*self.JUDGE, self.write("r.csv", text, encoding))
            self.assertEqual((run["serial"], values(run)), ("007", {"luminance": 250.5, "contrast": 1002}))

    def test_a_code_page_can_be_named(self):
        self.write("r.csv", READINGS.replace("007", "\u9762\u677f1"), "big5")
        self.assertIn("--encoding", self.call(*self.JUDGE, "r.csv").stderr)
        self.assertEqual(self.json(*self.JUDGE, "r.csv", "--encoding", "big5")["serial"], "\u9762\u677f1")

    def test_nothing_is_stored_without_db_nor_from_a_bad_file(self):
        self.call(*self.JUDGE, self.write("r.csv", READINGS))
        self.call(*self.JUDGE, self.write("bad.csv", READINGS + "008,white,5,oops\n"), "--db", "results.db", status=2)
        self.assertFalse((self.folder / "results.db").exists())
        run = self.json(*self.JUDGE, "r.csv", "--db", "results.db", "--lot", "L1")
        self.assertEqual(self.json("show", "007"), run)

    def test_waveforms_are_found_beside_the_readings(self):
        self.write("unit/scope/edges.csv", waveform(lambda t: -pulse(t)))
        self.write("unit/r.csv", "SN,pattern,position,file\nA,response,center,scope\\edges.csv\n")
        judge = ("judge", "--model", "M215HW03", "--only", "response", "unit/r.csv")
        self.assertIn("--invert", self.json(*judge, status=3)["error"])
        self.assertEqual(values(self.json(*judge, "--invert")),
                         {"response_black_to_white": 5, "response_white_to_black": 2, "response_total": 7})


class Models(Case):
    def test_list_and_show(self):
        self.assertEqual([(model["name"], model["revision"]) for model in self.lines("models", "list")][-3:],
                         [("M190EN04", "1.0"), ("M215HW03", "1.0"), ("M215HW03", "0.2")])
        text = self.call("models", "show", "m190en04", "--plot", "m.pdf").stdout
        self.assertRegex(text, r"uniformity +70 +75 +- +%")
        self.assertRegex(text, r"warmup_min +30 +\(assumed\)")
        self.assertIn("1: 37.6, 30.1", self.pdf_text("m.pdf"))
        self.assertIn('Did you mean "M215HW03"?', self.call("models", "show", "M215HW3", status=2).stderr)

    def test_check_names_file_and_line(self):
        self.write("m.ini", MODEL_HEAD + "[limits]\nuniformty = 75 - -\n")
        self.assertEqual(self.call("models", "check", "m.ini", status=2).stderr,
                         'm.ini:7: unknown item "uniformty". Did you mean "uniformity"?\n')

    def test_the_template_can_be_installed_and_tested(self):
        self.write("config/panelbench/models/mine.ini", self.call("models", "template").stdout, "utf-16")
        self.assertEqual(self.simulate("A", model="my-panel")["verdict"], "PASS")
