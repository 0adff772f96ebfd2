"""Nothing that was acknowledged is lost when the server is killed or its disk fills up."""

import random
import shutil
import subprocess
import threading
import time

import numpy as np
import pytest

from air import expected, monitoring, mp3, plays
from cluster import NatsServer
from distortions import ffmpeg
from media import cut
from service import BIN, Service, wait_for
from together import agree

START = ("--start-time", "2026-03-01T12:00:00Z")


@pytest.fixture(scope="module")
def prints(tmp_path_factory):
    """Fingerprint files of twelve unrelated recordings."""
    folder = tmp_path_factory.mktemp("prints")
    for number in range(11, 23):
        subprocess.run([BIN / "barkprint", "fingerprint", cut(folder / "cut.wav", number, 5, 15),
                        "--output", folder / f"{number}.bpf"], check=True, capture_output=True)
    return sorted(folder.glob("*.bpf"))


def found(service, prints):
    return {path.stem for path, result in zip(prints, service.run("identify", *prints))
            if path.stem in [match["track"]["id"] for match in result["matches"]]}


def test_kills_during_ingest_and_delete(service, prints):
    chance = random.Random(1)
    present = {path.stem: False for path in prints}  # None while a write's fate is unknown.
    for _ in range(8):
        killer = threading.Timer(chance.uniform(0.05, 0.8), service.kill)
        killer.start()
        while True:
            path = chance.choice(prints)
            adding = not present[path.stem]
            write = ("ingest", path, "--id", path.stem) if adding else ("tracks", "delete",
                                                                        path.stem)
            if service.attempt(*write).returncode != 0:
                present[path.stem] = None
                break
            present[path.stem] = adding
        killer.join()
        service.start()
        listed = {track["id"] for track in service.run("tracks", "list")}
        assert found(service, prints) == listed
        assert all(state is None or state == (track in listed) for track, state in present.items())
        present = {track: track in listed for track in present}
    assert any(present.values())


def test_kills_during_monitoring(service, recordings, air, tmp_path):
    chance = random.Random(2)
    service.run("ingest", recordings)
    with monitoring(service, tmp_path, "-", "--station", "fm", *START,
                    stdin=subprocess.PIPE) as monitor:
        for part in np.array_split(np.frombuffer(mp3(np.tile(air, 2)), np.uint8), 5):
            monitor.process.stdin.write(part.tobytes())
            time.sleep(chance.uniform(0, 1.5))
            service.kill()
            service.start()
        monitor.process.stdin.close()
        assert monitor.process.wait(timeout=60) == 0
        told = {segment["id"] for segment in monitor.segments() if segment["kind"] == "play"}
    log = service.run("report")
    assert plays(log) == expected() + expected(80)
    assert told == {segment["id"] for segment in log if segment["kind"] == "play"}


def test_kills_during_training_and_a_damaged_index(service, prints, tmp_path):
    chance = random.Random(3)
    filler = tmp_path / "filler.bpf"
    ffmpeg("-f", "lavfi", "-i", "anoisesrc=d=1800:r=8000:seed=1,tremolo=f=3:d=0.9",
           tmp_path / "filler.wav")
    service.run("fingerprint", tmp_path / "filler.wav", "--output", filler)
    manifest = tmp_path / "fillers.csv"
    manifest.write_text("path,id\n" + "".join(f"{filler},filler{n}\n" for n in range(37)))
    for path in prints:
        service.run("ingest", path, "--id", path.stem)
    kept = {path.stem for path in prints}
    service.run("ingest", "--manifest", manifest)
    wait_for(lambda: "training" in service.log.read_text())
    for _ in range(3):
        service.run("tracks", "delete", kept.pop())
        time.sleep(chance.uniform(0, 0.5))
        service.kill()
        service.start()
        assert found(service, prints) == kept

    index = service.folder / "data/index"
    wait_for(index.exists, 300)
    service.run("tracks", "delete", kept.pop())
    service.kill()  # The file still holds that track.
    service.start()
    assert found(service, prints) == kept
    whole = index.read_bytes()
    at = chance.randrange(len(whole))
    for damaged in (whole[:at], whole[:at] + bytes([whole[at] ^ 1]) + whole[at + 1:]):
        service.kill()
        index.write_bytes(damaged)
        service.start()
        assert "damaged" in service.log.read_text() and found(service, prints) == kept


@pytest.fixture
def disk(tmp_path):
    """A data directory on a small file system of its own."""
    folder = tmp_path / "service/data"
    folder.mkdir(parents=True)
    if subprocess.run(["mount", "-t", "tmpfs", "-o", "size=200m", "tmpfs", folder],
                      capture_output=True).returncode != 0:
        pytest.skip("mounting needs root; the unit tests fill a simulated disk")
    yield folder
    subprocess.run(["umount", "--lazy", folder], check=True)


def fill(disk, service):
    """Leaves no room for the next write. Returns the file that takes it up."""
    service.run("backup", "create", service.folder / "backup")  # Begins a new write-ahead log.
    ballast = disk / "ballast"
    ballast.write_bytes(bytes(shutil.disk_usage(disk).free))
    return ballast


def test_a_full_disk(disk, prints):
    with Service(disk.parent) as service:
        service.run("ingest", prints[0], "--id", prints[0].stem)
        assert "RocksDB:" not in service.log.read_text()
        ballast = fill(disk, service)
        for path in prints[1:3]:
            assert "space" in service.run("ingest", path, "--id", path.stem, code=1)[0]["error"]
        assert found(service, prints) == {prints[0].stem}
        assert service.metrics()["barkprint_disk_free_bytes"] == 0
        wait_for(lambda: "RocksDB:" in service.log.read_text())
        assert not list(disk.rglob("LOG*"))

        ballast.unlink()
        wait_for(lambda: service.attempt("ingest", prints[3], "--id",
                                         prints[3].stem).returncode == 0)
        service.kill()
        service.start()
        assert found(service, prints) == {prints[0].stem, prints[3].stem}


def test_a_full_disk_of_a_node(tmp_path, disk, prints):
    with NatsServer(tmp_path / "nats") as nats, Service(disk.parent, "--nats", nats.url) as full, \
            Service(tmp_path / "other", "--nats", nats.url) as other:
        ballast = fill(disk, full)
        assert "space" in full.run("ingest", prints[0], "--id", prints[0].stem, code=1)[0]["error"]
        other.run("ingest", prints[1], "--id", prints[1].stem)
        ballast.unlink()
        agree([full, other])
        assert found(full, prints) == {prints[0].stem, prints[1].stem}
