"""Patterns on a video output, pixel for pixel from the X server's own frame buffer."""

import os
import struct
import subprocess
import time
import zlib

from harness import Case

WIDTH, HEIGHT = 384, 240
MODEL = "[model]\nname = S\nrevision = 1\npixels = 384 x 240\nactive_area_mm = 96 x 60\n[limits]\nluminance = 1 - -\n"


def checker(is_lit):
    return lambda x, y: tuple(127 * is_lit(3 * x + channel, y) for channel in range(3))


EXPECTED = {
    "red": lambda x, y: (255, 0, 0),
    "gray_1": lambda x, y: (1, 1, 1),
    "gray_window": lambda x, y: (0, 0, 0) if 128 <= x < 256 and 80 <= y < 160 else (127, 127, 127),
    "gray_bars": lambda x, y: (17 * (x // 24),) * 3,
    "flicker": checker(lambda column, y: (column + y) % 2 == 0),
}


def picture(pixel):
    return bytes(level for y in range(HEIGHT) for x in range(WIDTH) for level in pixel(x, y))


def read_png(path):
    data, compressed, at = path.read_bytes(), b"", 8
    while at < len(data):
        size, kind = struct.unpack_from(">I4s", data, at)
        compressed += data[at + 8:at + 8 + size] if kind == b"IDAT" else b""
        at += size + 12
    raw, rows, above = zlib.decompress(compressed), b"", bytes(3 * WIDTH + 3)
    for start in range(0, len(raw), 3 * WIDTH + 1):
        row = bytearray(3) + raw[start + 1:start + 3 * WIDTH + 1]
        for i in range(3, len(row)):
            a, b, c = row[i - 3], above[i], above[i - 3]
            nearest = min((a, b, c), key=lambda value: abs(a + b - c - value))
            row[i] = (row[i] + (0, a, b, (a + b) // 2, nearest)[raw[start]]) % 256
        rows, above = rows + row[3:], row
    return rows


class Files(Case):
    def test_a_png_has_every_layout_s_sub_pixels(self):
        for layout, is_lit in [("two_dot", lambda column, y: (column + y // 2) % 2 == 0),
                               ("column", lambda column, y: column % 2 == 0), ("row", lambda column, y: y % 2 == 0)]:
            self.write("m.ini", MODEL + f"[flicker]\nlayout = {layout}\n")
            self.call("pattern", "flicker", "--model", "m.ini", "--out", "p.png")
            self.assertTrue(read_png(self.folder / "p.png") == picture(checker(is_lit)), layout)

    def test_no_display_is_an_error(self):
        self.environment.update(SDL_VIDEODRIVER="offscreen")
        self.write("s.ini", "[pattern]\ndriver = sdl\ndisplay = 0\n")
        self.assertIn("no video output", self.call("pattern", "red", "--model", "M215HW03", "--station", "s.ini", status=3).stderr)


class Screen(Case):
    def setUp(self):
        super().setUp()
        ours, theirs = os.pipe()
        server = subprocess.Popen(["Xvfb", "-displayfd", str(theirs), "-screen", "0", f"{WIDTH}x{HEIGHT}x24", "-fbdir", self.folder,
                                   "-nolisten", "tcp", "-noreset"], pass_fds=[theirs], stderr=subprocess.DEVNULL)
        self.addCleanup(server.wait)
        self.addCleanup(server.terminate)
        os.close(theirs)
        with open(ours, encoding="ascii") as pipe:
            self.environment.update(DISPLAY=":" + pipe.readline().strip(), SDL_VIDEODRIVER="x11")
        # X11 and Mesa keep memory to the end, and are unloaded before the leak check can name them.
        self.environment["ASAN_OPTIONS"] = "detect_leaks=0"
        self.write("m.ini", MODEL)
        self.write("s.ini", "[pattern]\ndriver = sdl\ndisplay = 0\nrefresh_hz = 60\nvsync = no\n")

    def screenshot(self):
        data = (self.folder / "Xvfb_screen0").read_bytes()[-4 * WIDTH * HEIGHT:]
        rgb = bytearray(3 * WIDTH * HEIGHT)
        rgb[0::3], rgb[1::3], rgb[2::3] = data[2::4], data[1::4], data[0::4]
        return bytes(rgb)

    def show(self, name):
        process = self.start("pattern", name, "--model", "m.ini", "--station", "s.ini")
        self.assertIn("Showing", process.stderr.readline())
        return process

    def test_each_pattern_pixel_for_pixel_and_with_no_cursor(self):
        for name, pixel in EXPECTED.items():
            process = self.show(name)
            self.assertTrue(self.screenshot() == picture(pixel), name)
            process.communicate("\n")
            self.assertEqual(process.returncode, 0)

    def test_alternate_runs_by_itself(self):
        self.show("response")
        levels = []
        while len(levels) < 5:
            level = self.screenshot()[0]
            levels += [level] * (levels[-1:] != [level])
            time.sleep(0.01)
        self.assertEqual(set(levels), {0, 255})

    def test_what_is_not_the_model_s_is_an_error(self):
        show = ("pattern", "response", "--station", "s.ini", "--model")
        self.assertIn("no mode of 1920 x 1080", self.call(*show, "M215HW03", status=3).stderr)
        self.write("75.ini", MODEL.replace("[limits]", "refresh_hz = 75\n[limits]"))
        self.assertIn("at 75 Hz", self.call(*show, "75.ini", status=3).stderr)
        self.write("s.ini", "[pattern]\ndriver = sdl\ndisplay = 0\nrefresh_hz = 60\n")
        self.assertIn("not locked to vertical sync", self.call(*show, "m.ini", status=3).stderr)
        # SDL's imitation of vertical sync, a frame every 16 ms, has just this rate.
        self.write("62.ini", MODEL.replace("[limits]", "refresh_hz = 62\n[limits]"))
        self.write("s.ini", "[pattern]\ndriver = sdl\ndisplay = 0\nrefresh_hz = 62\n")
        self.assertIn("not locked to vertical sync", self.call(*show, "62.ini", status=3).stderr)
        self.write("s.ini", "[pattern]\ndriver = sdl\ndisplay = 1\nwait_s = 0.1\n")
        self.assertIn("no display 1", self.call(*show, "m.ini", status=3).stderr)
