"""POST /api/v1/select for the lift, from 16 clients on loopback."""

import http.client
import json
import statistics
import time
from concurrent.futures import ThreadPoolExecutor

from tests.support import example

CLIENTS, SECONDS, ROUNDS = 16, 4, 3
BODY = json.dumps(example("lift"))


def _answered(address, until):
    connection, count = http.client.HTTPConnection(address.removeprefix("http://"), timeout=30), 0
    while time.perf_counter() < until:
        connection.request("POST", "/api/v1/select", BODY, {"Content-Type": "application/json"})
        assert b'"total":62' in connection.getresponse().read()
        count += 1
    return count


def _rate(address):
    start = time.perf_counter()
    with ThreadPoolExecutor(CLIENTS) as pool:
        count = sum(pool.map(_answered, [address] * CLIENTS, [start + SECONDS] * CLIENTS))
    return count / (time.perf_counter() - start)


def requests_a_second(addresses):
    """The servers take turns. The first round only lets their workers start."""
    _, *rounds = ([_rate(address) for address in addresses] for _ in range(ROUNDS + 1))
    return [statistics.median(each) for each in zip(*rounds, strict=True)]
