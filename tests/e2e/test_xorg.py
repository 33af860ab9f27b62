"""The video output against Xorg's dummy driver, with the panel to the right of a monitor."""

import os
import re
import subprocess
import sys
import time

from harness import Case

CONFIGURATION = """
Section "ServerFlags"
    Option "AutoAddDevices" "false"
    Option "AutoAddGPU" "false"
EndSection
Section "Device"
    Identifier "dummy"
    Driver "dummy"
    VideoRam 32000
EndSection
Section "Screen"
    Identifier "screen"
    Device "dummy"
    DefaultDepth 24
    SubSection "Display"
        Depth 24
        Virtual 1280 600
    EndSubSection
EndSection
"""
MODEL = ("[model]\nname = S\nrevision = 1\npixels = 384 x 240\nactive_area_mm = 96 x 60\nrefresh_hz = {}\n"
         "[power]\nvdd_v = - 5 -\nt3_ms = 0 - -\nt4_ms = 0 - -\nt6_ms = 0 - -\n[limits]\nluminance = 200 - -\n")

# A meter that notes the panel's mode at each reading of the picture, and once runs a command
# meanwhile. It sees the pixel at the panel's centre.
METER = r"""
import ctypes, json, os, random, re, subprocess, sys
x11 = ctypes.CDLL("libX11.so.6")
x11.XOpenDisplay.restype = x11.XGetImage.restype = ctypes.c_void_p
x11.XDefaultRootWindow.restype = x11.XGetPixel.restype = ctypes.c_ulong

def look():
    listing = subprocess.run(["xrandr"], capture_output=True, text=True).stdout
    found = re.search(r"(?s)DUMMY1 connected 384x240\+(\d+)\+(\d+).*?([\d.]+)\*", listing)
    if not found:
        return 0
    server = ctypes.c_void_p(x11.XOpenDisplay(None))
    image = x11.XGetImage(server, ctypes.c_ulong(x11.XDefaultRootWindow(server)), int(found[1]) + 192, int(found[2]) + 120,
                          1, 1, ctypes.c_ulong(0xFFFFFF), 2)
    level = x11.XGetPixel(ctypes.c_void_p(image), 0, 0) & 255
    x11.XCloseDisplay(server)
    print(found[3], level, file=open("seen.txt", "a"))
    return level

for line in sys.stdin:
    answer = {"ok": True}
    if json.loads(line)["op"] == "read":
        if os.path.exists("once.sh"):
            subprocess.run(["sh", "once.sh"])
            os.remove("once.sh")
        luminance = (0.25 + 250 * (look() / 255) ** 2.2) * random.uniform(0.999, 1.001)
        answer.update(X=0.95 * luminance, Y=luminance, Z=1.09 * luminance)
    print(json.dumps(answer), flush=True)
"""


class Xorg(Case):
    def setUp(self):
        super().setUp()
        self.write("xorg/xorg.conf", CONFIGURATION)
        ours, theirs = os.pipe()
        # Past the wrapper, which lets only a user at the console start a server.
        program = "/usr/lib/xorg/Xorg" if os.path.exists("/usr/lib/xorg/Xorg") else "Xorg"
        self.server = subprocess.Popen(
            [program, "-displayfd", str(theirs), "-config", self.folder / "xorg/xorg.conf", "-logfile", "log", "-nolisten", "tcp",
             "-noreset", "-novtswitch", "-sharevts", "-extension", "GLX"],
            cwd=self.folder / "xorg", pass_fds=[theirs], stderr=subprocess.DEVNULL)
        self.addCleanup(self.server.wait)
        self.addCleanup(self.server.terminate)
        os.close(theirs)
        with open(ours, encoding="ascii") as pipe:
            self.environment.update(DISPLAY=":" + pipe.readline().strip(), SDL_VIDEODRIVER="x11")
        self.environment["ASAN_OPTIONS"] = "detect_leaks=0"  # X11 keeps memory to the end
        for rate in (50, 60, 75):
            self.xrandr(f"--newmode p{rate} {rate / 10} 384 390 395 400 240 243 246 250")
            self.xrandr(f"--addmode DUMMY1 p{rate}")
        self.xrandr("--output DUMMY0 --mode 640x480 --primary")
        self.write("meter.py", METER)

    def xrandr(self, words=""):
        return subprocess.run(["xrandr", *words.split()], env=self.environment, check=True, capture_output=True, text=True).stdout

    def plug_in(self, more=""):
        self.xrandr(f"--output DUMMY1 --mode p60 --right-of DUMMY0 {more}")

    def arguments(self, refresh_hz=60, display="DUMMY1"):
        self.write("m.ini", MODEL.format(refresh_hz))
        self.write("s.ini", f"[station]\nunattended = yes\n[meter]\ndriver = command\ncommand = '{sys.executable}' meter.py\n"
                            f"[pattern]\ndriver = sdl\ndisplay = {display}\nsettle_ms = 0\n[supply]\ndriver = scpi\naddress = sim\n")
        return "run", "--station", "s.ini", "--model", "m.ini", "--serial", "A", "--trace", "t.txt"

    def seen(self):
        return (self.folder / "seen.txt").read_text().splitlines()

    def switches(self):
        trace = self.folder / "t.txt"
        return re.findall(r"supply > OUTP (O\w+)", trace.read_text()) if trace.exists() else []

    def test_a_change_of_rate_beside_the_monitor_and_a_night_light(self):
        self.plug_in("--gamma 1:0.8:0.6")
        before = self.xrandr("--verbose")
        run = self.json(*self.arguments(75, display=1))
        self.assertIn("75.00 255", self.seen())
        self.assertEqual({line.split()[0] for line in self.seen()}, {"75.00"})
        (settings,) = (device["settings"] for device in run["instruments"] if device["role"] == "pattern")
        self.assertEqual((settings["connector"], settings["mode_75"]), ("DUMMY1", "384 x 240 at 75.00 Hz"))
        state = r"(?m)^DUMMY\d connected.*|Gamma:.*|.*\*current"
        self.assertEqual(re.findall(state, self.xrandr("--verbose")), re.findall(state, before))

    def test_a_reading_under_an_outside_change_is_taken_again(self):
        for change in ("--mode p50", "--pos 700x100", "--off", "--gamma 1:0.8:0.6", "--mode p50; xrandr --output DUMMY1 --mode p60"):
            with self.subTest(change):
                self.plug_in("--gamma 1:1:1")
                self.write("once.sh", f"xrandr --output DUMMY1 {change}")
                run = self.json(*self.arguments(), "--db", f"{len(change)}.db")
                self.assertIn("on display DUMMY1", run["retries"][0]["fault"])
                self.assertEqual(self.seen()[-1].split()[0], "60.00")
                self.assert_near(run["items"]["luminance"]["value"], 250, 1)

    def test_the_end_of_the_server_is_a_bench_error_with_the_panel_off(self):
        self.plug_in()
        self.write("once.sh", f"kill {self.server.pid}; while xrandr >/dev/null 2>&1; do sleep 0.05; done")
        run = self.json(*self.arguments(), status=3)
        self.assertEqual(run["verdict"], "ERROR")
        self.assertEqual(self.switches()[-2:], ["ON", "OFF"])

    def test_a_panel_that_appears_only_with_its_power_is_waited_for(self):
        process = self.start(*self.arguments())
        while "ON" not in self.switches() and process.poll() is None:
            time.sleep(0.02)
        time.sleep(0.3)
        self.plug_in()
        self.assertEqual(process.wait(), 0, process.stdout.read())
        self.assertIn("60.00 255", self.seen())
