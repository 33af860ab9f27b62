"""sync, merge, and the plant's store as --db."""

import random
import shutil
import subprocess
import time

import postgres
from harness import Case

BENCH = "[station]\nname = {}\nwarmup = upstream\nunattended = true\n[simulation]\ndefect_rate = 0.2\nstray_cd_m2 = {}\n" + "".join(
    f"[{role}]\ndriver = {driver}\naddress = sim\n" for role, driver in
    (("meter", "ca210"), ("pattern", "command"), ("stage", "command"), ("waveform", "command")))


class Benches(Case):
    def lot_on(self, name, serials, stray=0):
        self.call("batch", "--station", self.write("s.ini", BENCH.format(name, stray)), "--model", "M215HW03", "--lot", "L",
                  "--db", f"{name}.db", "--serials", "-", stdin="\n".join(serials), status=(0, 1))

    def many(self, name, count):
        chance = random.Random(name)
        self.judge_whites([(f"{name}{n}", round(chance.gauss(250, 25), 2)) for n in range(count)], "--db", f"{name}.db")

    def everything(self, store):
        return self.call("export", "--format", "jsonl", "--rows", "readings", "--db", store).stdout


class Merge(Benches):
    def test_twice_is_the_same_as_once_in_any_order(self):
        self.lot_on("a", ["1", "2"])
        self.lot_on("b", ["3"])
        self.assertEqual([line["added"] for line in self.lines("merge", "a.db", "b.db", "--db", "ab.db")], [2, 1])
        once = self.everything("ab.db")
        self.assertEqual(once, self.everything("a.db") + self.everything("b.db"))
        self.assertEqual([(line["added"], line["known"]) for line in self.lines("merge", "b.db", "a.db", "ab.db", "--db", "ab.db")], [(0, 1), (0, 2), (0, 3)])
        self.call("merge", "b.db", "a.db", "--db", "ba.db")
        self.assertEqual((self.everything("ab.db"), self.everything("ba.db")), (once, once))
        self.assertEqual(self.sql("SELECT data FROM traces WHERE run < 3", "ab.db"), self.sql("SELECT data FROM traces", "a.db"))

    def test_one_wrong_date_reorders_nothing(self):
        self.judge_whites([("FIRST", 250), ("AHEAD", 250)], "--db", "a.db")
        self.sql("DROP TRIGGER runs_are_final", "a.db")
        self.sql("UPDATE runs SET tick = tick + 31536e9, started = strftime('%Y-%m-%dT%H:%M:%fZ', started, '365 days') WHERE serial = 'AHEAD'", "a.db")
        self.judge_whites([("LATER", 250), ("MENDED", 100)], "--db", "a.db")
        self.judge_whites([("AHEAD", 100), ("LATER", 100), ("MENDED", 250)], "--db", "b.db")
        self.call("merge", "a.db", "b.db", "--db", "all.db")
        self.call("merge", "b.db", "--db", "a.db")
        for store in ("all.db", "a.db"):
            self.assertEqual([unit["serial"] for unit in self.lines("units", "--standing", "fail", "--db", store)], ["AHEAD", "LATER"])

    def test_a_bad_source_changes_nothing(self):
        self.lot_on("a", ["1"])
        self.assertIn("not a panelbench store", self.call("merge", "a.db", self.write("x.db", "text" * 99), "--db", "all.db", status=2).stderr)
        self.assertFalse((self.folder / "all.db").exists())


