"""Files in the forms that instruments and people give them. cases/ has one of each, with made-up numbers."""

import csv
import pathlib
import resource
import struct
import subprocess
import unittest

from harness import PROGRAM, Case, values
from workbook import Raw, date, padded, percent, write_workbook

CASES = pathlib.Path(__file__).parent / "cases"
JUDGE = ("judge", "--model", "M215HW03")


def rows_of(name):
    def value(cell):
        try:
            return float(cell) if "." in cell else int(cell)
        except ValueError:
            return cell or None
    return [[value(cell) for cell in row] for row in csv.reader((CASES / name).read_text().splitlines())]


class Spectra(Case):
    def white(self, name, *more):
        result = self.json("analyze", "spectrum", CASES / name, *more)
        self.assert_near(result["x"], 0.2982, 0.0001)
        self.assert_near(result["y"], 0.3134, 0.0001)
        return result

    def test_radiance(self):
        for name in ("unit_as_heading.csv", "per_metre.csv", "in_a_row.csv", "setting_named_time.csv", "argyll.sp"):
            with self.subTest(name):
                result = self.white("spectrum_" + name)
                self.assert_near(result["Lv"], 114.53, 0.01)
                self.assertEqual(result["warnings"], [])

    def test_irradiance_gives_lux(self):
        for name in ("spectrum_irradiance_in_title.csv", "spectrum_irradiance_in_heading.csv"):
            result = self.white(name)
            self.assertIsNone(result["Lv"])
            self.assert_near(result["illuminance"], 114.53, 0.01)

    def test_other_values_give_colour_alone(self):
        for name in ("counts.csv", "labelled_rows.csv", "settings_then_nm_cells.xls", "dark_and_processed_columns.txt"):
            with self.subTest(name):
                result = self.white("spectrum_" + name)
                self.assertIsNone(result["Lv"])
                self.assertIn("no luminance", result["warnings"][0])
        self.assertIn('"P"', result["read"][0])
        self.assert_near(self.white("spectrum_settings_then_nm_cells.xls", "--unit", "mW/sr/m2/nm")["Lv"], 114.53, 0.01)

    def test_a_spoilt_cell_in_a_row_of_wavelengths_is_named(self):
        for nm in (390, 480, 600, 770):
            text = (CASES / "spectrum_in_a_row.csv").read_text().replace(f",{nm},", ",oops,", 1)
            self.assertIn(f's.csv:1: the cell after {nm - 10} nm, "oops"',
                          self.call("analyze", "spectrum", self.write("s.csv", text), status=2).stderr)

    def test_short_names_of_units(self):
        values_in_mw = (CASES / "spectrum_unit_as_heading.csv").read_text().split("\n", 1)[1]
        self.assert_near(self.json("analyze", "spectrum", self.write("s.csv", "Unit: mW\nnm,Radiance\n" + values_in_mw))["Lv"], 114.53, 0.01)
        self.assertIn("irradiance", self.call("analyze", "spectrum", self.write("s.csv", "nm,Ee\n" + values_in_mw)).stderr)

    def test_other_columns_are_named(self):
        self.assertRegex(self.call("analyze", "spectrum", CASES / "spectrum_two_colours.csv").stderr,
                         r"first \(blue\) was read.*2 white")
        self.assert_near(self.white("spectrum_two_colours.csv", "--channel", "white")["Lv"], 114.53, 0.01)

    def test_judge_takes_the_column_of_its_pattern_and_no_luminance_from_counts(self):
        self.write("r.csv", f"serial,pattern,position,file\nA,white,center,{CASES}/spectrum_two_colours.csv\n"
                            f"B,white,center,{CASES}/spectrum_counts.csv\n")
        self.assertEqual([(run["verdict"], values(run)["luminance"]) for run in self.lines(*JUDGE, "--only", "luminance", "r.csv", status=3)],
                         [("FAIL", 114.53), ("INCOMPLETE", None)])


