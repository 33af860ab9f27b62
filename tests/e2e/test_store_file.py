"""The store's own file: moved or replaced while it is open, and read by another user."""

import os
import pathlib
import shutil
import subprocess
import unittest

from harness import PROGRAM, Case

BATCH = ("batch", "--station", "sim", "--model", "M215HW03", "--only", "luminance", "--serials", "-")
FIXTURE = pathlib.Path(__file__).parent.parent / "fixtures" / "format-1.db"
NOBODY = 65534


class OpenStore(Case):
    def scan(self, bench, serial):
        print(serial, file=bench.stdin, flush=True)
        return bench.stdout.readline()

    def assert_stops_after(self, change):
        self.judge_whites([("OLD", 250)], "--db", "spare.db")
        bench = self.start(*BATCH)
        self.assertIn("PASS", self.scan(bench, "A"))
        change(self.folder / "results.db")
        self.assertEqual(self.scan(bench, "B"), "")
        self.assertEqual(bench.wait(), 3)
        self.assertIn("moved, removed or replaced", bench.stderr.read())

    def test_moved(self):
        self.assert_stops_after(lambda store: store.rename(self.folder / "moved.db"))
        self.assertEqual(self.sql("SELECT serial, verdict FROM runs", "moved.db"), [("A", "PASS")])

    def test_replaced(self):
        self.assert_stops_after(lambda store: (self.folder / "spare.db").rename(store))
        self.assertEqual(self.sql("SELECT serial FROM runs"), [("OLD",)])

    def test_overwritten_in_place(self):
        self.assert_stops_after(lambda store: shutil.copyfile(self.folder / "spare.db", store))
        self.assertEqual(self.sql("SELECT serial FROM runs"), [("OLD",)])


class Guest(Case):
    def read_as_guest(self, *arguments):
        """As another user where the tests may become one; else from a file that is read-only."""
        if os.geteuid() == 0:
            return self.as_nobody(*arguments)
        (self.folder / "results.db").chmod(0o444)
        return self.call(*arguments).stdout

    def as_nobody(self, *arguments):
        self.folder.chmod(0o777)
        with open(PROGRAM, "rb") as program:
            done = subprocess.run([f"/proc/self/fd/{program.fileno()}", *arguments], pass_fds=[program.fileno()], user=NOBODY, group=NOBODY,
                                  cwd=self.folder, env={**self.environment, "ASAN_OPTIONS": "detect_leaks=0"}, capture_output=True, text=True, check=False)
        self.assertEqual(done.returncode, 0, done.stderr)
        return done.stdout

    def test_reading_leaves_nothing_behind(self):
        self.simulate("A")
        self.assertIn("PASS", self.read_as_guest("show", "A"))
        self.assertEqual([path.name for path in self.folder.glob("results.db*")], ["results.db"])

    def test_an_older_store_is_read_and_stays_as_it_is(self):
        shutil.copy(FIXTURE, self.folder / "results.db")
        self.assertIn("J4", self.read_as_guest("units"))
        self.assertEqual([path.read_bytes() for path in self.folder.glob("results.db*")], [FIXTURE.read_bytes()])

    @unittest.skipUnless(os.geteuid() == 0, "it needs a second user")
    def test_the_bench_clears_what_another_reader_left(self):
        self.simulate("A")
        os.chown(self.folder / "results.db", NOBODY, NOBODY)
        for ending in ("-wal", "-shm"):
            self.write("results.db" + ending, "")
        self.assertIn("PASS", self.as_nobody("run", *BATCH[1:-2], "--serial", "B"))

    @unittest.skipUnless(os.geteuid() == 0, "it needs a second user")
    def test_while_the_bench_works(self):
        bench = self.start(*BATCH)
        print("A", file=bench.stdin, flush=True)
        bench.stdout.readline()
        self.assertIn("PASS", self.read_as_guest("show", "A"))
        self.assertEqual({path.stat().st_uid for path in self.folder.glob("results.db*")}, {0})