class Sync(Benches):
    @classmethod
    def setUpClass(cls):
        cls.server = postgres.Server()
        cls.addClassCleanup(cls.server.close)

    def setUp(self):
        super().setUp()
        self.database = self._testMethodName[:50]
        self.server.sql("postgres", f"CREATE DATABASE {self.database}")
        self.url = self.server.url(self.database)

    def count(self):
        try:
            return int(self.server.sql(self.database, "SELECT count(*) FROM panelbench.runs"))
        except subprocess.CalledProcessError:
            return 0

    def wait_for(self, condition):
        deadline = time.monotonic() + 90
        while not condition():
            self.assertLess(time.monotonic(), deadline)
            time.sleep(0.02)

    def sync(self, name, *more):
        return self.start("sync", "--db", f"{name}.db", "--to", self.url, *more)

    def assert_plant_is(self, *names):
        self.call("merge", *(f"{name}.db" for name in names), "--db", "all.db")
        self.assertTrue(self.everything(self.url) == self.everything("all.db"))
        for command in (("stats", "--json"), ("export", "--rows", "items"), ("export", "--model", "m215hw03", "--since", "2020-01-01")):
            self.assertTrue(self.call(*command, "--db", self.url).stdout == self.call(*command, "--db", "all.db").stdout, command)

    def blocked(self):
        """Holds any sync in the middle of a batch, after its runs and before their readings."""
        holder = subprocess.Popen(self.server.psql(self.database), stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True)
        self.addCleanup(holder.__exit__, None, None, None)
        print("BEGIN; LOCK panelbench.readings; SELECT 1;", file=holder.stdin, flush=True)
        holder.stdout.readline()
        return holder

    def wait_until_held(self, count=1):
        self.wait_for(lambda: int(self.server.sql("postgres", "SELECT count(*) FROM pg_locks WHERE NOT granted")) >= count)

    def test_three_benches_at_once_give_the_figures_of_their_merged_stores(self):
        for name in "abc":
            self.lot_on(name, [f"{name}{n}" for n in range(25)] + ["面'\\\""] * (name == "a"), stray=0.12 * (name == "c"))
            self.many(name, 700)
        self.assertEqual([sync.wait() for sync in [self.sync(name) for name in "abc"]], [0, 0, 0])
        self.assertEqual(self.count(), 3 * 725 + 1)
        self.assert_plant_is("a", "b", "c")
        self.assertEqual(self.json("sync", "--db", "a.db", "--to", self.url)["added"], 0)
        self.assertEqual(self.lines("show", "a3", "--db", self.url), self.lines("show", "a3", "--db", "a.db"))
        self.assertEqual(self.server.sql(self.database, "SELECT units FROM panelbench.lot_yield WHERE lot = 'L'"), "76")
        for report in (("lot", "L"), ("unit", "面'\\\"")):
            texts = []
            for store in (self.url, "all.db"):
                self.call("report", *report, "--db", store, "--out", "r.pdf")
                texts.append([line for line in self.pdf_text("r.pdf").splitlines() if "Reported" not in line])
            self.assertEqual(*texts)
        stats = self.json("stats", "--lot", "L", "--db", self.url)
        self.assertEqual([name for name, own in stats["items"]["contrast"]["stations"].items() if own["stands_out"]], ["c"])
        self.call("report", "period", "--db", self.url, "--model", "M215HW03", "--out", "r.pdf")
        self.assertRegex(self.pdf_text("r.pdf").split("\f")[0], "STATION c stands out from the others: contrast -")

    def test_the_server_stops_in_mid_sync(self):
        self.many("a", 600)
        self.assertEqual(self.sync("a").wait(), 0)
        self.many("a", 1200)
        self.many("b", 1200)
        self.blocked()
        once, follower = self.sync("a"), self.sync("b", "--follow", "--every", "0.1")
        self.wait_until_held(2)
        self.server.stop()
        try:
            self.assertEqual(once.wait(), 3)
            self.assertIn("the same command resumes", once.stderr.read())
            self.assertIn("waiting", follower.stderr.readline())
            self.lot_on("b", ["while it is down"])
        finally:
            self.server.start()
        self.assertEqual(self.json("sync", "--db", "a.db", "--to", self.url)["added"], 1200)
        self.wait_for(lambda: self.count() == 3001)
        self.assert_plant_is("a", "b")

    def test_a_sync_is_killed_and_repeated(self):
        self.many("a", 1)
        self.sync("a").wait()
        self.many("a", 6000)
        holder, held = self.blocked(), self.sync("a")
        self.wait_until_held()
        held.kill()
        holder.stdin.close()
        self.assertEqual(self.count(), 1)
        chance = random.Random(2)
        for _ in range(10):
            sync = self.sync("a")
            time.sleep(chance.uniform(0.03, 0.15))
            sync.kill()
        self.assertEqual([sync.wait() for sync in (self.sync("a"), self.sync("a", "--recheck"))], [0, 0])
        self.assertEqual(self.count(), 6001)
        self.assert_plant_is("a")

    def test_a_run_that_is_open_goes_later(self):
        self.many("a", 1)
        slow = self.start("run", "--station", "sim", "--model", "M215HW03", "--serial", "slow", "--paced", "--db", "a.db")
        self.wait_for(lambda: self.sql("SELECT count(*) FROM runs", "a.db") == [(2,)])
        self.lot_on("a", ["after"])
        self.sync("a").wait()
        self.assertEqual(self.count(), 2)
        slow.terminate()
        slow.wait()
        self.sync("a").wait()
        self.assert_plant_is("a")

    def test_a_restored_plant_or_bench_loses_nothing(self):
        self.many("a", 3)
        shutil.copy(self.folder / "a.db", self.folder / "b.db")
        self.lot_on("a", ["1"])
        self.lot_on("b", ["2"])
        self.sync("a").wait()
        self.server.sql(self.database, "DROP SCHEMA panelbench CASCADE")
        self.assertEqual([self.sync(name).wait() for name in "ab"], [0, 0])
        self.assert_plant_is("a", "b")

    def test_a_bench_needs_only_the_documented_grants(self):
        self.many("a", 1)
        self.many("b", 2)
        self.sync("a").wait()
        self.server.sql(self.database, f"CREATE ROLE bench LOGIN PASSWORD '{postgres.PASSWORD}'; GRANT USAGE ON SCHEMA panelbench TO bench;"
                        "GRANT SELECT, INSERT ON ALL TABLES IN SCHEMA panelbench TO bench; GRANT USAGE ON panelbench.run_numbers TO bench")
        self.environment["PGPASSWORD"] = postgres.PASSWORD
        self.assertEqual(self.json("sync", "--db", "b.db", "--to", self.server.url(self.database, "bench", ""))["added"], 2)

    def test_no_password_is_printed_or_stored(self):
        self.many("a", 1)
        wrong = [self.server.url(self.database, password=word) for word in ("hunter2", "x@hunter2", "hunter2/x", "hunter2%zz")]
        for url in (self.url, *wrong, self.url.replace(self.database, "absent"), self.url + "?hunter2"):
            for command in (("sync", "--db", "a.db", "--to", url), ("sync", url), ("stats", "--db", url), ("merge", url), ("backup", "--db", url, "--out", "b")):
                done = self.call(*command, status=(0, 2, 3))
                self.assertNotRegex(done.stdout + done.stderr, "hunter2|s3cret")
        self.assertNotRegex(str(self.sql("SELECT * FROM synced", "a.db")), "hunter2|s3cret")

    def test_a_latin1_database_takes_any_name(self):
        self.server.sql("postgres", "CREATE DATABASE latin TEMPLATE template0 ENCODING 'LATIN1' LOCALE 'C'")
        self.url = self.server.url("latin")
        self.judge_whites([("面板-1", 100), ("Zoë", 250), ("\\U{9762}", 250)], "--db", "a.db", "--operator", "王", "--lot", "批")
        self.call("move", "Zoë", "--lot", "批", "--to-lot", "次", "--db", "a.db", "--operator", "王", "--reason", "错")
        self.call("sync", "--db", "a.db", "--to", self.url)
        self.assert_plant_is("a")
        self.assertEqual(self.json("units", "--lot", "批", "--serial-has", "板", "--db", self.url)["serial"], "面板-1")
        self.assertEqual(self.server.sql("latin", "SELECT count(*) FROM panelbench.runs WHERE serial = 'Zo' || chr(235)"), "1")

    def test_behind_pgbouncer_in_transaction_mode(self):
        pooler = postgres.Pooler(self.server)
        self.addCleanup(pooler.close)
        self.url = pooler.url(self.database)
        self.lot_on("a", ["1", "2"])
        self.call("sync", "--db", "a.db", "--to", self.url)
        self.assert_plant_is("a")

    def test_a_locked_table_is_named_and_not_waited_for_without_end(self):
        self.many("a", 1)
        self.sync("a").wait()
        self.many("a", 2)
        self.server.sql("postgres", f"ALTER DATABASE {self.database} SET lock_timeout = 100")
        holder = self.blocked()
        self.assertIn("keeps a table locked", self.call("sync", "--db", "a.db", "--to", self.url, status=3).stderr)
        holder.communicate()
        self.assertEqual(self.json("sync", "--db", "a.db", "--to", self.url)["added"], 2)

    def test_what_is_not_for_the_plant_is_refused(self):
        self.assertIn("Run panelbench sync", self.call("stats", "--db", self.url, status=2).stderr)
        self.assertIn("bench's own store", self.call("run", "--station", "sim", "--model", "M215HW03", "--serial", "A", "--db", self.url, status=2).stderr)
        self.many("a", 1)
        self.sync("a").wait()
        self.server.sql(self.database, "UPDATE panelbench.format SET version = 99")
        self.assertIn("newer", self.call("sync", "--follow", "--db", "a.db", "--to", self.url, status=2).stderr)
