"""`run` against instruments in other processes."""

import resource

import foreign_bench
from foreign_bench import TRUTH
from harness import PROGRAM, Case, values

RUN = ("run", "--station", "bench/s.ini", "--model", "M215HW03", "--serial", "0012345",
       "--operator", "tester", "--reason", "these tests use one serial")


class BenchCase(Case):
    def set_up_bench(self, meddle=lambda command, reply: reply, fragments=False, **settings):
        meter = foreign_bench.Ca210(self.folder / "bench", meddle, fragments)
        self.addCleanup(meter.stop)
        self.write("bench/s.ini", foreign_bench.station(meter.path, **settings))
        return meter

    def assert_true_values(self, run):
        measured = values(run)
        for name, truth in TRUTH.items():
            tolerance = {"uniformity": 0.1, "crosstalk": 0.04, "flicker": 0.25, "luminance": 0.001 * truth,
                         "contrast": 0.002 * truth}.get(name, 0.03 * truth if "response" in name else 0.0004)
            self.assertAlmostEqual(measured[name], truth, delta=tolerance, msg=name)
        self.assertEqual(run["verdict"], "PASS")

    def assert_stored_error(self, *parts):
        run = self.json(*RUN, status=3)
        self.assertEqual(run["verdict"], "ERROR")
        for part in parts:
            self.assertIn(part, run["error"])
        self.assertEqual(self.lines("show", "0012345")[-1], run)
        return run


class TrueValues(BenchCase):
    def test_a_meter_that_answers_in_fragments(self):
        meter = self.set_up_bench(fragments=True)
        run = self.json(*RUN)
        self.assert_true_values(run)
        self.assertFalse(run["simulated"])
        self.assertEqual(meter.commands.count("MES"), 21 + 4)  # the last four prove the bench
        self.assertEqual(meter.commands.count("ZRC"), 1)

    def test_a_meter_that_ignores_its_first_command_and_ido(self):
        meter = self.set_up_bench(lambda c, reply: "" if len(meter.commands) == 1 or c == "IDO" else reply, timeout_s=1)
        self.assert_true_values(self.json(*RUN))

    def test_all_four_roles_as_commands_with_a_detector_wired_negative(self):
        self.write("bench/s.ini", foreign_bench.station(None, arguments="invert"))
        self.assert_true_values(self.json(*RUN))

    def test_flicker_by_fma_is_an_estimate(self):
        self.set_up_bench(roles=("pattern", "stage"))
        run = self.json(*RUN, status=3)
        self.assertEqual(run["verdict"], "INCOMPLETE")
        self.assert_near(values(run)["flicker"], TRUTH["flicker"], 0.1)
        self.assertTrue(run["items"]["flicker"]["estimate"])
        self.assertIn("ESTIMATE", self.call(*RUN, "--only", "flicker").stdout)

    def test_a_warning_flag_keeps_the_value_and_goes_on_record(self):
        self.set_up_bench(lambda c, reply: reply.replace("OK00,P1", "OK01,P1"))
        run = self.json(*RUN, "--only", "luminance")
        self.assertEqual(values(run)["luminance"], 256.4)
        self.assertIn("not the probe", run["warnings"][0])

    def test_our_own_emulators_in_other_processes(self):
        unit = ("--scene", "scene.json", "--defect", "dim")
        address = self.start("emulate", "ca210", *unit).stdout.readline().strip()
        self.assertRegex(address, r"^serial:/dev/pts/\d+$")
        command = f"driver = command\ncommand = '{PROGRAM}' emulate command {' '.join(unit)}\n"
        self.write("s.ini", f"[station]\nunattended = yes\n[meter]\ndriver = ca210\naddress = {address}\n"
                            f"[pattern]\n{command}settle_ms = 0\n[stage]\n{command}[waveform]\n{command}")
        inside = values(self.simulate("1", "--defect", "dim", status=1))
        for _ in range(2):
            run = self.json("run", "--station", "s.ini", "--model", "M215HW03", "--serial", "A", status=1)
            self.assertTrue(run["simulated"])
            for name in ("luminance", "uniformity", "flicker", "response_total"):
                self.assert_near(values(run)[name], inside[name], share=0.01)


