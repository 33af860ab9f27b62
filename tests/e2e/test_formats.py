"""A store of each released format opens whole. Beside it is the export that its own version made."""

import contextlib
import json
import pathlib
import shutil
import subprocess
import time

import postgres
from harness import Case

FIXTURES = pathlib.Path(__file__).parent.parent / "fixtures"
FIGURES = json.loads((FIXTURES / "format-1-figures.json").read_text("utf-8"))
STATION = "[station]\nname = bench-1\nunattended = true\n[meter]\ndriver = ca210\naddress = sim\n[hooks]\nafter = tee -a delivered\n"


def stored_runs(number):
    return [json.loads(line) for line in (FIXTURES / f"format-{number}.jsonl").read_text("utf-8").splitlines()]


class FormatCase(Case):
    def assert_holds(self, now, then):
        """Later versions may add keys."""
        if isinstance(then, dict):
            for key in then:
                self.assert_holds(now[key], then[key])
        elif isinstance(then, list):
            for pair in zip(now, then, strict=True):
                self.assert_holds(*pair)
        else:
            self.assertEqual(now, then)

    def assert_is_format_1(self, store):
        """It has the runs, and gives the figures, that the first release gave."""
        self.environment["TZ"] = "UTC"
        self.assert_holds(self.lines("export", "--rows", "readings", "--db", store), stored_runs(1))
        self.assert_holds(self.lines("stats", "--db", store), FIGURES["stats"])
        for now, then in zip(self.call("export", "--db", store).stdout.splitlines(), FIGURES["csv"], strict=True):
            self.assertEqual(now[:len(then) + 1], then + ",")


class Formats(FormatCase):
    def test_format_1_gives_the_same_figures_and_views(self):
        shutil.copy(FIXTURES / "format-1.db", self.folder / "results.db")
        self.assert_is_format_1("results.db")
        # The first release left L2 out, since its one unit had a short plan; its stats did count it.
        self.assert_holds(self.sql("SELECT * FROM lot_yield ORDER BY 1"), [*FIGURES["lot_yield"], ["L2", "M190EN04", "1.0", 0, 1, 1, 1]])
        for view, columns in FIGURES["columns"].items():
            self.assertEqual([row[1] for row in self.sql(f"PRAGMA table_info({view})")][:len(columns)], columns)

    def test_merging_leaves_an_older_source_as_it_is(self):
        store = shutil.copy(FIXTURES / "format-1.db", self.folder)
        self.call("merge", store)
        self.assertEqual(self.sql("PRAGMA user_version", store), [(1,)])

    def test_a_migration_that_is_killed_loses_nothing(self):
        store = shutil.copy(FIXTURES / "format-1.db", self.folder / "results.db")
        self.sql("PRAGMA journal_mode = WAL")
        # Open runs, which no output has, make the new index outgrow SQLite's cache and spill into the log.
        self.sql("WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n LIMIT 30000) INSERT INTO runs (id, tick, serial, model, revision,"
                 " model_digest, plan, procedures, partial, simulated, purpose, attempt, started, version)"
                 " SELECT i, i, hex(randomblob(200)), '', '', '', '', 0, 0, 0, '', 1, '', '' FROM n")
        log, program = pathlib.Path(f"{store}-wal"), self.start("stats")
        with contextlib.suppress(FileNotFoundError):
            while program.poll() is None and not (log.exists() and log.stat().st_size > 0):
                pass
        program.kill()
        self.assertEqual((program.wait(), self.sql("PRAGMA user_version")), (-9, [(1,)]))
        self.assert_is_format_1(store)

    def test_every_run_is_as_it_was_stored(self):
        self.simulate("A")
        newest = self.sql("PRAGMA user_version")[0][0]
        for number in range(1, newest + 1):
            store = shutil.copy(FIXTURES / f"format-{number}.db", self.folder)
            then = stored_runs(number)
            self.assert_holds(self.lines("export", "--rows", "readings", "--with-void", "--db", store), then)
            self.call("merge", store, "--db", f"merged-{number}.db")
            self.assert_holds(self.lines("export", "--rows", "readings", "--with-void", "--db", f"merged-{number}.db"), then)

    def test_the_line_goes_on_from_format_1(self):
        shutil.copy(FIXTURES / "format-1.db", self.folder / "results.db")
        station = ("--station", self.write("s.ini", STATION))
        stats = self.json("stats", "--lot", "L1")
        self.assertEqual([stats[key] for key in ("units", "first_pass_yield", "final_yield", "bench_errors")], [2, 0.5, 1, 1])
        self.assertEqual(self.json("show", "J4")["items"]["contrast"]["value"], 256.4 / 0.25)
        self.assertEqual(self.json("rejudge", "--model", "M215HW03")["changed"], [])
        self.call("report", "unit", "面板-2", "--attempt", 1, "--out", "u.pdf")
        self.assertIn("Dark to bright", self.pdf_text("u.pdf"))
        self.assertEqual((self.json("golden", "list", *station)["serial"], self.json("rack", "list")["serial"]), ("G1", "R5"))
        self.call("deliver", *station)
        self.assertEqual(len((self.folder / "delivered").read_text("utf-8").splitlines()), 5)
        self.call("golden", "remove", *station, "--serial", "G1")
        self.assertEqual(self.json("run", *station, "--model", "M215HW03", "--serial", "N", "--only", "luminance")["correction"]["panel"], "C1")


