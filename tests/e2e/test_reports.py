"""The lot report and the workbook, read back."""

import random
import re
import subprocess
import xml.etree.ElementTree as xml
import zipfile

from harness import MODEL_HEAD, Case

NAMES = ("液晶面板", "パネル試験", "패널검사", "Zoë Müller")


class LotReport(Case):
    def pages(self, *arguments):
        self.call("report", *arguments, "--out", "r.pdf")
        self.assert_nothing_overlaps("r.pdf")
        return self.pdf_text("r.pdf").split("\f")[:-1]

    def assert_nothing_overlaps(self, name):
        boxes = subprocess.run(["pdftotext", "-bbox", "-l", "8", self.folder / name, "-"], check=True, capture_output=True, text=True).stdout
        for page in boxes.split("<page ")[1:]:
            width, height = map(float, re.match(r'width="(.*?)" height="(.*?)"', page).groups())
            words = sorted((float(y0), float(y1), float(x0), float(x1), text) for x0, y0, x1, y1, text in re.findall(
                r'xMin="(.*?)" yMin="(.*?)" xMax="(.*?)" yMax="(.*?)">(.*?)<', page))
            for i, (y0, y1, x0, x1, text) in enumerate(words):
                self.assertTrue(x0 > 30 and x1 < width - 30 and y1 < height - 25, text)
                for top, bottom, left, right, other in words[i + 1:]:
                    if top > y1 - 2.5:
                        break
                    self.assertFalse(min(x1, right) - max(x0, left) > 1 and min(y1, bottom) - top > 2.5, (text, other))

    def test_page_one_has_the_yields_the_pareto_and_the_figures_of_stats(self):
        self.call("demo", "--out", ".")
        self.simulate("DEMO1-004", "--lot", "DEMO1")
        pages = self.pages("lot", "DEMO1")
        item = self.json("stats")["items"]["white_x"]
        for part in ("83.3 %", "86.7 %", "SIMULATED", "Pareto", "Mean white", "Colour of white", "Checked by"):
            self.assertIn(part, pages[0])
        self.assertRegex(pages[0], rf"white_x .* 30 +{item['mean']:.4f} +{item['stdev']:.5f} +{item['cp']:.2f} +{item['cpk']:.2f}")
        self.assertRegex("".join(pages), r"DEMO1-004 .* 2 +PASS +at first: uniformity")
        self.assertIn("Individuals", pages[1])

    def test_a_large_lot_lists_every_unit_under_repeated_headings(self):
        chance = random.Random(1)
        self.judge_whites([(f"U{n:05}", round(chance.gauss(250, 20), 2)) for n in range(5000)], "--lot", "L")
        pages = self.pages("lot", "L")
        self.assertEqual(re.findall(r"U\d{5}", "".join(pages)), [f"U{n:05}" for n in range(5000)])
        for number, page in enumerate(pages, 1):
            self.assertIn(f"Page {number} of {len(pages)}", page)
            self.assertEqual("Final verdict" in page, "U0" in page)

    def test_too_few_constant_and_all_failing(self):
        for lot, whites, words in (("one", [250], ("100.0 %", "too few units", "No unit failed")),
                                   ("same", [250] * 30, ("no variation",)), ("bad", range(100, 130), ("0.0 %", "0 of 30"))):
            self.judge_whites([(f"{lot}{n}", lv) for n, lv in enumerate(whites)], "--lot", lot)
            text = "".join(self.pages("lot", lot))
            self.assertNotRegex(text, r"\b(nan|inf)\b")
            for word in words:
                self.assertIn(word, text)

    def test_a_wide_number_stays_on_one_line(self):
        self.judge_whites([("A", 123456.123456)], "--lot", "L", limits="100000.000001 - 200000.000001")
        self.assertIn("123456.123456", self.pages("lot", "L")[0])
        self.assertIn("200000.000001", self.pages("unit", "A")[0])

    def test_long_and_foreign_names_print_whole(self):
        long = "W" * 199
        self.judge_whites([(name, 250) for name in (*NAMES, long + "s", "<b>&amp;")], "--lot", long + "l", "--operator", long + "o",
                          head=MODEL_HEAD.replace("T1", "M" * 200))
        text = "".join(self.pages("lot", long + "l", "--company", long + "c", "--paper", "letter"))
        for name in (*NAMES, "<b>&amp;"):
            self.assertIn(name, text)
        self.assertGreaterEqual(text.count("W"), 3 * 199)
        self.assertEqual(len(self.pages("unit", long + "s", "--company", long + "c")), 1)

    def test_a_period_has_a_part_for_each_model_and_yield_by_day_station_and_operator(self):
        run = self.simulate("A", "--operator", "early")
        self.simulate("B", "--operator", "late", "--defect", "dim", status=1)
        self.simulate("C", model="M190EN04")
        text = "".join(self.pages("period", "--since", run["started"]))
        self.assertEqual([text.count(f"Yield by {by}") for by in ("day", "station", "operator")], [2, 2, 2])
        self.assertRegex(text, r"late +1 +0.0 % +0.0 %")
        self.assertRegex(text, r"M215HW03, revision 1.0 \(SIMULATED\) +2 +50.0 %")

    def test_the_letterhead_is_a_setting(self):
        self.simulate("A", "--lot", "L")
        self.write("config/panelbench/settings.ini", "[report]\ncompany = Acme Displays\nlogo = logo.png\npaper = Letter\n")
        self.assertIn("logo.png", self.call("report", "lot", "L", "--out", "r.pdf", status=2).stderr)
        self.call("pattern", "red", "--model", "M190EN04", "--out", "config/panelbench/logo.png")
        for report in (("lot", "L"), ("unit", "A")):
            self.assertIn("Acme Displays", self.pages(*report)[0])
            self.assertIn(b"/Subtype /Image", (self.folder / "r.pdf").read_bytes())
            self.assertIn(b"612 792", (self.folder / "r.pdf").read_bytes())


