"""cmake --install and the Debian package."""

import os
import pathlib
import shutil
import subprocess
import unittest

from harness import PROGRAM, Case

BUILD = pathlib.Path(PROGRAM).parent
FILES = ("bin/panelbench", "share/man/man1/panelbench.1.gz", "share/bash-completion/completions/panelbench",
         "share/panelbench/models/m215hw03.ini", "share/panelbench/stations/manual-ca210.ini", "share/doc/panelbench/docs/stations.md",
         "lib/udev/rules.d/70-panelbench.rules", "lib/systemd/user/panelbench.service",
         "lib/systemd/user/panelbench-desktop.service", "share/panelbench/stations/spotread-meter.sh")


class Install(Case):
    def shell(self, *words):
        return subprocess.run(words, cwd=self.folder, env=self.environment, check=True, capture_output=True, text=True).stdout

    def assert_works_from(self, prefix):
        self.assertEqual([name for name in FILES if not (prefix / name).is_file()], [])
        self.assertIn("PDF of the lot", self.shell(prefix / "bin/panelbench", "demo"))

    def test_installed_it_runs_the_demo_and_completes_its_words(self):
        self.shell("cmake", "--install", BUILD, "--prefix", self.folder / "p")
        self.assert_works_from(self.folder / "p")
        for typed, expected in (("reju", "rejudge"), ("report u", "unit"), ("report lot --su", "--subgroup"), ("run --model M19", "M190EN04")):
            script = (f"source p/{FILES[2]}; COMP_WORDS=(panelbench {typed}); COMP_CWORD={len(typed.split())};"
                      "_panelbench p/bin/panelbench; echo ${COMPREPLY[*]}")
            self.assertEqual(self.shell("bash", "-c", script).strip(), expected)
        self.assertIn(r"panelbench sync \-\-to URL", self.shell("zcat", f"p/{FILES[1]}"))

    @unittest.skipUnless(shutil.which("dpkg-shlibdeps") and os.path.exists("/etc/debian_version"), "this is not Debian")
    def test_the_package_has_its_files_and_dependencies(self):
        self.shell("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", self.folder)
        (package,) = self.folder.glob("*.deb")
        for name in ("libsqlite3-0", "libpq5", "libmicrohttpd12", "fonts-noto-cjk"):
            self.assertIn(name, self.shell("dpkg-deb", "--field", package, "Depends"))
        self.assertEqual(f"panelbench {self.shell('dpkg-deb', '--field', package, 'Version')}", self.call("--version").stdout)
        self.shell("dpkg-deb", "--extract", package, "root")
        self.assert_works_from(self.folder / "root/usr")
