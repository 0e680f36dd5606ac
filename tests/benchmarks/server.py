"""Times a running server's answers against release 1.2.0's, and watches its memory (Linux only)."""

import re
from contextlib import ExitStack
from functools import partial
from pathlib import Path

import httpx

from selector.application.reading import flattened
from tests.benchmarks.releases import BASELINE, install_both, show_comparison
from tests.benchmarks.timing import race
from tests.support import example
from tests.support.servers import server_process

ANSWERS_BETWEEN_READINGS = 40


def ask_api(client, **parameters):
    assert client.post("/api/v1/select", json=example("lift"), params=parameters).json()["total"] == 62


def ask_page(client, name):
    assert "configurations comply" in client.get("/results", params=flattened(example(name))).text


def peak_megabytes(process):
    status = Path(f"/proc/{process.pid}/status").read_text()
    return int(re.search(r"VmHWM:\s*(\d+)", status)[1]) / 1024


def run(folder):
    processes = {}
    clients = {}
    with ExitStack() as stack:
        for version, release in install_both(folder).items():
            processes[version], address = stack.enter_context(server_process(**release.process_options()))
            clients[version] = stack.enter_context(httpx.Client(base_url=address, trust_env=False, timeout=60))

        def compare(name, rounds, ask, ask_ours=None):
            contenders = {BASELINE: partial(ask, clients[BASELINE]), "ours": partial(ask_ours or ask, clients["ours"])}
            race(contenders, 2)  # the first answers load the catalogue and the templates
            seconds = race(contenders, rounds)
            show_comparison(name, seconds, {version: peak_megabytes(process) for version, process in processes.items()})

        compare("the API, for the lift", 101, ask_api)
        compare("the same with brief=true, against the full one", 101, ask_api, partial(ask_api, brief=True))
        compare("the page, for the lift", 101, partial(ask_page, name="lift"))
        compare("the page, for the example gantry", 21, partial(ask_page, name="xyz-gantry"))

        readings = []
        for _ in range(3):
            for _ in range(ANSWERS_BETWEEN_READINGS):
                ask_page(clients["ours"], "xyz-gantry")
            readings.append(f"{peak_megabytes(processes['ours']):.0f}")
        print(f"  our peak after each {ANSWERS_BETWEEN_READINGS} more gantries: {', '.join(readings)} MB")
