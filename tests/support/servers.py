"""Starts a PostgreSQL server or our own web server for a test, on a free port of this machine."""

import contextlib
import itertools
import os
import re
import shutil
import socket
import subprocess
import tempfile
import time
from pathlib import Path

import httpx

from tests.support import COMMAND, needs


class Postgres:
    """A context manager that runs a temporary PostgreSQL server. The test is skipped if none is installed."""

    def __enter__(self):
        found = [*sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb")), shutil.which("initdb")]
        self._programs = Path(needs("PostgreSQL", found[0])).resolve().parent
        self._folder = tempfile.mkdtemp()
        # PostgreSQL refuses to run as root.
        self._user = "nobody" if os.geteuid() == 0 else None
        if self._user:
            shutil.chown(self._folder, self._user)
        with socket.create_server(("127.0.0.1", 0)) as probe:
            self._port = probe.getsockname()[1]
        self._names = (f"test{number}" for number in itertools.count())
        self._run("initdb", "-D", "data", "-U", "tester", "-A", "trust", "-E", "UTF8", "--no-sync")
        self.start()
        return self

    def __exit__(self, *_):
        self.stop()
        shutil.rmtree(self._folder)

    def _run(self, program, *arguments):
        subprocess.run(
            [self._programs / program, *arguments],
            cwd=self._folder,
            user=self._user,
            check=True,
            stdout=subprocess.DEVNULL,
        )

    def start(self):
        options = f"-p {self._port} -h 127.0.0.1 -k {self._folder} -c fsync=off"
        self._run("pg_ctl", "start", "-w", "-D", "data", "-l", "log", "-o", options)

    def stop(self):
        self._run("pg_ctl", "stop", "-w", "-D", "data", "-m", "fast")

    def new_database(self, *options):
        """Create an empty database with these options of createdb, and return its URL."""
        name = next(self._names)
        self._run("createdb", "-h", "127.0.0.1", "-p", str(self._port), "-U", "tester", *options, name)
        return f"postgresql://tester@127.0.0.1:{self._port}/{name}"


@contextlib.contextmanager
def web_server(*options, **process_options):
    """Run `axis-selector serve` with these options, and yield its address once it answers."""
    with server_process(*options, **process_options) as (_, address):
        yield address


@contextlib.contextmanager
def server_process(*options, **process_options):
    """Run `axis-selector serve` with these options, and yield its process and its address."""
    with tempfile.TemporaryFile("a+") as log:
        process = subprocess.Popen(
            [*COMMAND, "serve", "--port", "0", *map(str, options)], stderr=log, **process_options
        )
        try:
            yield process, _wait_for_address(process, log)
        finally:
            process.terminate()
            process.wait(30)


def _wait_for_address(process, log):
    """Wait up to a minute for the server to log its address and to answer there, and return the address."""
    for _ in range(600):
        log.seek(0)
        output = log.read()
        assert process.poll() is None, output
        if address := re.search(r"http://127\.0\.0\.1:\d+", output):
            with contextlib.suppress(httpx.TransportError):
                httpx.get(f"{address[0]}/health", trust_env=False)
                return address[0]
        time.sleep(0.1)
    raise AssertionError("the server did not start")