class Waveforms(Case):
    def test_each_gives_the_same_flicker(self):
        for name, more, db in [("two_channels_no_time", ("--rate", 2000), -23.01),
                               ("two_channels_no_time", ("--rate", 2000, "--channel", 2), -43.01),
                               ("setting_named_time", (), -23.01), ("interval_in_settings", (), -23.01),
                               ("time_second", (), -23.01), ("time_second", ("--time", 2), -23.01)]:
            with self.subTest(name):
                result = self.json("analyze", "flicker", CASES / f"waveform_{name}.csv", *more)
                self.assert_near(result["db"], db, 0.02)
                self.assert_near(result["hz"], 30, 0.05)

    def test_refusals_name_their_cause(self):
        for name, cause in (("uneven_time", "uneven"), ("two_channels_no_time", "--rate")):
            self.assertIn(cause, self.call("analyze", "waveform", CASES / f"waveform_{name}.csv", status=2).stderr)


class Readings(Case):
    def test_each_form(self):
        colour = {"luminance": 255, "contrast": 1020, "white_x": 0.313, "white_y": 0.329}
        for name, expected in [("rgb_10bit.csv", colour), ("xyz_and_yxy.csv", colour), ("argyll.ti3", colour),
                               ("a_row_a_panel.csv", {"luminance": 255, "uniformity": 86.67}),
                               ("chinese.csv", {"luminance": 255}), ("workbook.xlsx", {"luminance": 255})]:
            with self.subTest(name):
                found = values(self.json(*JUDGE, "--serial", "A1", CASES / ("readings_" + name), status=3))
                self.assertEqual({item: found[item] for item in expected}, expected)

    def test_chinese_code_pages_are_recognised(self):
        for text, encoding in (("序列号,画面,位置,亮度\n面板1,全白,中心,255\n", "gbk"), ("序列號,畫面,位置,亮度\n面板1,白色,中央,255\n", "big5")):
            run = self.json(*JUDGE, "--only", "luminance", self.write("r.csv", text, encoding))
            self.assertEqual((run["serial"], values(run)), ("面板1", {"luminance": 255}))

    def test_rows_of_panels_under_another_heading(self):
        runs = self.lines(*JUDGE, "--only", "luminance", self.write("r.csv", "Sample,P1,P5\nA,1,250\nB,1,190\nMean,1,220\n"), status=1)
        self.assertEqual([(run["serial"], run["verdict"]) for run in runs], [("A", "PASS"), ("B", "FAIL")])

    def test_a_station_file_gives_an_uncertainty_and_nothing_is_opened(self):
        self.write("s.ini", "[station]\nname = b\n[meter]\ndriver = ca210\naddress = serial:absent\nluminance_uncertainty = 2%\n")
        judge = (*JUDGE, "--serial", "A", "--only", "luminance", CASES / "readings_chinese.csv")
        self.assertIsNone(self.json(*judge)["items"]["luminance"]["uncertainty"])
        self.assert_near(self.json(*judge, "--station", "s.ini")["items"]["luminance"]["uncertainty"], 0.02 * 255, 0.1)

    def test_what_was_read_is_said_and_can_be_overruled(self):
        judge = (*JUDGE, "--only", "luminance", "--serial", "A")
        self.write("r.csv", "Stufe,Hell,Note\n255,70,a\n255,80,b\n")
        self.assertIn("--rename", self.call(*judge, "r.csv", status=2).stderr)
        judge += ("r.csv", "--rename", "Stufe=level,Hell=Lv", "--unit", "fL")
        self.assertRegex(self.call(*judge, status=3).stderr, r"(?s)8 bits.*luminance in fL; not read: Note.*twice")
        self.assert_near(values(self.json(*judge, "--repeats", "last"))["luminance"], 80 * 3.426259, 0.01)
        self.assertEqual(self.json(*judge, "--white-level", "1023", status=3)["verdict"], "INCOMPLETE")

    def test_repeats_on_both_sides_of_a_limit_need_a_rule(self):
        judge = (*JUDGE, "--only", "luminance", "--db", "results.db", self.write("r.csv", "SN,pattern,Lv\nA,white,198\nA,white,204\n"))
        self.assertEqual(self.json(*judge, status=3)["verdict"], "ERROR")
        self.assertEqual(values(self.json(*judge, "--repeats", "mean")), {"luminance": 201})

    def test_a_fault_after_the_first_batch_stores_nothing(self):
        rows = "serial,pattern,position,Lv\n" + "".join(f"U{i},white,center,250\n" for i in range(520))
        judge = (*JUDGE, "--only", "luminance", "--db", "results.db")
        self.assertEqual(self.call(*judge, self.write("r.csv", rows + "Z,white,center,oops\n"), status=2).stdout, "")
        self.assertFalse((self.folder / "results.db").exists())
        self.assertEqual([run["serial"] for run in self.lines(*judge, self.write("r.csv", rows))], [f"U{i}" for i in range(520)])
        self.assertEqual(self.sql("select count(*) from runs"), [(520,)])


