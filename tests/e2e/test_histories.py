"""Random histories of units on two benches: every output must tell the same standing.

PANELBENCH_HISTORIES says how many seeds to try.
"""

import csv
import io
import json
import random
import re

import postgres
from harness import MODEL_HEAD, Case

PROCEDURES = ("luminance", "contrast")
MODEL = MODEL_HEAD + "[limits]\nluminance = 200 - -\ncontrast = 500 - -\n"
# What the meter read of white and black, and what that makes of each procedure.
READINGS = {
    "good": ((250, 0.25), {"luminance": "PASS", "contrast": "PASS"}),
    "dim": ((150, 0.15), {"luminance": "FAIL", "contrast": "PASS"}),
    "leaky": ((250, 1), {"luminance": "PASS", "contrast": "FAIL"}),
    "no black": ((250, None), {"luminance": "PASS", "contrast": "MISSING"}),
    "dark": ((0, 0), None),
}
SIGNED = ("--operator", "Lee", "--reason", "rework")
YEAR_US = 365 * 86400 * 10**6
UNITS, STEPS = 60, 22


def true_standing(runs):
    """From the runs in their true order, by the rule for procedures in docs/units.md."""
    latest, rejected = {}, False
    for run in runs:
        if run.get("rejects"):
            rejected = True
        elif run["results"]:
            rejected &= not (run["signed"] and len(run["results"]) == len(PROCEDURES))
            latest.update({name: result for name, result in run["results"].items() if (result, latest.get(name)) != ("MISSING", "FAIL")})
    if rejected or "FAIL" in latest.values():
        return "FAIL"
    return "INCOMPLETE" if "MISSING" in latest.values() else "PASS" if latest else "UNTESTED"


