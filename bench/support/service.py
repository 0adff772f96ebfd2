"""A real barkprintd on loopback, and the real CLI against it."""

import contextlib
import itertools
import json
import os
import random
import socket
import subprocess
import threading
import time
import urllib.request
from pathlib import Path
from typing import Any, Callable, Iterator, TypeVar

Result = TypeVar("Result")

ROOT = Path(__file__).resolve().parents[2]
BIN = Path(os.environ.get("BARKPRINT_BIN", ROOT / "build/release/bin"))
FIRST_PORT, PORT_RANGES, PORTS_IN_RANGE = 16000, 8, 2000


def own_ports() -> Iterator[int]:
    """Below those that the system hands out, and apart from those of the other test workers."""
    worker = int(os.environ.get("PYTEST_XDIST_WORKER", "gw0").removeprefix("gw"))
    first = FIRST_PORT + worker % PORT_RANGES * PORTS_IN_RANGE
    return (first + turn % PORTS_IN_RANGE
            for turn in itertools.count(random.SystemRandom().randrange(PORTS_IN_RANGE)))


PORTS = own_ports()
PORTS_LOCK = threading.Lock()


def free_port() -> int:
    """Nothing holds it until the caller does, so no other program must be given it meanwhile."""
    with PORTS_LOCK:
        for port in itertools.islice(PORTS, PORTS_IN_RANGE):
            with socket.socket() as probe, contextlib.suppress(OSError):
                probe.bind(("127.0.0.1", port))
                return port
    raise OSError("no port is free")


def wait_for(condition: Callable[[], Result], seconds: float = 60) -> Result:
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.05)
    return result


def json_lines(text: str) -> list[Any]:
    return [json.loads(line) for line in text.splitlines()]


class Service:
    def __init__(self, folder: Path, *flags: object) -> None:
        self.folder, self.flags = Path(folder), flags
        self.address = f"127.0.0.1:{free_port()}"
        self.metrics_address = f"127.0.0.1:{free_port()}"
        self.env = {**os.environ, "BARKPRINT_SERVER": self.address, "BARKPRINT_TOKEN": ""}
        self.log = self.folder / "server.log"
        self.folder.mkdir(parents=True, exist_ok=True)

    def __enter__(self) -> "Service":
        self.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()

    def launch(self) -> None:
        with self.log.open("w") as log:
            self.process = subprocess.Popen(
                [BIN / "barkprintd", "--data", self.folder / "data", "--listen", self.address,
                 "--metrics-listen", self.metrics_address, *map(str, self.flags)], stderr=log)

    def start(self) -> None:
        self.launch()
        wait_for(lambda: "ready at" in self.log.read_text() or self.process.poll() is not None, 300)
        assert self.process.poll() is None, self.log.read_text()

    def stop(self) -> None:
        self.process.terminate()
        assert self.process.wait(timeout=30) == 0, self.log.read_text()

    def kill(self) -> None:
        self.process.kill()
        self.process.wait()

    def attempt(self, *arguments: object, stdin: bytes = b"",
                **env: str) -> "subprocess.CompletedProcess[str]":
        done = subprocess.run([BIN / "barkprint", *map(str, arguments)], env={**self.env, **env},
                              input=stdin, capture_output=True, timeout=3600)
        return subprocess.CompletedProcess(done.args, done.returncode, done.stdout.decode(),
                                           done.stderr.decode())

    def run(self, *arguments: object, code: int = 0, **options: Any) -> list[Any]:
        done = self.attempt("--format", "json", *arguments, **options)
        assert done.returncode == code, done.stderr
        return json_lines(done.stdout)

    def cpu_seconds(self) -> float:
        """That the server has used."""
        return time.clock_gettime(~self.process.pid << 3 | 2)  # As clock_getcpuclockid makes it.

    def metrics(self) -> dict[str, float]:
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        lines = opener.open(f"http://{self.metrics_address}/metrics").read().decode().splitlines()
        samples = (line.rsplit(" ", 1) for line in lines if not line.startswith("#"))
        return {name: float(value) for name, value in samples}
