"""POST /api/v1/select for the lift: 2 workers, 16 clients on loopback, 30 s"""

import http.client
import json
import statistics
import time
from concurrent.futures import ThreadPoolExecutor

from tests.support import example
from tests.support.servers import web_server

CLIENTS, SECONDS = 16, 30
BODY = json.dumps(example("lift"))


def client(address, until):
    connection, answers = http.client.HTTPConnection(address.removeprefix("http://"), timeout=30), []
    while (start := time.perf_counter()) < until:
        connection.request("POST", "/api/v1/select", BODY, {"Content-Type": "application/json"})
        response = connection.getresponse()
        is_right = b'"total":62' in response.read() and response.status == 200
        answers.append((time.perf_counter() - start, is_right))
    return answers


def run(_):
    with web_server("--workers", 2) as address, ThreadPoolExecutor(CLIENTS) as pool:
        for seconds in (3, SECONDS):  # the first round lets both workers start
            until = time.perf_counter() + seconds
            answers = [each for some in pool.map(client, [address] * CLIENTS, [until] * CLIENTS) for each in some]
    cuts = statistics.quantiles([latency * 1000 for latency, _ in answers], n=100)
    errors = sum(not is_right for _, is_right in answers)
    print(f"  {len(answers) / SECONDS:.0f} requests a second, {errors} errors")
    print(f"  latency: median {cuts[49]:.0f} ms, 99th percentile {cuts[98]:.0f} ms")