RUN_COLUMNS = ("seq, id, tick, serial, lot, operator, station, model, revision, model_digest, plan, procedures, partial, simulated, purpose,"
               " attempt, started, version, owner, finished, verdict, error, warnings, details")
ITEM_COLUMNS = "run, number, name, value, verdict, decimals, unit, min, typ, max, guard_band, estimate, at_least, method, remark, note"


class Plant(FormatCase):
    """plant-1.dump is what the first release made of format-1.db by sync."""

    @classmethod
    def setUpClass(cls):
        cls.server = postgres.Server()
        cls.addClassCleanup(cls.server.close)
        cls.server.sql("postgres", f"CREATE ROLE bench LOGIN PASSWORD '{postgres.PASSWORD}'")

    def setUp(self):
        super().setUp()
        self.database = self._testMethodName[:50]
        self.server.sql("postgres", f"CREATE DATABASE {self.database}")
        self.url, self.bench_url = self.server.url(self.database), self.server.url(self.database, "bench")
        subprocess.run([*self.server.psql(self.database), "-f", FIXTURES / "plant-1.dump"], check=True, capture_output=True)
        self.plant("GRANT USAGE ON SCHEMA panelbench TO bench; GRANT SELECT, INSERT ON ALL TABLES IN SCHEMA panelbench TO bench;"
                   "GRANT USAGE ON run_numbers TO bench; CREATE VIEW public.own AS SELECT * FROM lot_yield")

    def plant(self, statement):
        return self.server.sql(self.database, "SET search_path = panelbench; " + statement)

    def test_it_opens_whole_after_a_migration_that_is_killed(self):
        yields = self.plant("SELECT * FROM public.own WHERE lot = 'L1'")
        with subprocess.Popen(self.server.psql(self.database), stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as holder:
            print("BEGIN; LOCK panelbench.items; SELECT 1;", file=holder.stdin, flush=True)
            holder.stdout.readline()
            program = self.start("stats", "--db", self.url)
            while program.poll() is None and self.server.sql("postgres", "SELECT count(*) FROM pg_locks WHERE NOT granted") == "0":
                time.sleep(0.02)
            program.kill()
        self.assertEqual((program.wait(), self.plant("SELECT * FROM format")), (-9, "1"))
        self.assert_is_format_1(self.url)
        self.assertEqual(self.plant("SELECT * FROM public.own WHERE lot = 'L1'"), yields)

    def test_a_bench_keeps_its_grants(self):
        self.judge_whites([("A", 250)])
        self.call("void", self.json("show", "A")["id"], "--operator", "Lee", "--reason", "a trial")
        self.assertIn("Have their owner", self.call("sync", "--to", self.bench_url, status=3).stderr)
        self.call("lots", "--db", self.url)
        self.assertEqual(self.json("sync", "--to", self.bench_url)["amendments"], 1)
        self.assertEqual(self.json("sync", "--to", self.bench_url)["amendments"], 0)
        self.assert_is_format_1(self.bench_url)

    def send_as_format_1(self, new_id, serial, verdict, station, offset):
        """A copy of the fixture's run of that verdict, with its clock that far from now."""
        then = f"now() + interval '{offset}'"
        self.plant("CREATE TEMP TABLE sent AS SELECT nextval('run_numbers') AS number, * FROM runs"
                   f" WHERE verdict = '{verdict}' AND purpose = 'production' AND simulated = 1 LIMIT 1;"
                   f"UPDATE sent SET id = '{new_id}', serial = '{serial}', station = '{station}', tick = 1000000 * extract(epoch FROM {then}),"
                   f""" started = to_char(({then}) AT TIME ZONE 'UTC', 'YYYY-MM-DD"T"HH24:MI:SS.MS"Z"');"""
                   f"INSERT INTO runs ({RUN_COLUMNS}) SELECT number{RUN_COLUMNS[3:]} FROM sent;"
                   f"INSERT INTO items ({ITEM_COLUMNS}) SELECT (SELECT number FROM sent){ITEM_COLUMNS[3:]} FROM items WHERE run = (SELECT seq FROM sent)")

    def test_a_pass_of_format_1_that_is_dated_ahead_clears_no_later_failure(self):
        def send(prefix):
            for number, (serial, *rest) in enumerate((
                    ("MENDED", "FAIL", "b", "-3 hours"), ("OTHER", "PASS", "a", "-2 hours"), ("AHEAD", "FAIL", "b", "-1 hour"),
                    ("AHEAD", "PASS", "a", "1 year"), ("MENDED", "PASS", "a", "1 year"), ("OWN", "FAIL", "a", "1 year"), ("OWN", "PASS", "a", "2 years"))):
                self.send_as_format_1(f"{prefix}{number}", prefix + serial, *rest)

        send("OLD-")
        self.call("lots", "--db", self.url)
        send("NEW-")
        self.assertEqual(sorted(unit["serial"] for unit in self.lines("units", "--standing", "fail", "--db", self.url)), ["NEW-AHEAD", "OLD-AHEAD"])

    def test_a_bench_of_format_1_goes_on_sending(self):
        """It checks format.version, and fills the columns that it knows. Here its ticks are a year ahead."""
        self.call("lots", "--db", self.url)
        self.assertEqual(self.plant("SET ROLE bench; SELECT version FROM panelbench.format"), "1")
        self.plant("SET ROLE bench; CREATE TEMP TABLE sent AS SELECT nextval('run_numbers') AS number, * FROM runs WHERE serial = 'J4';"
                   "UPDATE sent SET id = 'new', serial = 'a', tick = 1000000 * extract(epoch FROM now() + interval '1 year'), started = '2026-01-01T00:00:00.000Z';"
                   f"INSERT INTO runs ({RUN_COLUMNS}) SELECT number{RUN_COLUMNS[3:]} FROM sent;"
                   f"INSERT INTO items ({ITEM_COLUMNS}) SELECT (SELECT number FROM sent){ITEM_COLUMNS[3:]} FROM items WHERE run = (SELECT seq FROM sent)")
        sent = self.json("show", "A", "--db", self.url)
        self.assertEqual(sent["items"], self.json("show", "J4", "--db", self.url)["items"])
        self.assertEqual(self.plant("SELECT to_timestamp(tick / 1e6) < '2026-01-02' FROM results WHERE id = 'new'"), "t")