class Gauges(Case):
    def expect_the_study(self, path, *more):
        self.assertRegex(self.call("grr", path, *more).stdout,
                         r"parts 5, appraisers 2, trials 3.*\n.*\n.* 0\.3945 .* 8\.78 .* 15 +acceptable\n$")

    def test_each_form(self):
        for name in ("a_column_a_part", "trials_in_columns", "with_id_column"):
            with self.subTest(name):
                self.expect_the_study(CASES / f"gauge_{name}.csv")
                self.expect_the_study(write_workbook(self.folder / "g.xlsx", {"Study": rows_of(f"gauge_{name}.csv")}))

    def test_appraisers_side_by_side(self):
        rows = rows_of("gauge_trials_in_columns.csv")[1:]
        parts = [[a[1], *a[2:], *b[2:]] for a, b in zip(rows[::2], rows[1::2])]
        by_trial = [[part[0], trial, part[trial], part[trial + 3]] for part in parts for trial in (1, 2, 3)]
        for table in ([["Part", "A1", "A2", "A3", "B1", "B2", "B3"], *parts],
                      [["Part", *(f"Operator {who} Trial {i}" for who in "AB" for i in (1, 2, 3))], *parts],
                      [["Part", "Ann", "", "", "Bob"], ["", 1, 2, 3, 1, 2, 3], *parts],
                      [["Part", "LCD"], ["", "Ann", "", "", "Bob"], ["Part", *["Trial 1", "Trial 2", "Trial 3"] * 2], *parts, ["Average", *[252.5] * 6]],
                      [["Part", "Trial", "Appraiser A", "Appraiser B"], *by_trial]):
            with self.subTest(table[0]):
                self.expect_the_study(self.write("g.csv", "".join(",".join(map(str, row)) + "\n" for row in table)))


