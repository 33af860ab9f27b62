"""A bench that shares no code with the program: a panel with known figures, a CA-210 on a
pseudo-terminal, and, run as a script, a generator, a stage and a digitiser."""

import json
import math
import os
import pty
import random
import select
import sys
import threading
import time
import tty

TRUTH = {
    "luminance": 256.4, "uniformity": 81.3, "contrast": 940, "crosstalk": 1.1, "flicker": -27.0,
    "response_black_to_white": 3.9, "response_white_to_black": 1.3,
    "red_x": 0.644, "red_y": 0.334, "green_x": 0.329, "green_y": 0.621,
    "blue_x": 0.154, "blue_y": 0.055, "white_x": 0.314, "white_y": 0.331,
}
PRIMARIES = {(255, 0, 0): ("red", 0.21), (0, 255, 0): ("green", 0.72), (0, 0, 255): ("blue", 0.07)}


def load(folder, name, fallback):
    try:
        with open(os.path.join(folder, name), encoding="utf-8") as file:
            return json.load(file)
    except FileNotFoundError:
        return fallback


def gray(level):
    black = 1 / TRUTH["contrast"]
    return black + (1 - black) * (level / 255) ** 2.2


def light(folder):
    """The pattern, and the luminance, x and y under the probe."""
    pattern = load(folder, "show.json", {"pattern": {"kind": "solid", "rgb": [255] * 3}})["pattern"]
    place = load(folder, "move.json", {"x": 0.5, "y": 0.5})
    away = ((place["x"] - 0.5) ** 2 + (place["y"] - 0.5) ** 2) / 0.32
    white = TRUTH["luminance"] * (1 - (1 - TRUTH["uniformity"] / 100) * away)
    if pattern["kind"] == "subchecker":
        name, share = "white", sum(map(gray, pattern["levels"])) / 2
    else:
        name, share = PRIMARIES.get(tuple(pattern["rgb"]), ("white", gray(pattern["rgb"][0])))
    left, top, right, bottom = pattern.get("rect", [0] * 4)
    if left <= place["x"] < right and top <= place["y"] < bottom:
        share = gray(pattern["window_rgb"][0])
    elif pattern["kind"] == "window":
        share *= 1 + TRUTH["crosstalk"] / 100 * (1 if place["y"] > 0.6 else -0.5)
    return pattern, white * share, TRUTH[name + "_x"], TRUTH[name + "_y"]


def record(folder, request, invert):
    pattern, luminance, _, _ = light(folder)
    refresh_hz = load(folder, "show.json", {"refresh_hz": 60})["refresh_hz"] * 0.999
    rate_hz = request["rate_hz"] * 0.96
    noise = random.Random(1)
    samples = []
    for index in range(int(request["seconds"] * rate_hz)):
        seconds = 0.0371 + index / rate_hz
        value = luminance
        if pattern["kind"] == "subchecker":
            value *= 1 + 2 ** 0.5 * 10 ** (TRUTH["flicker"] / 20) * math.sin(math.pi * refresh_hz * seconds)
        elif pattern["kind"] == "alternate":
            picture, elapsed = divmod(seconds, pattern["frames"] / refresh_hz)
            edge_ms = TRUTH["response_black_to_white" if picture % 2 else "response_white_to_black"]
            left = 9 ** (-1000 * elapsed / edge_ms)
            value += (TRUTH["luminance"] - luminance) * (1 - left if picture % 2 else left)
        samples.append(round(0.4 + (-1 if invert else 1) * value / 100 + noise.gauss(0, 0.002), 5))
    return {"rate_hz": rate_hz, "samples": samples}


def serve_command(arguments):
    for line in sys.stdin:
        request = json.loads(line)
        answer = {"ok": True}
        if request["op"] in arguments:  # the request at which it is to die
            sys.exit(7)
        if request["op"] in ("show", "move"):
            with open(request["op"] + ".json", "w", encoding="utf-8") as file:
                file.write(line)
        elif request["op"] == "capture":
            answer.update(record(".", request, "invert" in arguments))
        elif request["op"] == "read":
            _, luminance, x, y = light(".")
            answer.update(X=luminance * x / y, Y=luminance, Z=luminance * (1 - x - y) / y)
        print(json.dumps(answer), flush=True)


def five_characters(value):
    texts = (f"{value:.{decimals}f}".lstrip("0") for decimals in range(4, 0, -1))
    return next(text for text in texts if len(text) == 5)


class Ca210(threading.Thread):
    """`meddle(command, reply)` may return another reply: "" for silence, or None to unplug."""

    def __init__(self, folder, meddle=lambda command, reply: reply, fragments=False):
        super().__init__(daemon=True)
        self.folder, self.meddle, self.fragments = folder, meddle, fragments
        self.ours, self.theirs = pty.openpty()
        tty.setraw(self.theirs)
        self.path = os.ttyname(self.theirs)
        self.commands = []
        self.ending = False
        self.start()

    def stop(self):
        self.ending = True
        self.join()

    def answer(self, command):
        if command != "MES":
            known = command.split(",")[0] in "COM SCS FSC LUS SNF MCH OPR MDS ZRC".split()
            return "OK00\r" if known else "ER10\r"
        if "ZRC" not in self.commands:
            return "ER10\r"
        _, luminance, x, y = light(self.folder)
        if [c for c in self.commands if c.startswith("MDS")][-1] == "MDS,6":
            return f"OK00,P1 {200 * 2 ** 0.5 * 10 ** (TRUTH['flicker'] / 20):5.1f}\r"
        return f"OK00,P1 {x * 1e4:04.0f};{y * 1e4:04.0f};{five_characters(luminance)}\r"

    def send(self, reply):
        size = 3 if self.fragments else 1000
        for start in range(0, len(reply), size):
            os.write(self.ours, reply[start:start + size].encode("latin-1"))
            time.sleep(0.001 * self.fragments)

    def run(self):
        pending = ""
        while not self.ending:
            if select.select([self.ours], [], [], 0.02)[0]:
                *commands, pending = (pending + os.read(self.ours, 1000).decode()).split("\r")
                for command in commands:
                    self.commands.append(command)
                    reply = self.meddle(command, self.answer(command))
                    self.ending = self.ending or reply is None
                    self.send(reply or "")
        os.close(self.ours)
        os.close(self.theirs)


def station(meter, *, timeout_s=5, roles=("pattern", "stage", "waveform"), arguments="", unattended=True):
    """A station file. `meter` is a serial port, or None for the meter as a command."""
    command = f"driver = command\ncommand = '{sys.executable}' -B '{__file__}' {arguments}\n"
    text = f"[station]\nname = bench-1\nwarmup = upstream\nunattended = {unattended}\n[meter]\n"
    text += f"driver = ca210\naddress = serial:{meter}\ntimeout_s = {timeout_s}\n" if meter else command
    for role in roles:
        text += f"[{role}]\n{command}" + ("settle_ms = 0\n" if role == "pattern" else "")
    return text


if __name__ == "__main__":
    serve_command(sys.argv[1:])
