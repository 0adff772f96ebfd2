import os
import pwd
import shutil
import socket
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

from air import RATE, mp3, programme
from cluster import NatsServer
from media import cut
from service import ROOT, Service, free_port, wait_for
from studio import Studio


@pytest.fixture
def service(tmp_path):
    with Service(tmp_path / "service") as running:
        yield running


@pytest.fixture
def nats(tmp_path):
    with NatsServer(tmp_path / "nats") as running:
        yield running


@pytest.fixture
def studio(service, tmp_path):
    return Studio(service, tmp_path)


@pytest.fixture(scope="session")
def recordings(tmp_path_factory):
    """A folder with the first minute of three songs: two.flac, three.flac and five.flac."""
    folder = tmp_path_factory.mktemp("recordings")
    for name, number in (("two", 2), ("three", 3), ("five", 5)):
        cut(folder / f"{name}.flac", number, 0, 60)
    return folder


@pytest.fixture(scope="session")
def clip(tmp_path_factory):
    """Ten seconds from 0:20 of "two", as a low-rate MP3."""
    return cut(tmp_path_factory.mktemp("clip") / "clip.mp3", 2, 20, 10, "-b:a", "48k")


@pytest.fixture(scope="module")
def stocked(tmp_path_factory, recordings):
    """A service with the recordings, for tests that leave its catalog as it is."""
    with Service(tmp_path_factory.mktemp("stocked")) as running:
        running.run("ingest", recordings)
        yield running


@pytest.fixture(scope="session")
def stubs(tmp_path_factory):
    """The folder of the API's Python modules, generated as docs/api.md says."""
    folder = tmp_path_factory.mktemp("stubs")
    subprocess.run(["protoc", "-I", ROOT / "proto", "--python_out", folder, "--grpc_out", folder,
                    f"--plugin=protoc-gen-grpc={shutil.which('grpc_python_plugin')}",
                    *sorted((ROOT / "proto").rglob("*.proto"))], check=True)
    sys.path.insert(0, str(folder))
    return folder


@pytest.fixture(scope="session")
def certificate(tmp_path_factory):
    """A self-signed certificate for 127.0.0.1, and its key."""
    folder = tmp_path_factory.mktemp("tls")
    subprocess.run(["openssl", "req", "-x509", "-newkey", "rsa:2048", "-nodes", "-subj", "/CN=test",
                    "-addext", "subjectAltName=IP:127.0.0.1", "-out", folder / "cert.pem",
                    "-keyout", folder / "key.pem"], check=True, capture_output=True)
    return folder / "cert.pem", folder / "key.pem"


@pytest.fixture(scope="session")
def air():
    return programme()


@pytest.fixture(scope="session")
def air_file(tmp_path_factory, air):
    path = tmp_path_factory.mktemp("air") / "air.mp3"
    path.write_bytes(mp3(air))
    return path


@pytest.fixture
def icecast():
    """Its port. /guarded falls back to /fallback.mp3, a song. It refuses to run as root."""
    port = free_port()
    nobody = pwd.getpwnam("nobody")
    user = {"user": nobody.pw_uid, "group": nobody.pw_gid} if os.geteuid() == 0 else {}

    def listens():
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", port)) == 0

    with tempfile.TemporaryDirectory() as folder:
        os.chmod(folder, 0o755)
        cut(Path(folder, "fallback.mp3"), 5, 0, 30, "-b:a", "64k", "-ac", 1, "-ar", RATE)
        Path(folder, "icecast.xml").write_text(f"""<icecast><hostname>127.0.0.1</hostname>
            <authentication><source-password>test</source-password></authentication>
            <listen-socket><port>{port}</port><bind-address>127.0.0.1</bind-address></listen-socket>
            <mount><mount-name>/guarded</mount-name><fallback-mount>/fallback.mp3</fallback-mount>
              <fallback-override>1</fallback-override></mount>
            <paths><webroot>{folder}</webroot></paths>
            <logging><accesslog>-</accesslog><errorlog>-</errorlog></logging></icecast>""")
        with subprocess.Popen(["icecast2", "-c", Path(folder, "icecast.xml")], **user) as process:
            try:
                wait_for(listens)
                yield port
            finally:
                process.kill()


@pytest.fixture
def guarded(tmp_path):
    """A service that takes the tokens reader, writer and boss."""
    (tmp_path / "tokens").write_text("read reader\nmonitor writer\nadmin boss\n")
    with Service(tmp_path / "service", "--tokens", tmp_path / "tokens") as running:
        yield running
