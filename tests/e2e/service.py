"""A real barkprintd on loopback, and the real CLI against it."""

import json
import os
import socket
import subprocess
import time
import urllib.request
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BIN = Path(os.environ.get("BARKPRINT_BIN", ROOT / "build/release/bin"))


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def wait_for(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.05)
    return result


def json_lines(text):
    return [json.loads(line) for line in text.splitlines()]


class Service:
    def __init__(self, folder, *flags):
        self.folder, self.flags = Path(folder), flags
        self.address = f"127.0.0.1:{free_port()}"
        self.metrics_address = f"127.0.0.1:{free_port()}"
        self.env = {**os.environ, "BARKPRINT_SERVER": self.address, "BARKPRINT_TOKEN": ""}
        self.log = self.folder / "server.log"
        self.folder.mkdir(parents=True, exist_ok=True)

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *_):
        self.stop()

    def start(self):
        with self.log.open("w") as log:
            self.process = subprocess.Popen(
                [BIN / "barkprintd", "--data", self.folder / "data", "--listen", self.address,
                 "--metrics-listen", self.metrics_address, *map(str, self.flags)], stderr=log)
        wait_for(lambda: "ready at" in self.log.read_text() or self.process.poll() is not None)
        assert self.process.poll() is None, self.log.read_text()

    def stop(self):
        self.process.terminate()
        assert self.process.wait(timeout=30) == 0, self.log.read_text()

    def kill(self):
        self.process.kill()
        self.process.wait()

    def attempt(self, *arguments, stdin=b"", **env):
        done = subprocess.run([BIN / "barkprint", *map(str, arguments)], env={**self.env, **env},
                              input=stdin, capture_output=True, timeout=600)
        done.stdout, done.stderr = done.stdout.decode(), done.stderr.decode()
        return done

    def run(self, *arguments, code=0, **options):
        done = self.attempt("--format", "json", *arguments, **options)
        assert done.returncode == code, done.stderr
        return json_lines(done.stdout)

    def metrics(self):
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        lines = opener.open(f"http://{self.metrics_address}/metrics").read().decode().splitlines()
        samples = (line.rsplit(" ", 1) for line in lines if not line.startswith("#"))
        return {name: float(value) for name, value in samples}
