"""Starts the installed server, and checks that its page, style and script came with the installation."""

import re
import subprocess
import sys
import time
import urllib.error
import urllib.request

fetch = urllib.request.build_opener(urllib.request.ProxyHandler({})).open
command = [sys.executable, "-m", "selector", "serve", "--port", "0"]
with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as server:
    try:
        address = re.search(r"http://[\d.:]+", server.stderr.readline())[0]
        for _ in range(300):
            try:
                fetch(f"{address}/health")
                break
            except urllib.error.URLError:
                time.sleep(0.1)
        assert b"Datasheet lift" in fetch(address).read()
        assert all(fetch(f"{address}/static/{name}").read() for name in ("shared.css", "page.css", "page.js"))
    finally:
        server.terminate()
