"""Runs the built program in a scratch folder."""

import csv
import json
import os
import pathlib
import sqlite3
import subprocess
import tempfile
import unittest

PROGRAM = os.environ["PANELBENCH"]
REFERENCE = os.environ.get("PANELBENCH_REFERENCE_DATA")
needs_reference = unittest.skipUnless(REFERENCE, "PANELBENCH_REFERENCE_DATA is not set")

MODEL_HEAD = "[model]\nname = T1\nrevision = 1\npixels = 1600 x 800\nactive_area_mm = 400 x 200\n"


class Case(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory(prefix="panelbench-")
        self.addCleanup(scratch.cleanup)
        self.folder = pathlib.Path(scratch.name)
        self.environment = {
            **{k: v for k, v in os.environ.items() if k not in ("PANELBENCH_MODELS", "PANELBENCH_SETTINGS", "PANELBENCH_TOKEN", "DISPLAY")},
            "PANELBENCH_DB": str(self.folder / "results.db"),
            "XDG_CONFIG_HOME": str(self.folder / "config"),
            "XDG_DATA_HOME": str(self.folder / "data"),
        }

    def call(self, *arguments, status=0, stdin="", **options):
        done = subprocess.run(
            [PROGRAM, *map(str, arguments)], cwd=self.folder, env=self.environment, input=stdin,
            capture_output=True, encoding="utf-8", errors="replace", timeout=120,
            start_new_session=True, **options)
        self.assertNotRegex(done.stderr, "Sanitizer|runtime error|CRITICAL|-WARNING")
        self.assertIn(done.returncode, status if isinstance(status, tuple) else (status,),
                      done.stdout + done.stderr)
        return done

    def start(self, *arguments, **options):
        """A program in the background, which is ended with the test."""
        options = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options}
        process = subprocess.Popen([PROGRAM, *map(str, arguments)], cwd=self.folder, env=self.environment,
                                   text=True, start_new_session=True, **options)
        self.addCleanup(process.__exit__, None, None, None)
        self.addCleanup(process.kill)
        return process

    def lines(self, *arguments, **options):
        return [json.loads(line) for line in self.call(*arguments, "--json", **options).stdout.splitlines()]

    def json(self, *arguments, **options):
        (only,) = self.lines(*arguments, **options)
        return only

    def simulate(self, serial, *more, model="M215HW03", **options):
        return self.json("run", "--station", "sim", "--model", model, "--serial", serial, *more, **options)

    def judge_whites(self, whites, *more, limits="200 - 300", head=MODEL_HEAD, status=(0, 1)):
        """Stores a run for each pair of serial and luminance."""
        self.write("m.ini", f"{head}[limits]\nluminance = {limits}\n")
        with open(self.folder / "r.csv", "w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows([("serial", "pattern", "position", "Lv"),
                                        *((serial, "white", "center", lv) for serial, lv in whites)])
        self.call("judge", "--model", "m.ini", "r.csv", *(() if "--db" in more else ("--db", "results.db")), *more, status=status)

    def write(self, name, text, encoding="utf-8"):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(text.encode(encoding))
        return name

    def sql(self, statement, name="results.db"):
        connection = sqlite3.connect(self.folder / name)
        try:
            with connection:
                return connection.execute(statement).fetchall()
        finally:
            connection.close()

    def pdf_text(self, name):
        return subprocess.run(["pdftotext", "-layout", self.folder / name, "-"], check=True,
                              capture_output=True, encoding="utf-8").stdout

    def assert_near(self, actual, expected, tolerance=0, share=0):
        self.assertAlmostEqual(actual, expected, delta=max(tolerance, share * abs(expected)))


def values(run):
    return {name: item["value"] for name, item in run["items"].items()}


def failed(run):
    return [name for name, item in run["items"].items() if item["verdict"] == "FAIL"]
