"""scripts/check-layers, on small trees that break each of its rules."""
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

SCRIPT = Path(__file__).resolve().parents[2] / "scripts/check-layers"


def check(includes):
    with tempfile.TemporaryDirectory() as root:
        for module, used in includes.items():
            path = Path(root, module + ".c")
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text("".join(f'#include "{name}.h"\n' for name in used))
        return subprocess.run([sys.executable, SCRIPT], cwd=root, capture_output=True, text=True)


class Layers(unittest.TestCase):
    def test_one_way_is_accepted(self):
        self.assertEqual(check({"station/line/a": ["station/setup/b"], "station/setup/b": ["common/c"]}).returncode, 0)

    def test_each_fault_is_named(self):
        for includes, message in [
            ({"common/a": ["common/b"], "common/b": ["common/a"]}, "modules form a circle"),
            ({"common/x/a": ["common/y/b"], "common/y/c": ["common/x/d"]}, "folders form a circle"),
            ({"station/line/a": ["station/engine/b"]}, "station/line/ must not use station/engine/"),
            ({"instruments/a": ["limits/b"]}, "instruments/ must not use limits/"),
            ({f"common/m{i}": [] for i in range(21)}, "common/ has 21 modules"),
        ]:
            result = check(includes)
            self.assertEqual(result.returncode, 1)
            self.assertIn(message, result.stderr)