class Faults(BenchCase):
    def test_a_silent_meter(self):
        self.set_up_bench(lambda c, reply: "", timeout_s=0.3)
        self.assert_stored_error("meter ca210 on /dev/pts/", "no answer", "38400 baud, 7E2")

    def test_a_meter_that_falls_silent(self):
        meter = self.set_up_bench(lambda c, reply: "" if meter.commands.count("MES") > 6 else reply, timeout_s=0.5)
        run = self.assert_stored_error("no answer to MES within the time-out of 0.5 s")
        self.assertIsNone(values(run)["uniformity"])

    def test_a_meter_that_is_unplugged(self):
        meter = self.set_up_bench(lambda c, reply: None if meter.commands.count("MES") > 3 else reply)
        self.assert_stored_error("connection was lost", "cable")

    def test_a_port_that_is_not_there(self):
        self.write("bench/s.ini", foreign_bench.station(self.folder / "no-such-port"))
        self.assert_stored_error("No such file", "Check the cable")

    def test_an_error_code(self):
        self.set_up_bench(lambda c, reply: "ER21\r" if c == "ZRC" else reply)
        self.assert_stored_error("light reached the probe while zeroing", "ER21", "0-CAL")

    def test_a_ring_left_closed(self):
        self.set_up_bench(lambda c, reply: "OK00,P1 3333;3333;.0012\r" if c == "MES" else reply)
        self.assert_stored_error("reads 0.0012 cd/m2 on white", "the detector sees", "MEAS")

    def test_a_reading_that_never_changes_does_not_fail_the_panel(self):
        def frozen(command, reply):
            return "OK00,P1 3140;3310;55.00\r" if command == "MES" else reply
        self.set_up_bench(frozen)
        self.assert_stored_error("nearly as bright as white", "the meter is repeating")
        self.set_up_bench(frozen, roles=("pattern", "stage"))
        self.assert_stored_error("nearly as bright as white", "generator")

    def test_a_program_that_dies(self):
        self.set_up_bench(arguments="move")
        self.assert_stored_error("stage command", "status 7")

    def test_a_bench_error_uses_no_attempt(self):
        self.set_up_bench(arguments="move")
        self.assert_stored_error()
        self.set_up_bench()
        self.assertEqual([self.json(*RUN)["attempt"] for _ in range(2)], [1, 2])

    def test_a_store_that_cannot_be_written_gives_no_pass(self):
        run = ("run", "--station", "sim", *RUN[3:])
        self.assertEqual(self.call(*run, "--db", "nowhere/r.db", status=3).stdout, "")
        self.call(*run)
        outcomes = set()
        for kib in (1, 34, 60, 4000):
            done = self.call(*run, status=(0, 3), preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (kib << 10,) * 2))
            outcomes.add(done.returncode)
            self.assertEqual("PASS" in done.stdout + done.stderr, done.returncode == 0)
        self.assertEqual(outcomes, {0, 3})


class ByHand(BenchCase):
    def test_prompts_are_answered_by_enter_and_never_by_a_scan(self):
        self.set_up_bench(roles=("pattern",), unattended=False)
        done = self.call(*RUN, "--only", "luminance", stdin="\r\n0099\r\n\r\n\r\n")
        self.assertIn('"0099" is no answer', done.stderr)
        self.assertIn("238.3 mm from the left and 134.1 mm from the top", done.stderr)

    def test_with_nobody_to_answer_there_is_no_pass(self):
        self.set_up_bench(roles=("pattern",), unattended=False)
        self.assert_stored_error("nobody answered", "unattended = true")


class StationFile(Case):
    def test_mistakes_are_named_with_their_line(self):
        for text, message in [
            ("[meter]\ndriver = ca201\n", 's.ini:2: there is no meter driver "ca201". Did you mean "ca210"?'),
            ("[meter]\ndriver = ca210\nadress = serial:x\n", 's.ini:3: unknown key "adress"'),
            ("[meter]\ndriver = ca210\naddress = COM3\n", 's.ini:3: "COM3" is not an address'),
            ("[meter]\ndriver = ca210\naddress = sim\n[stag]\ndriver = command\n", 'Did you mean "stage"?'),
            ("[station]\nname = x\n", "nothing to measure with"),
        ]:
            self.write("bench/s.ini", text)
            self.assertIn(message, self.call(*RUN, status=2).stderr)
        self.assertFalse((self.folder / "results.db").exists())
