"""Setting a bench up: checks, traces, sockets, power and replugging."""

import pathlib
import re
import signal
import termios
import time

import foreign_bench
from harness import MODEL_HEAD, PROGRAM, Case, values
from test_bench import RUN, BenchCase

EXAMPLES = pathlib.Path(__file__).parents[2] / "packaging" / "stations"
CHECK = ("instruments", "check", "--station", "bench/s.ini")


class Tools(BenchCase):
    def test_check_identifies_each_role(self):
        self.set_up_bench(lambda c, reply: "OK00,21212345\r" if c == "RPR,1" else reply)
        roles = self.lines(*CHECK)
        self.assertEqual([(role["role"], role["ok"]) for role in roles],
                         [("meter", True), ("waveform", True), ("pattern", True), ("stage", True)])
        self.assertEqual(roles[0]["serial"], "21212345")

    def test_check_finds_the_baud_rate(self):
        meter = self.set_up_bench(
            lambda c, reply: reply if termios.tcgetattr(meter.theirs)[4] == termios.B9600 else "\xf8\x80", timeout_s=0.5)
        self.assertIn('end its address with ",9600,7E2"', self.call(*CHECK, status=3).stdout)

    def test_check_says_that_a_port_is_busy(self):
        self.set_up_bench()
        reader = self.start("instruments", "read", "--station", "bench/s.ini", "--count", 10 ** 6)
        self.assertRegex(reader.stdout.readline(), r"meter +Lv 256.4 +x 0.314 +y 0.331")
        self.assertIn("another program has the port", self.call(*CHECK, status=3).stdout)

    def test_the_examples_are_sound(self):
        for example in EXAMPLES.glob("*.ini"):
            text = re.sub(r"(?m)^address = .*", "address = sim", example.read_text())
            text = re.sub(r"(?m)^command = .*", "address = sim", text)
            self.write("s.ini", re.sub(r"driver = sdl\n.*\ndisplay = .*", "driver = command\naddress = sim", text))
            run = self.json("run", "--station", "s.ini", "--model", "M215HW03", "--serial", example.stem, "--only",
                            "luminance", stdin="\n" * 9)
            self.assertEqual(run["verdict"], "PASS")

    def test_every_emulator_serves_its_driver(self):
        text_settings = (EXAMPLES / "text-pr655.ini").read_text().split("8N1\n")[1]
        for role, driver, settings in [
            *(("meter", name, "") for name in ("ca210", "ca410", "cs1000", "sr3", "bm7", "bm5")),
            ("meter", "text", text_settings), ("supply", "scpi", ""),
            ("stage", "grbl", "origin_mm = -600 -50\ntravel_mm = -700 -2 -450 -2\n"),
            *(("waveform", name, "") for name in ("rigol", "keysight", "tektronix")),
        ]:
            with self.subTest(driver):
                address = self.start("emulate", driver).stdout.readline()
                meter = "" if role == "meter" else "[meter]\ndriver = ca210\naddress = sim\n"
                self.write("bench/s.ini", f"[station]\nunattended = yes\n{meter}[{role}]\ndriver = {driver}\naddress = {address}{settings}")
                self.assertTrue({line["role"]: line["ok"] for line in self.lines(*CHECK)}[role])

    def test_an_oscilloscope_on_a_socket(self):
        scope = self.start("emulate", "tektronix", "--scene", "scene.json")
        self.write("s.ini", f"[station]\nunattended = yes\n[waveform]\ndriver = tektronix\naddress = {scope.stdout.readline()}"
                            f"[pattern]\ndriver = command\ncommand = '{PROGRAM}' emulate command --scene scene.json\n")
        run = ("run", "--station", "s.ini", "--model", "M215HW03", "--serial", "1", "--only", "response")
        self.assert_near(values(self.json(*run))["response_total"], values(self.simulate("1", "--db", "sim.db"))["response_total"], share=0.02)
        scope.terminate()
        scope.wait()
        self.assertIn("refused", self.json(*run, "--db", "other.db", status=3)["error"])


class Traces(BenchCase):
    def test_a_trace_plays_back_through_the_real_drivers_faults_and_all(self):
        meter = self.set_up_bench(lambda c, reply: "" if len(meter.commands) == 20 else reply, fragments=True, timeout_s=0.5)
        recorded = self.json(*RUN, "--trace", "bench/t.txt")
        self.assert_true_values(recorded)
        self.assertEqual(recorded["retries"][0]["remedy"], "resynchronised")
        self.assertRegex((self.folder / "bench/t.txt").read_text(), r"\n\d+\.\d{6} meter > MES\\r\n")
        roles = [("meter", "ca210"), ("pattern", "command"), ("stage", "command"), ("waveform", "command")]
        self.write("bench/s.ini", "[station]\nunattended = yes\n" +
                   "".join(f"[{role}]\ndriver = {driver}\naddress = replay:t.txt\n" for role, driver in roles))
        replayed = self.json(*RUN)
        self.assertEqual((replayed["items"], len(replayed["retries"])), (recorded["items"], 1))
        self.assertTrue(replayed["simulated"])
        self.assertIn("of the trace has", self.json(*RUN, "--only", "crosstalk", status=3)["error"])


