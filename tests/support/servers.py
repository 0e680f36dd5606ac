"""A PostgreSQL server and our own web server, each on a free port of this machine."""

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

    def _run(self, program, *words):
        subprocess.run(
            [self._programs / program, *words], cwd=self._folder, user=self._user, check=True, stdout=subprocess.DEVNULL
        )

    def start(self):
        options = f"-p {self._port} -h 127.0.0.1 -k {self._folder} -c fsync=off"
        self._run("pg_ctl", "start", "-w", "-D", "data", "-l", "log", "-o", options)

    def stop(self):
        self._run("pg_ctl", "stop", "-w", "-D", "data", "-m", "fast")

    def new_database(self, *options):
        """The options are those of createdb."""
        name = next(self._names)
        self._run("createdb", "-h", "127.0.0.1", "-p", str(self._port), "-U", "tester", *options, name)
        return f"postgresql://tester@127.0.0.1:{self._port}/{name}"


@contextlib.contextmanager
def web_server(*options, **process_options):
    """Run `axis-selector serve`, and yield its address."""
    with server_process(*options, **process_options) as (_, address):
        yield address


@contextlib.contextmanager
def server_process(*options, **process_options):
    """Run `axis-selector serve`, and yield its process and its address."""
    with tempfile.TemporaryFile("a+") as log:
        process = subprocess.Popen(
            [*COMMAND, "serve", "--port", "0", *map(str, options)], stderr=log, **process_options
        )
        try:
            yield process, _address_once_up(process, log)
        finally:
            process.terminate()
            process.wait(30)


def _address_once_up(process, log):
    for _ in range(600):
        log.seek(0)
        said = log.read()
        assert process.poll() is None, said
        if address := re.search(r"http://127\.0\.0\.1:\d+", said):
            with contextlib.suppress(httpx.TransportError):
                httpx.get(f"{address[0]}/health", trust_env=False)
                return address[0]
        time.sleep(0.1)
    raise AssertionError("the server did not start")
