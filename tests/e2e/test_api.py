"""serve: its API, and whom it refuses."""

import http.client
import json
import os
import signal
import socket
import urllib.parse

from harness import Case

JOB = ("--model", "M215HW03", "--lot", "L1", "--operator", "Ann")
TOKEN = "0123456789abcdef-token"


class Served(Case):
    def serve(self, *arguments, station="sim"):
        self.server = self.start("serve", "--station", station, "--port", 0, *arguments)
        self.url = urllib.parse.urlparse(self.server.stdout.readline().strip())
        self.addCleanup(self.end, self.server)

    def end(self, server):
        server.send_signal(signal.SIGINT)
        self.assertEqual(server.wait(60), 0, server.stderr.read())

    def connect(self):
        connection = http.client.HTTPConnection("127.0.0.1", self.url.port, timeout=60)
        self.addCleanup(connection.close)
        return connection

    def ask(self, path, body=None, status=200, **headers):
        connection = self.connect()
        data = body if isinstance(body, bytes) or body is None else json.dumps(body)
        connection.request("GET" if body is None else "POST", path, data, {name.replace("_", "-"): value for name, value in headers.items()})
        self.reply = connection.getresponse()
        content = self.reply.read()
        connection.close()
        self.assertEqual(self.reply.status, status, content)
        return json.loads(content) if self.reply.getheader("Content-Type") == "application/json" else content

    def states(self):
        connection = self.connect()
        connection.request("GET", "/api/events")
        return (json.loads(line[6:]) for line in connection.getresponse() if line.startswith(b"data: "))


class Api(Served):
    def test_a_line_controller_starts_a_unit_and_reads_its_result(self):
        self.serve("--fast")
        self.assertEqual(self.url.hostname, "127.0.0.1")
        self.assertEqual(self.ask("/api/units", {"serial": "A", "wait": True}, 409)["code"], "blocked")
        self.ask("/api/job", {"model": "m215hw03", "lot": "L1"})
        run = self.ask("/api/units", {"serial": "007", "wait": True})["run"]
        self.assertEqual(self.ask("/api/units", {"serial": "007", "wait": True})["run"]["id"], run["id"])
        self.assertEqual(run, self.json("show", "007"))
        ticket = self.ask("/api/units", {"serial": "008"}, 202)["ticket"]
        self.assertEqual(self.ask(f"/api/tickets/{ticket}?wait=true")["run"]["verdict"], "PASS")
        self.assertEqual(self.ask("/api/units", {"serial": "007", "wait": True}, 409)["code"], "needs_reason")
        self.assertIsNone(self.ask("/api/state")["result"])
        self.assertEqual(self.ask("/api/units", {"serial": "007", "operator": "o", "reason": "r", "wait": True})["run"]["attempt"], 2)
        self.assertEqual([run["attempt"] for run in self.ask("/api/runs?serial=007")], [1, 2])
        self.assertEqual(self.ask("/api/stats?lot=L1"), self.lines("stats", "--lot", "L1"))
        self.assertEqual(self.ask("/api/state")["lot"]["units"], 2)

    def test_every_download(self):
        self.serve("--fast", *JOB, "--study")
        for serial in "ABAB":
            self.ask("/api/units", {"serial": serial, "wait": True})
        self.simulate("-C", "--lot", "L1")
        for path, start in (("unit.pdf?serial=-C", b"%PDF"), ("lot.pdf?lot=L1", b"%PDF"), ("lot.pdf?since=2020-01-01", b"%PDF"),
                            ("gauge.pdf?lot=L1", b"%PDF"), ("results.xlsx", b"PK"), ("results.jsonl", b'{"id"'),
                            ("charts.svg?column=flicker", b"<?xml"), ("signals.svg?serial=A", b"<?xml")):
            self.assertTrue(self.ask("/api/" + path).startswith(start), path)
        self.assertEqual(self.ask("/api/results.csv?rows=items").decode(), self.call("export", "--rows", "items").stdout)

    def test_a_busy_bench_takes_no_other_unit_and_a_question_one_answer(self):
        self.serve("--fast", *JOB, "--only", "luminance", station=self.write("s.ini", "[meter]\ndriver = ca210\naddress = sim\n"))
        states = self.states()
        ticket = self.ask("/api/units", {"serial": "A"}, 202)["ticket"]
        question = next(state["question"] for state in states if state["question"])
        self.assertEqual(self.ask("/api/units", {"serial": "A"}, 202)["ticket"], ticket)
        self.ask("/api/units", {"serial": "B"}, 409)
        self.ask("/api/job", {"model": "M190EN04"}, 409)
        self.ask("/api/answer", {"question": question["id"]})
        self.ask("/api/answer", {"question": question["id"]}, 409)
        self.end(self.server)
        self.assertEqual(self.json("show", "A")["error_code"], "aborted")

    def test_the_backlog_of_a_sync_is_in_the_state(self):
        self.serve("--fast", *JOB)
        self.ask("/api/units", {"serial": "A", "wait": True})
        self.call("sync", "--to", f"postgresql:///plant?host={self.folder}", status=3)
        (plant,) = next(state["plants"] for state in self.states() if state["plants"])
        self.assertEqual(plant["waiting"], 1)
        self.assertIn("Check the URL", plant["error"])

    def test_units_go_on_past_stuck_browsers_and_a_report_that_hangs(self):
        self.environment["PANELBENCH_SETTINGS"] = str(self.folder / "pipe")
        os.mkfifo(self.folder / "pipe")
        self.serve("--fast", *JOB)
        for request in [b"GET /api/events HTTP/1.1\r\nHost: localhost\r\n\r\n"] * 8 + [b"POST /api/un"] * 8:
            stuck = socket.socket()
            self.addCleanup(stuck.close)
            stuck.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1)
            stuck.connect(("127.0.0.1", self.url.port))
            stuck.sendall(request)
        self.ask("/api/units", {"serial": "first", "wait": True})
        report = self.connect()
        report.request("GET", "/api/lot.pdf")
        with open(self.folder / "pipe", "w", encoding="ascii") as settings:
            for unit in range(100):
                self.assertEqual(self.ask("/api/units", {"serial": str(unit), "wait": True})["run"]["verdict"], "PASS")
            settings.write("[report]\ncompany = Late\n")
        self.assertTrue(report.getresponse().read().startswith(b"%PDF"))