class Workbook(Case):
    def sheet(self, number):
        """Its rows, each a dict by heading of the cell's value and whether it has a fill."""
        with zipfile.ZipFile(self.folder / "r.xlsx") as book:
            styles = xml.fromstring(book.read("xl/styles.xml")).find("{*}cellXfs")
            page = xml.fromstring(book.read(f"xl/worksheets/sheet{number}.xml"))
        self.assertEqual(page.findall(".//{*}f"), [])
        heading, *rows = [{re.sub(r"\d", "", cell.get("r")): (
            "".join(cell.itertext()) if cell.get("t") == "inlineStr" else float(cell[0].text),
            styles[int(cell.get("s", 0))].get("fillId") != "0") for cell in row} for row in page.iterfind(".//{*}row")]
        return [{heading[column][0]: cell for column, cell in row.items()} for row in rows]

    def test_serials_are_text_failures_coloured_and_the_summary_that_of_stats(self):
        serials = ["0012345", "=1+1", "-5", "<r><t>x</t></r>", NAMES[0]]
        runs = [self.simulate(serial, *(("--defect", "flicker") if n == 1 else ()), status=(0, 1)) for n, serial in enumerate(serials)]
        self.call("export", "--out", "r.xlsx")
        rows = self.sheet(1)
        self.assertEqual([row["serial"][0] for row in rows], serials)
        self.assertEqual([row["flicker"] for row in rows], [(run["items"]["flicker"]["value"], n == 1) for n, run in enumerate(runs)])
        self.assertEqual([row["verdict"][1] for row in rows], [False, True, False, False, False])
        self.assertEqual(self.sheet(2)[0]["first_pass_yield_percent"][0], 80)
        self.assert_near(self.sheet(3)[0]["cpk"][0], self.json("stats")["items"]["luminance"]["cpk"], 1e-9)

    def test_the_other_rows_and_the_semicolon_dialect(self):
        run = self.simulate("@A")
        flicker = f"{run['items']['flicker']['value']:.2f}".replace(".", ",")
        items = self.call("export", "--rows", "items", "--dialect", "semicolon").stdout.splitlines()
        self.assertEqual(len(items), 1 + len(run["items"]))
        self.assertTrue(any(line.startswith("'@A;") and f";flicker;{flicker};dB;;;-20;PASS" in line for line in items), items)
        readings = self.call("export", "--rows", "readings").stdout.splitlines()
        self.assertEqual(len([row for row in readings if ",witness," not in row]), 1 + 21 + 4)

    def test_an_export_that_fails_leaves_the_old_file(self):
        self.simulate("A")
        self.sql("DROP TRIGGER items_are_final")
        self.sql("UPDATE items SET verdict = 'x'")
        for name in ("r.csv", "r.xlsx", "r.jsonl"):
            self.write(name, "old")
            self.assertIn("damaged", self.call("export", "--out", name, status=3).stderr)
            self.assertEqual([path.read_text() for path in self.folder.glob(name + "*")], ["old"])