class Workbooks(Case):
    HEAD = ["serial", "pattern", "position", "Lv", "fma"]

    def book(self, sheets, **more):
        return write_workbook(self.folder / "b.xlsx", sheets, **more)

    def test_the_choice_of_sheet(self):
        book = self.book({"Empty": [], "Old": [self.HEAD, ["X", "white", 5, 100]], "Monday": [self.HEAD, ["A", "white", 5, 250]],
                          "2": [self.HEAD, ["B", "white", 5, 260]]}, hidden=["Old"])
        judge = (*JUDGE, "--only", "luminance", book)
        self.assertRegex(self.call(*judge).stderr, 'only the sheet "Monday" was read.*4 "2"')
        for sheet, serial in (("MONDAY", "A"), ("3", "A"), ("2", "B")):
            self.assertEqual(self.json(*judge, "--sheet", sheet)["serial"], serial)
        self.assertIn('3 "Monday"', self.call(*judge, "--sheet", "Friday", status=2).stderr)

    def test_a_cover_sheet_is_passed_over(self):
        cover = [["Inspection"], ["Lv", 114.5], ["Date", date(46000)], ["Items", "Luminance"]]
        book = self.book({"Cover": cover, "Data": [self.HEAD, ["A", "white", 5, 250]]})
        self.assertIn('only the sheet "Data"', self.call(*JUDGE, "--only", "luminance", book).stderr)
        book = self.book({"Cover": cover, "Data": rows_of("spectrum_unit_as_heading.csv")})
        self.assert_near(self.json("analyze", "spectrum", book)["Lv"], 114.53, 0.01)
        book = self.book({"Cover": cover, "Data": rows_of("gauge_trials_in_columns.csv")})
        self.assertIn("0.3945", self.call("grr", book).stdout)

    def test_cells_are_read_as_they_are_shown(self):
        rows = [["Line 2"], [], [None, *self.HEAD], [None, padded(12345), "white", 5, 250.125], [None, None, "black", 5, 0.25],
                [None, None, "flicker", "center", None, percent(0.2)]]
        run = self.json(*JUDGE, "--only", "luminance,contrast,flicker", self.book({"S": rows}, merged=["B4:B6"]))
        self.assertEqual((run["serial"], values(run)["contrast"]), ("0012345", 1000.5))
        self.assert_near(values(run)["flicker"], -23.01, 0.06)

    def test_a_cell_that_is_no_number_is_named_by_its_row(self):
        for cell in (date(45000), Raw("><f>A1*2</f><v/>"), Raw('t="e"><v>#DIV/0!</v>'), "1,234"):
            self.assertIn("b.xlsx:3: Lv", self.call(*JUDGE, self.book({"S": [self.HEAD, [], ["A", "white", 5, cell]]}), status=2).stderr)

    def test_every_kind_of_table(self):
        book = self.book({"Serials": [["No.", "SN"], [1, padded(7)], [2, 'A"1']], "Flicker": rows_of("waveform_time_second.csv"),
                          "White": rows_of("spectrum_unit_as_heading.csv")})
        self.assertEqual([run["serial"] for run in self.lines("batch", "--station", "sim", "--model", "M215HW03", "--only", "luminance",
                                                              "--lot", "L", "--serials", book, "--sheet", "Serials")], ["0000007", 'A"1'])
        self.assert_near(self.json("analyze", "flicker", book, "--sheet", "Flicker")["db"], -23.01, 0.02)
        self.assert_near(self.json("analyze", "spectrum", book, "--sheet", "White")["Lv"], 114.53, 0.01)

    def test_the_unpacked_size_is_limited_whatever_the_archive_says(self):
        whole = self.book({"S": [self.HEAD, ["A", "white", 5, 250]]}).read_bytes()
        size_at = whole.index(b"PK\x01\x02") + 24
        for size, message in ((300 << 20, "256 MiB"), (20, "damaged")):
            (self.folder / "b.xlsx").write_bytes(whole[:size_at] + struct.pack("<I", size) + whole[size_at + 4:])
            self.assertIn(message, self.call(*JUDGE, "b.xlsx", status=2).stderr)
        (self.folder / "b.xlsx").write_bytes(whole[:-30])
        self.assertIn("cut short", self.call(*JUDGE, "b.xlsx", status=2).stderr)


def limit_memory():
    resource.setrlimit(resource.RLIMIT_AS, (10 ** 9, 10 ** 9))


@unittest.skipIf(b"__asan_init" in pathlib.Path(PROGRAM).read_bytes(), "the sanitizer needs more address space")
class InOneGigabyte(Case):
    def test_endless_input_is_refused(self):
        self.assertIn("binary", self.call("analyze", "flicker", "/dev/zero", status=2, preexec_fn=limit_memory).stderr)

    def test_a_million_units_are_not_kept(self):
        """The first verdict comes once the whole file is checked. tests/benchmarks/readings.py goes on to the last."""
        self.write("r.csv", "serial,pattern,position,Lv\n" + "".join(f"U{i},white,5,250\n" for i in range(999_000)))
        process = self.start(*JUDGE, "--only", "luminance", "--json", "r.csv", preexec_fn=limit_memory, stderr=subprocess.DEVNULL)
        self.assertIn('"serial":"U0"', process.stdout.readline())
