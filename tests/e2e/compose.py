"""Runs a compose file's services as plain processes, since the tests have no container engine.

Commands, variables and mounted files are the file's own. Only places change: a container's paths
become folders, and its ports become free ones on loopback.
"""

import os
import re
import shlex
import shutil
import subprocess
from contextlib import contextmanager
from pathlib import Path

import yaml

from cluster import for_installed_nats
from service import BIN, ROOT, free_port

# What the images bring along.
PROMETHEUS_COMMAND = ("prometheus --config.file=/etc/prometheus/prometheus.yml "
                      "--storage.tsdb.path=/prometheus --web.listen-address=0.0.0.0:9090")
IMAGE_COMMAND = "barkprintd"
IMAGE_VARIABLES = {"BARKPRINTD_DATA": "/data"}


def prepared_copy(folder):
    shutil.copytree(ROOT / "deploy", folder / "deploy", ignore=shutil.ignore_patterns("local"))
    shutil.copy(ROOT / "docker-compose.yml", folder)
    subprocess.run([folder / "deploy/prepare"], check=True, capture_output=True, umask=0o077)
    return folder


def read_services(path):
    done = subprocess.run(["docker-compose", "--file", path, "--profile", "tools", "config"],
                          capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    services = yaml.safe_load(done.stdout)["services"]
    # Compose 2 prints the long syntax, where Compose 1 prints the short one.
    for service in services.values():
        for key, fields in (("ports", ("host_ip", "published", "target")),
                            ("volumes", ("source", "target"))):
            service[key] = [entry if isinstance(entry, str)
                            else ":".join(str(entry[field]) for field in fields if field in entry)
                            for entry in service.get(key, [])]
    return services


class Stack:
    def __init__(self, services, folder):
        self.services, self.folder = services, folder
        self.ports, self.processes = {}, {}
        self.paths = {name: dict(self.mounts(name)) for name in services}
        for name, paths in self.paths.items():
            for target, path in paths.items():
                if path.is_file():  # Configuration, which names places too.
                    paths[target] = folder / name / path.name
                    paths[target].write_text(for_installed_nats(path.read_text()))
            for path in filter(Path.is_file, paths.values()):
                path.write_text(self.moved(name, path.read_text()))

    def mounts(self, name):
        (self.folder / name).mkdir(parents=True)
        for volume in self.services[name]["volumes"]:
            source, _, rest = volume.partition(":")
            if rest:
                path = self.folder / "volumes" / source  # Unless it is absolute.
                if not source.startswith("/"):
                    path.mkdir(parents=True, exist_ok=True)
                yield rest.partition(":")[0], path

    def address(self, name, port):
        while (name, port) not in self.ports:
            if (free := free_port()) not in self.ports.values():
                self.ports[name, port] = free
        return f"127.0.0.1:{self.ports[name, port]}"

    def moved(self, name, text):
        text = re.sub(rf"\b(0\.0\.0\.0|{'|'.join(self.services)}):(\d+)",
                      lambda at: self.address(name if at[1] == "0.0.0.0" else at[1], int(at[2])),
                      text)
        paths = self.paths[name]
        return re.sub(rf"(?<![\w/])({'|'.join(map(re.escape, paths))})\b",
                      lambda at: str(paths[at[1]]), text)

    def environment(self, name):
        service = self.services[name]
        variables = {**(IMAGE_VARIABLES if "/data" in self.paths[name] else {}),
                     **service.get("environment", {})}
        return {"PATH": f"{BIN}:{os.environ['PATH']}:/usr/sbin",
                # The default of a client in the container.
                "BARKPRINT_SERVER": self.address(name, 50051),
                **{key: self.moved(name, value) for key, value in variables.items()}}

    def start(self, name):
        service = self.services[name]
        default = IMAGE_COMMAND if "build" in service else PROMETHEUS_COMMAND
        command = service.get("command", default)
        words = shlex.split(command) if isinstance(command, str) else command
        with (self.folder / name / "log").open("a") as log:
            self.processes[name] = subprocess.Popen(
                [self.moved(name, word) for word in words], env=self.environment(name),
                stdin=subprocess.DEVNULL, stdout=log, stderr=log)

    def run(self, name, *words):
        return subprocess.run(list(map(str, words)), env=self.environment(name),
                              capture_output=True, text=True, timeout=120)


@contextmanager
def running(services, folder):
    stack = Stack(services, folder)
    try:
        for name, service in services.items():
            if "profiles" not in service:
                stack.start(name)
        yield stack
    finally:
        for name, process in stack.processes.items():
            process.kill()
            process.wait()
            print(f"== {name}\n{(folder / name / 'log').read_text()[-1500:]}")