class Operators(Served):
    def unit(self, serial, status=200, **more):
        return self.ask("/api/units", {"serial": serial, "wait": True, **more}, status)

    def test_the_standing_is_told_and_a_retest_can_cover_just_what_failed(self):
        self.simulate("A", "--defect", "dark_corner", status=1)
        self.serve("--fast", *JOB, "--only", "luminance")
        run = self.unit("A")["run"]
        self.assertEqual((run["verdict"], run["standing"], run["open_failures"]), ("FAIL", "FAIL", ["uniformity"]))
        self.ask("/api/job", {"model": "M215HW03", "lot": "L1"})
        run = self.unit("A", failed_only=True)["run"]
        self.assertEqual((run["standing"], list(run["items"])), ("PASS", ["uniformity"]))
        self.assertIn("name of the lot", self.unit("l1", 400)["error"])

    def test_only_the_panel_that_was_just_dark_can_be_confirmed_dead(self):
        self.serve("--fast", *JOB, "--defect", "no_light")
        self.unit("A")
        self.unit("B")
        self.ask("/api/reject", {"serial": "A"}, 409)
        run = self.ask("/api/reject", {"serial": "B"})["run"]
        self.assertEqual((run["verdict"], run["open_failures"], run["operator"]), ("FAIL", ["no_light"], "Ann"))
        self.ask("/api/reject", {"serial": "B"}, 409)
        self.assertEqual(self.ask("/api/state")["lot"]["final_yield"], 0)

    def test_the_worst_point_is_the_dark_corner(self):
        self.serve("--fast", *JOB, "--defect", "dark_corner")
        self.unit("A")
        result = self.ask("/api/state")["result"]
        darkest = min((reading for reading in result["readings"] if reading["pattern"] == "white" and "Lv" in reading), key=lambda reading: reading["Lv"])
        self.assertEqual([(point["item"], point["position"]) for point in result["worst_points"]], [("uniformity", darkest["position"])])

    def test_the_lot_s_figures_follow_what_other_programs_store(self):
        self.serve("--fast", *JOB, "--only", "luminance")
        self.unit("A")
        self.simulate("B", "--lot", "L1", "--only", "luminance", "--defect", "dim", status=1)
        lots = (state["lot"] for state, _ in zip(self.states(), range(10)))
        self.assertEqual(next(lot["final_yield"] for lot in lots if lot["units"] == 2), 0.5)

    def test_the_job_outlasts_a_restart(self):
        self.serve("--fast")
        self.ask("/api/job", {"model": "M190EN04", "lot": "L2", "operator": "Ann", "only": "contrast"})
        self.end(self.server)
        self.serve("--fast", "--operator", "Bo")
        job = self.ask("/api/state")["job"]
        self.assertEqual([job[key] for key in ("model", "lot", "operator", "procedures")], ["M190EN04", "L2", "Bo", "contrast"])

    def test_overruling_is_kept_to_supervisors_and_wrong_pins_lock_them_out(self):
        self.call("supervisor", "add", "Lee", stdin="12\n", status=2)
        self.call("supervisor", "add", "Lee", stdin="482913\n")
        self.assertRegex(self.sql("SELECT pin_hash FROM supervisors")[0][0], r"^\$argon2id\$")
        self.serve("--fast", *JOB, "--only", "luminance")
        self.unit("A")
        self.unit("A", 403, operator="Lee", reason="audit")
        self.unit("A", 403, reason="audit", supervisor="Bo", pin="482913")
        run = self.unit("A", reason="audit", supervisor="lee", pin="482913")["run"]
        self.assertEqual((run["operator"], run["retest"]["by"], run["supervisor"]), ("Ann", "Lee", "Lee"))
        for pin in range(5):
            self.unit("A", 403, reason="again", supervisor="Lee", pin=f"000{pin}")
        self.end(self.server)
        self.serve("--fast")
        self.assertIn("locked out", self.unit("A", 403, reason="again", supervisor="Lee", pin="482913")["error"])
        self.sql("UPDATE supervisors SET last_wrong = strftime('%Y-%m-%dT%H:%M:%fZ', 'now', '-16 minutes')")
        self.unit("A", reason="again", supervisor="Lee", pin="482913")
        self.assertEqual(self.json("supervisor", "list")["wrong_tries"], 0)
        self.assertFalse(any(b"482913" in path.read_bytes() for path in self.folder.glob("results.db*")))

    def test_only_a_supervisor_resumes_a_stopped_line(self):
        self.call("supervisor", "add", "Lee", stdin="482913\n")
        station = "[station]\nunattended = true\n[line]\nstop_after_like_failures = 1\n[meter]\ndriver = ca210\naddress = sim\n"
        self.serve("--fast", *JOB, "--only", "luminance", "--defect", "dim", station=self.write("s.ini", station))
        self.unit("A")
        self.ask("/api/resume", {}, 403)
        self.ask("/api/job", {"model": "M215HW03", "only": "luminance"})
        self.assertEqual(self.unit("B", 409)["code"], "blocked")
        self.ask("/api/resume", {"supervisor": "Lee", "pin": "482913"})
        self.unit("B")

    def test_a_restart_does_not_resume_a_stopped_line(self):
        station = self.write("s.ini", "[station]\nunattended = true\n[line]\nstop_after_like_failures = 1\n[meter]\ndriver = ca210\naddress = sim\n")
        self.serve("--fast", *JOB, "--only", "luminance", "--defect", "dim", station=station)
        self.unit("A")
        self.end(self.server)
        self.serve("--fast", station=station)
        self.assertIn("failed on luminance", self.ask("/api/state")["stopped"])
        self.assertEqual(self.unit("B", 409)["code"], "blocked")
        self.ask("/api/resume", {})
        self.end(self.server)
        self.serve("--fast", station=station)
        self.unit("B")
        self.assertEqual([(change["action"], change["operator"]) for change in self.lines("changes")], [("line stopped", None), ("stopped line resumed", "Ann")])