class Recovery(BenchCase):
    def meter_at(self, name, serial, meddle=lambda command, reply: reply):
        meter = foreign_bench.Ca210(self.folder / "bench", lambda c, reply: meddle(c, f"OK00,{serial}\r" if c == "RPR,1" else reply))
        self.addCleanup(meter.stop)
        (self.folder / "bench").mkdir(exist_ok=True)
        (self.folder / "bench" / name).symlink_to(meter.path)
        return meter

    def test_after_a_replug_the_same_meter_is_found_among_others(self):
        def replug(command, reply):
            if first.commands.count("MES") < 9:
                return reply
            (self.folder / "bench/port1").unlink()
            others.append(self.meter_at("port0", "222"))
            self.meter_at("port2", "111")
            return None

        others = []
        first = self.meter_at("port1", "111", replug)
        self.write("bench/s.ini", foreign_bench.station("port*"))
        run = self.json(*RUN)
        self.assert_true_values(run)
        self.assertEqual([retry["remedy"] for retry in run["retries"]], ["reopened", "zeroed"])
        self.assertNotIn("MES", others[0].commands)

    def test_another_meter_than_the_one_named_is_refused(self):
        self.meter_at("port", "222")
        self.write("bench/s.ini", foreign_bench.station("port").replace("timeout_s", "serial = 111\ntimeout_s"))
        self.assert_stored_error("not the instrument 111", "222")

    def test_the_operator_is_asked_last(self):
        meter = self.set_up_bench(lambda c, reply: "OK00,P1 3333;3333;.0012\r" if c == "MES" and meter.commands.count(c) == 1 else reply,
                                  unattended=False)
        done = self.call(*RUN, "--only", "luminance", "--json", stdin="\n" * 3)
        self.assertIn("tried again", done.stderr)
        self.assertIn('"remedy":"operator"', done.stdout)


class Power(Case):
    RUN = ("run", "--station", "sim", "--serial", "A", "--trace", "t.txt", "--model")

    def events(self):
        """The times of the steps of the power sequence, from the trace."""
        steps = r'(?m)^([\d.]+) \w+ > (VOLT [\d.]+|CURR [\d.]+|OUTP O\w+|\{"op":"video","on":\w+|BL \d)'
        found = re.findall(steps, (self.folder / "t.txt").read_text())
        return [step.replace('{"op":"video","on":', "video ") for _, step in found], [float(t) for t, _ in found]

    def test_the_order_and_the_delays_are_the_model_s(self):
        self.write("s.ini", "[station]\nunattended = yes\n[pattern]\ndriver = command\naddress = sim\nswitches_video = yes\n"
                            "[supply]\ndriver = scpi\naddress = sim\nbacklight_on = BL 1\nbacklight_off = BL 0\n")
        run = self.json("run", "--station", "s.ini", *self.RUN[3:], "M215HW03", "--only", "electrical")
        steps, times = self.events()
        off = ["BL 0", "video false", "OUTP OFF"]
        self.assertEqual(steps, [*off, "CURR 2.200", "VOLT 5.000", "OUTP ON", "video true", "BL 1", *off])
        for first, second, least, most in [(2, 5, 1, 9), (5, 6, 0, 0.05), (6, 7, 0.5, 9), (8, 9, 0.2, 9), (9, 10, 0.04, 9)]:
            self.assertTrue(least - 1e-5 <= times[second] - times[first] <= most, steps[second])
        self.assert_near(values(run)["pdd"], 5 * values(run)["idd"], 0.01)

    def test_too_much_current_fails_and_an_error_still_ends_in_off(self):
        run = self.json(*self.RUN, "G150XG03", "--plan", "full", "--defect", "high_current", status=1)
        self.assertEqual(run["items"]["idd"]["verdict"], "FAIL")
        self.assertIn("VOLT 3.300", self.events()[0])
        self.json(*self.RUN, "G150XG03", "--defect", "no_light", "--db", "other.db", status=3)
        self.assertEqual(self.events()[0][-2:], ["video false", "OUTP OFF"])

    def test_ctrl_c_ends_in_off_and_in_a_stored_error(self):
        process = self.start(*self.RUN, "M215HW03", "--paced")
        while not (self.folder / "t.txt").exists() or "ZRC" not in (self.folder / "t.txt").read_text():
            time.sleep(0.05)
        process.send_signal(signal.SIGINT)
        self.assertEqual(process.wait(), 3)
        self.assertEqual(self.events()[0][-3:], ["video true", "video false", "OUTP OFF"])
        self.assertEqual(self.json("show", "A")["error"], "interrupted.")

    def test_no_voltage_above_the_absolute_maximum_or_unconfirmed_is_switched_on(self):
        self.write("m.ini", MODEL_HEAD + "[limits]\nidd = - - 1\n[power]\nabsolute_max_v = 4\n")
        self.assertIn("absolute maximum", self.json(*self.RUN, "m.ini", "--plan", "full", status=3)["error"])
        self.assertNotIn("OUTP ON", self.events()[0])
        self.write("s.ini", "[station]\nunattended = yes\n[supply]\ndriver = scpi\naddress = sim\nset_voltage = VSET {}\n"
                            "[meter]\ndriver = ca210\naddress = sim\n")
        run = self.json("run", "--station", "s.ini", *self.RUN[3:], "M215HW03", status=3)
        self.assertIn("set to 12 V", run["error"])
        self.assertNotIn("OUTP ON", self.events()[0])
