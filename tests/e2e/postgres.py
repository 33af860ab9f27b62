"""A PostgreSQL server of the tests' own, on a private socket."""

import glob
import os
import shutil
import subprocess
import tempfile
import time
import urllib.parse

BINARIES = os.path.dirname(max(glob.glob("/usr/lib/postgresql/*/bin/initdb"), default=shutil.which("initdb") or ""))
PASSWORD = "s3cret-word"


class Server:
    def __init__(self):
        self.folder = tempfile.mkdtemp(prefix="panelbench-pg-")
        # The server refuses to run as root.
        self.user = "postgres" if os.geteuid() == 0 else None
        with open(f"{self.folder}/password", "w", encoding="ascii") as file:
            file.write(PASSWORD)
        if self.user:
            shutil.chown(self.folder, self.user)
            shutil.chown(file.name, self.user)
        self.tool("initdb", "--no-sync", "-E", "UTF8", "--locale=C.UTF-8", "-U", "owner", "-A", "scram-sha-256", "--pwfile", file.name)
        self.start()

    def tool(self, name, *arguments):
        subprocess.run([f"{BINARIES}/{name}", "-D", f"{self.folder}/data", *arguments], user=self.user, cwd=self.folder,
                       check=True, stdout=subprocess.DEVNULL)

    def start(self):
        self.tool("pg_ctl", "start", "-w", "-l", f"{self.folder}/log", "-o", f"-k {self.folder} -h ''")

    def stop(self):
        """As a crash would."""
        self.tool("pg_ctl", "stop", "-w", "-m", "immediate")

    def close(self):
        self.stop()
        shutil.rmtree(self.folder)

    def url(self, database, user="owner", password=PASSWORD):
        return f"postgresql://{user}{password and ':' + password}@{urllib.parse.quote(self.folder, safe='')}/{database}"

    def psql(self, database):
        return [f"{BINARIES}/psql", "-XAtq", "-v", "ON_ERROR_STOP=1", self.url(database)]

    def sql(self, database, statement):
        return subprocess.run([*self.psql(database), "-c", statement], check=True, capture_output=True, text=True).stdout.strip()


class Pooler:
    """PgBouncer in transaction mode before a Server. It resets the session after each transaction, as if another client had had it."""

    def __init__(self, server):
        self.server = server
        with open(f"{server.folder}/pooler.ini", "w", encoding="ascii") as file:
            file.write(f"[databases]\n* = host={server.folder} user=owner password={PASSWORD}\n[pgbouncer]\nunix_socket_dir = {server.folder}\n"
                       "listen_port = 6432\nauth_type = any\npool_mode = transaction\nserver_reset_query_always = 1\n")
        program = shutil.which("pgbouncer", path=os.environ["PATH"] + ":/usr/sbin")
        self.process = subprocess.Popen([program, file.name], user=server.user, stderr=subprocess.DEVNULL)
        while not os.path.exists(f"{server.folder}/.s.PGSQL.6432") and self.process.poll() is None:
            time.sleep(0.01)

    def url(self, database):
        return self.server.url(database) + "?port=6432"

    def close(self):
        self.process.kill()
        self.process.wait()