class Guards(Served):
    def test_a_foreign_host_or_origin_is_refused(self):
        self.serve("--fast", *JOB)
        for headers in ({"Host": "bench.example"}, {"Host": "localhost.example"}, {"Host": "192.0.2.1"}, {"Origin": "http://other.example"},
                        {"Origin": "null"}, {"Origin": "http://127.0.0.1:1"}, {"Sec_Fetch_Site": "cross-site"}):
            self.ask("/api/units", {"serial": "A"}, 403, **headers)
            self.ask("/api/state", None, 403, **headers)
        self.ask("/", Host=f"localhost:{self.url.port}")
        self.assertIn("default-src 'none'", self.reply.getheader("Content-Security-Policy"))
        self.assertEqual(self.sql("SELECT count(*) FROM runs"), [(0,)])

    def test_bad_requests_are_named(self):
        self.serve("--fast", *JOB)
        for path, body, status, words in (
            ("/api/units", b"serial=A", 400, "no JSON object"), ("/api/units", {"serial": 7}, 400, "must be text"),
            ("/api/units", {}, 400, "serial is missing"), ("/api/units", {"serial": "A", "lot": "L"}, 400, 'no field "lot"'),
            ("/api/units", {"serial": "a\tb", "wait": True}, 400, "control character"), ("/api/job", {"model": "M215"}, 400, "M215HW03"),
            ("/api/job", {"model": "./m.ini"}, 400, "by name"), ("/api/stats?model=./m.ini", None, 400, "by name"),
            ("/api/lot.pdf?out=x", None, 400, "unknown parameter"), ("/api/runs?serial=--help", None, 400, "no run"),
            ("/api/runs", None, 400, "missing"), ("/api/tickets/99", None, 404, "ticket"), ("/api/abort", None, 404, "route"),
            ("/../sequence/sim.ini", None, 404, "route"),
        ):
            self.assertIn(words, self.ask(path, body, status)["error"])
        self.ask("/api/units", b"", 413, Content_Length="16385")
        self.assertEqual(self.ask("/api/state")["job"]["model"], "M215HW03")

    def test_another_address_needs_a_token(self):
        start = ("serve", "--station", "sim", "--port", 0)
        self.assertIn("needs a token", self.call(*start, "--listen", "0.0.0.0", status=2).stderr)
        self.assertIn("at least 16", self.call(*start, "--token-file", self.write("t", "short\n"), status=2).stderr)
        self.serve("--token-file", self.write("t", TOKEN + "\r\n"))
        for path, headers in (("/", {}), ("/?token=x", {}), ("/api/state", {"Authorization": "Bearer x"}), (f"/api/state?token={TOKEN}", {})):
            self.ask(path, None, 401, **headers)
        self.ask("/api/state", Authorization=f"Bearer {TOKEN}")
        self.ask(f"/?token={TOKEN}", None, 303)
        self.ask("/api/state", Cookie=self.reply.getheader("Set-Cookie").split(";")[0])
        self.assertIn("another --port", self.call("serve", "--station", "sim", "--port", self.url.port, status=2).stderr)
