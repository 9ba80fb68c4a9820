"""A workbench of the tests' own, on a free port of this computer."""

import contextlib
import http.client
import json
import signal
import subprocess
import sys
from urllib.parse import urlsplit


class Served:
    def __init__(self, address, process):
        self.address, self.process, self.parts = address, process, urlsplit(address)

    def send(self, path="/", body=None, headers=None, query=None):
        connection = http.client.HTTPConnection(self.parts.hostname, self.parts.port, timeout=120)
        target = f"{path}?{self.parts.query if query is None else query}"
        connection.request("GET" if body is None else "POST", target, body, headers or {})
        return connection.getresponse()

    def events(self, path, **request):
        for line in self.send(path, json.dumps(request).encode()):
            if "progress" not in (event := json.loads(line)):
                yield event

    def first(self, path="/answer", **request):
        return next(self.events(path, **request))


@contextlib.contextmanager
def serving(folder, *arguments):
    command = [sys.executable, "-m", "hxdesign", "serve", *arguments, "--port", "0", "--no-browser"]
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield Served(process.stdout.readline().strip(), process)
        finally:
            process.send_signal(signal.SIGINT)
            try:
                process.wait(10)
            finally:
                process.kill()