class Histories(Case):
    @classmethod
    def setUpClass(cls):
        cls.server = postgres.Server()
        cls.addClassCleanup(cls.server.close)

    def judge_some(self, store):
        plan = self.chance.choice([PROCEDURES, PROCEDURES, PROCEDURES[:1], PROCEDURES[1:]])
        kinds = {f"U{n}": self.chance.choice(["good", "good", *READINGS]) for n in self.chance.sample(range(UNITS), UNITS // 5)}
        rows = [f"{spelling},{pattern},center,{lv}\n" for serial, kind in kinds.items() for spelling in [self.chance.choice([serial, serial.lower()])]
                for pattern, lv in zip(("white", "black"), READINGS[kind][0]) if lv is not None]
        self.write("r.csv", "serial,pattern,position,Lv\n" + "".join(rows))
        done = self.call("judge", "--model", "m.ini", "r.csv", "--db", store, "--lot", self.chance.choice("LM"), "--only", ",".join(plan), "--json",
                         *(SIGNED if self.chance.random() < 0.5 else ()), status=(0, 1, 3))
        runs = list(map(json.loads, done.stdout.splitlines()))
        for run in runs:
            results = READINGS[kinds[run["serial"].upper()]][1]
            self.log.append({"id": run["id"], "unit": run["serial"].upper(), "store": store, "lot": run["lot"], "signed": "retest" in run,
                             "results": results and {name: results[name] for name in plan}})
            own_store = [earlier for earlier in self.log if (earlier["unit"], earlier["store"]) == (run["serial"].upper(), store)]
            self.assertEqual(run["standing"], true_standing(own_store))
            self.assertEqual(run["verdict"] == "FAIL", bool(run["open_failures"]))
        self.assertGreaterEqual(done.returncode, any(run["open_failures"] for run in runs))
        return [run["id"] for run in runs]

    def amend(self, store):
        run = self.chance.choice([run for run in self.log if run["store"] == store])
        kind = self.chance.choice(["void", "void", "move", "reject"])
        if kind == "void":
            self.call("void", run["id"], "--db", store, *SIGNED)
            self.log.remove(run)
        elif kind == "move":
            self.call("move", run["unit"], "--lot", run["lot"], "--to-lot", run["lot"] + "2", "--db", store, *SIGNED)
            for moved in [other for other in self.log if all(other[key] == run[key] for key in ("unit", "store", "lot"))]:
                moved["lot"] += "2"
        else:
            rejection = self.json("reject", run["unit"], "--model", "m.ini", "--lot", run["lot"], "--code", "cracked", "--db", store, *SIGNED)
            self.log.append({**run, "id": rejection["id"], "rejects": True})

    def misdate(self, store, run_id, years):
        """Leaves the store as a wrong clock would have: a tick never goes back."""
        self.sql("DROP TRIGGER IF EXISTS runs_are_final", store)
        self.sql(f"UPDATE runs SET started = strftime('%Y-%m-%dT%H:%M:%fZ', started, '{years * 365} days'), tick = max(tick + {years * YEAR_US},"
                 f" (SELECT max(tick) + 1 FROM runs WHERE id <> '{run_id}')) WHERE id = '{run_id}'", store)
        self.misdated.update(run["unit"] for run in self.log if run["id"] == run_id)

    def make_history(self, seed, stores):
        self.chance, self.log, self.misdated = random.Random(seed), [], set()
        for step in range(STEPS):
            store = stores[step] if step < 2 else self.chance.choice(stores)
            ids = self.judge_some(store)
            if step % 5 == 2 and ids:
                self.misdate(store, ids[-1], self.chance.choice([1, 1, -1]))
            if self.chance.random() < 0.6:
                self.amend(store)

    def assert_outputs_agree(self, store, query):
        units = {unit["serial"].upper(): unit for unit in self.lines("units", "--db", store)}
        standings = {serial: unit["standing"] for serial, unit in units.items()}
        rows = csv.DictReader(io.StringIO(self.call("export", "--rows", "units", "--db", store).stdout))
        self.assertEqual({row["serial"].upper(): row["standing"] for row in rows}, standings)
        self.assertEqual({key: (standing, int(attempts)) for key, standing, attempts in query("SELECT serial_key, standing, attempts FROM unit_standings")},
                         {serial: (unit["standing"], unit["attempts"]) for serial, unit in units.items()})
        self.assertEqual({*map(tuple, query("SELECT serial_key, item FROM open_items WHERE failed = 1"))},
                         {(serial, item) for serial, unit in units.items() for item in unit["open_failures"]})
        views = {lot: list(map(float, figures)) for lot, *figures in query("SELECT lot, units, first_pass_yield, final_yield FROM lot_yield")}
        for lot in (lot for lot in self.lines("lots", "--db", store) if lot["units"]):
            stats = self.json("stats", "--lot", lot["lot"], "--db", store)
            for key, in_view in zip(("units", "first_pass_yield", "final_yield"), views.pop(lot["lot"])):
                self.assertEqual(lot[key], stats[key])
                self.assert_near(in_view, lot[key], 1e-9)
        self.assertEqual(views, {})
        return standings

    def assert_papers_agree(self, store, standings):
        self.call("report", "period", "--db", store, "--out", "r.pdf")
        listed = re.findall(r"([Uu]\d+) .* \d+ +(PASS|FAIL|INCOMPLETE|UNTESTED)", self.pdf_text("r.pdf"))
        self.assertEqual({serial.upper(): standing for serial, standing in listed}, standings)
        for serial in self.chance.sample(sorted(standings), 4):
            self.call("report", "unit", serial, "--db", store, "--out", "u.pdf")
            self.assertRegex(self.pdf_text("u.pdf"), f"Standing +{standings[serial]}")
            self.assertEqual("\u2714 PASS" in self.pdf_text("u.pdf"), standings[serial] == "PASS")

    def assert_true(self, standings):
        """Only a unit's own wrong date may keep it from passing, and none makes it pass."""
        self.assertEqual(set(standings), {run["unit"] for run in self.log})
        for serial, standing in standings.items():
            if serial not in self.misdated or standing == "PASS":
                self.assertEqual(standing, true_standing(run for run in self.log if run["unit"] == serial), serial)

    def test_on_each_bench_after_a_merge_and_at_the_plant(self):
        self.write("m.ini", MODEL)
        for seed in range(int(self.environment.get("PANELBENCH_HISTORIES", 1))):
            with self.subTest(seed=seed):
                a, b, plant = f"a{seed}.db", f"b{seed}.db", f"plant{seed}"
                self.make_history(seed, (a, b))
                self.assert_outputs_agree(b, lambda sql, b=b: self.sql(sql, b))
                self.server.sql("postgres", f"CREATE DATABASE {plant}")
                for store in (a, b):
                    self.call("sync", "--db", store, "--to", self.server.url(plant))
                self.call("merge", b, "--db", a)
                merged = self.assert_outputs_agree(a, lambda sql, a=a: self.sql(sql, a))
                self.assert_true(merged)
                self.assert_papers_agree(a, merged)
                self.assertEqual(self.assert_outputs_agree(self.server.url(plant), lambda sql, plant=plant: [
                    row.split("|") for row in self.server.sql(plant, "SET search_path = panelbench; " + sql).splitlines()]), merged)
