"""Real nats-server processes on loopback, and as much of their protocol as it takes to ask them."""

import base64
import json
import shutil
import socket
import subprocess
import time
from pathlib import Path
from typing import Any

from service import free_port, wait_for

NATS_SERVER = shutil.which("nats-server") or "/usr/sbin/nats-server"
LOG, PLAYS = "BARKPRINT_LOG", "BARKPRINT_PLAYS"


def can_sync_always() -> bool:
    version = subprocess.run([NATS_SERVER, "--version"], capture_output=True, check=True).stdout
    return b"v2.9." not in version


def for_installed_nats(settings: str) -> str:
    return settings if can_sync_always() else settings.replace("sync_interval: always", "")


class NatsServer:
    def __init__(self, folder: Path, settings: str = "", sync_always: bool = False) -> None:
        self.folder, self.port = folder, free_port()
        self.url = f"nats://127.0.0.1:{self.port}"
        sync = ", sync_interval: always" if sync_always else ""
        folder.mkdir(parents=True, exist_ok=True)
        (folder / "nats.conf").write_text(
            f'server_name: {folder.name}\nlisten: 127.0.0.1:{self.port}\n'
            f'jetstream {{store_dir: "{folder}"{sync}}}\n{settings}\n')

    def __enter__(self) -> "NatsServer":
        self.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.kill()

    def start(self) -> None:
        log = self.folder / "nats.log"
        with log.open("w") as output:
            self.process = subprocess.Popen([NATS_SERVER, "-c", self.folder / "nats.conf"],
                                            stderr=output)
        wait_for(lambda: "Server is ready" in log.read_text() or self.process.poll() is not None)
        assert self.process.poll() is None, log.read_text()

    def kill(self) -> None:
        self.process.kill()
        self.process.wait()

    def cpu_seconds(self) -> float:
        return time.clock_gettime(~self.process.pid << 3 | 2)

    def ask(self, subject: str, request: Any = None) -> Any:
        """The answer of JetStream's API, or {} if none comes in time."""
        body = json.dumps(request or {}).encode()
        try:
            with socket.create_connection(("127.0.0.1", self.port), timeout=2) as link:
                link.sendall(b'CONNECT {"verbose":false}\r\nSUB reply.%d 1\r\n'
                             b"PUB $JS.API.%b reply.%d %d\r\n%b\r\n"
                             % (self.port, subject.encode(), self.port, len(body), body))
                lines = link.makefile("rb")
                for line in lines:
                    if line.startswith(b"MSG "):
                        return json.loads(lines.read(int(line.split()[-1])))
        except OSError:
            pass
        return {}

    def published_plays(self) -> list[Any]:
        count = self.ask(f"STREAM.INFO.{PLAYS}").get("state", {}).get("last_seq", 0)
        answers = (self.ask(f"STREAM.MSG.GET.{PLAYS}", {"seq": n + 1}) for n in range(count))
        return [json.loads(base64.b64decode(answer["message"]["data"]))
                for answer in answers if "message" in answer]


class NatsCluster:
    def __init__(self, folder: Path, count: int = 3, sync_always: bool = False) -> None:
        ports = [free_port() for _ in range(count)]
        routes = ", ".join(f"nats://127.0.0.1:{port}" for port in ports)
        self.servers = [
            NatsServer(folder / f"nats{number}",
                       f"cluster {{name: test, listen: 127.0.0.1:{port}, routes: [{routes}]}}",
                       sync_always)
            for number, port in enumerate(ports)]
        self.url = ",".join(server.url for server in self.servers)

    def __enter__(self) -> "NatsCluster":
        for server in self.servers:
            server.start()
        return self

    def __exit__(self, *_: object) -> None:
        for server in self.servers:
            server.kill()

    def leader(self) -> NatsServer:
        """Of the log."""
        def name() -> Any:
            return self.servers[0].ask(f"STREAM.INFO.{LOG}").get("cluster", {}).get("leader")
        leader = wait_for(name)
        return next(server for server in self.servers if server.folder.name == leader)
