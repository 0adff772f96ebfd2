"""Backups, exported catalogs, and what earlier releases stored."""

import json
import os
import random
import socket
import subprocess
import tarfile
import threading

import pytest

from air import plays
from media import best, cut
from service import BIN, ROOT, Service

FIXTURES = ROOT / "tests/fixtures"


def details(service):
    return [{key: value for key, value in track.items() if not key.endswith("_time")}
            for track in service.run("tracks", "list")]


def test_a_backup_taken_while_serving(service, recordings, air_file, clip, tmp_path):
    service.run("ingest", recordings)
    log = service.run("monitor", air_file, "--station", "fm")
    writer = threading.Thread(
        target=lambda: [service.run("ingest", clip, "--id", number) for number in range(10)])
    writer.start()
    before = service.run("tracks", "list")
    [made] = service.run("backup", "create", tmp_path / "backup")
    writer.join()
    assert service.run("backup", "verify", tmp_path / "backup") == [made]
    assert not any((service.folder / "data/checkpoints").iterdir())

    restore = ("backup", "restore", tmp_path / "backup", "--data", tmp_path / "copy/data")
    service.run(*restore)
    assert "not an empty folder" in service.attempt(*restore).stderr
    with Service(tmp_path / "copy") as copy:
        restored = copy.run("tracks", "list")
        assert all(track in restored for track in before) and copy.run("report") == log
        copy.run("ingest", cut(tmp_path / "nine.wav", 9, 20, 20))
        copy.run("lookback")
        assert [play[0] for play in plays(copy.run("report"))] == ["two", "nine", "three"]


def test_a_damaged_database_gives_no_backup(service, recordings, tmp_path):
    service.run("ingest", recordings)
    service.run("backup", "create", tmp_path / "good")
    with max((service.folder / "data/rocksdb").glob("*.sst"),
             key=lambda path: path.stat().st_size).open("r+b") as table:
        table.seek(5000)
        table.write(b"damage")
    done = service.attempt("backup", "create", tmp_path / "bad")
    assert done.returncode == 1 and "checksum" in done.stderr
    assert not list(tmp_path.glob("bad*"))


@pytest.mark.parametrize("damage", ["a bit", "a length", "a hole", "the end"])
def test_damaged_recent_writes_are_refused_and_can_be_salvaged(recordings, tmp_path, damage):
    damaged = Service(tmp_path / "damaged")
    damaged.start()
    damaged.run("ingest", recordings / "two.flac")
    [log] = (damaged.folder / "data/rocksdb").glob("*.log")
    second = log.stat().st_size
    damaged.run("ingest", recordings)
    damaged.kill()
    data = bytearray(log.read_bytes())
    if damage == "a bit":
        data[second + 100] ^= 4
    elif damage == "a length":
        data[second + 5] ^= 0x80
    elif damage == "a hole":
        data[second:second + 512] = bytes(512)
    else:
        del data[second:]
    log.write_bytes(data)

    damaged.launch()
    assert damaged.process.wait(timeout=60) == 1
    assert "acknowledged writes that are lost: 2" in damaged.log.read_text()
    with Service(tmp_path / "new", "--seed-from", damaged.folder / "data") as new:
        assert [track["title"] for track in new.run("tracks", "list")] == ["two"]
        assert "left out" in new.log.read_text()
    assert log.read_bytes() == data


def test_a_file_behind_a_link_is_replaced_whole_or_not_at_all(recordings, tmp_path):
    (tmp_path / "tokens").write_text("admin boss\nread guest\n")
    link, target = tmp_path / "latest", tmp_path / "monday"
    link.symlink_to(target.name)
    with Service(tmp_path, "--tokens", tmp_path / "tokens") as service:
        service.run("backup", "create", link, BARKPRINT_TOKEN="boss")
        target.chmod(0o600)
        good = target.read_bytes()
        service.run("ingest", recordings, BARKPRINT_TOKEN="boss")
        assert service.attempt("backup", "create", link, BARKPRINT_TOKEN="guest").returncode == 1
        assert target.read_bytes() == good
        service.run("backup", "create", link, BARKPRINT_TOKEN="boss")
    assert link.is_symlink() and target.stat().st_size > len(good)
    assert target.stat().st_mode & 0o777 == 0o600


@pytest.mark.parametrize("name", ["-", "/dev/stdout"])
@pytest.mark.parametrize("redirection", [">", "| cat >"])
def test_files_go_through_standard_output(stocked, service, clip, tmp_path, name, redirection):
    def written(*command):
        done = subprocess.run(["sh", "-c", f'"$@" {redirection} out', "sh", BIN / "barkprint",
                               *command, name], env=stocked.env, cwd=tmp_path, capture_output=True)
        assert done.returncode == 0 and done.stderr  # The results.
        return tmp_path / "out"

    assert service.run("import", written("export"))[0]["added"] == 3
    assert best(service.run("identify", written("fingerprint", clip, "--output"))[0])[0] == "two"
    backup = written("backup", "create").read_bytes()
    service.run("backup", "restore", "-", "--data", tmp_path / "copy/data", stdin=backup)
    with Service(tmp_path / "copy") as copy:
        assert copy.run("tracks", "list") == stocked.run("tracks", "list")


def test_a_backup_is_read_from_a_socket(stocked, tmp_path):
    stocked.run("backup", "create", tmp_path / "backup")
    ours, its = socket.socketpair()
    with ours, its:
        verify = subprocess.Popen([BIN / "barkprint", "backup", "verify", "-"], stdin=its)
        ours.sendall((tmp_path / "backup").read_bytes())
    assert verify.wait(timeout=60) == 0


@pytest.mark.skipif(os.geteuid() != 0, reason="only root can give files away")
def test_root_restores_for_the_owner_of_the_folder(stocked, tmp_path):
    data = tmp_path / "data"
    data.mkdir()
    os.chown(data, 4321, 4322)
    stocked.run("backup", "create", tmp_path / "backup")
    stocked.run("backup", "restore", tmp_path / "backup", "--data", data)
    assert {(path.stat().st_uid, path.stat().st_gid) for path in data.rglob("*")} == {(4321, 4322)}


def test_export_and_import(service, recordings, clip, tmp_path):
    service.run("ingest", recordings, "--type", "advert", "--artist", "Žižek\n=1", "--field",
                "deal=A7")
    exported = tmp_path / "catalog"
    assert service.run("export", exported)[0]["tracks"] == 3
    with Service(tmp_path / "other") as other:
        assert other.run("import", exported)[0]["added"] == 3
        assert other.run("import", exported)[0]["duplicate"] == 3
        assert details(other) == details(service)
        assert best(other.run("identify", clip)[0]) == best(service.run("identify", clip)[0])


def test_a_damaged_file_changes_nothing(stocked, service, tmp_path):
    chance = random.Random(1)
    stocked.run("export", tmp_path / "catalog")
    stocked.run("backup", "create", tmp_path / "backup")
    damaged, data = tmp_path / "damaged", tmp_path / "restored"
    for name, command in (("catalog", ("import", damaged)),
                          ("backup", ("backup", "restore", damaged, "--data", data))):
        whole = (tmp_path / name).read_bytes()
        for at in (0, 20, 24, len(whole) - 1, *chance.sample(range(len(whole)), 4)):
            for spoiled in (whole[:at], whole[:at] + bytes([whole[at] ^ 4]) + whole[at + 1:]):
                damaged.write_bytes(spoiled)
                assert service.attempt(*command).returncode == 1
    assert service.run("tracks", "list") == [] and not list(data.glob("*"))
    assert "backup restore" in service.attempt("import", tmp_path / "backup").stderr


@pytest.mark.parametrize("folder", sorted(FIXTURES.glob("format*")), ids=lambda path: path.name)
@pytest.mark.parametrize("form", ["data.tar.gz", "data.bpbackup", "catalog.bpcatalog"])
def test_what_each_format_stored_still_opens(tmp_path, folder, form):
    stored = json.loads((folder / "stored.json").read_text())
    service = Service(tmp_path, "--keep-days", 36500)
    if form == "data.tar.gz":
        with tarfile.open(folder / form) as archive:
            archive.extraction_filter = lambda member, _: member  # Our own files.
            archive.extractall(tmp_path)
    if form == "data.bpbackup":
        service.run("backup", "restore", folder / form, "--data", tmp_path / "data")
    with service:
        if form == "catalog.bpcatalog":
            service.run("import", folder / form)
        for track, now in zip(stored["tracks"], details(service), strict=True):
            assert track.items() <= now.items()
        assert best(service.run("identify", folder / "clip.bpf")[0]) == (
            "first", pytest.approx(5, abs=0.1))
        if form == "catalog.bpcatalog":
            return
        for segment, now in zip(stored["segments"], service.run("report"), strict=True):
            track = segment.pop("track")
            assert segment.items() <= now.items()
            assert (track or {}).items() <= (now["track"] or {}).items()
        service.run("ingest", folder / "late.bpf", "--title", "late")
        service.run("lookback")
        assert [play[0] for play in plays(service.run("report"))] == ["first", "late", "second"]


def test_stored_accounts_still_open(tmp_path):
    folder = FIXTURES / "accounts1"
    stored = json.loads((folder / "stored.json").read_text())
    (tmp_path / "tokens").write_text("admin boss\n")
    service = Service(tmp_path, "--keep-days", 36500, "--tokens", tmp_path / "tokens")
    service.run("backup", "restore", folder / "data.bpbackup", "--data", tmp_path / "data")
    with service:
        for command, rows in (("audit", "audit"), ("tracks duplicates", "groups")):
            now = service.run(*command.split(), BARKPRINT_TOKEN="boss")
            assert now and all(old.items() <= new.items()
                               for old, new in zip(stored[rows], now, strict=True))
        for name, token in stored["tokens"].items():
            [play] = service.run("report", BARKPRINT_TOKEN=token)
            assert (play["id"], play["track"]["title"]) == (stored["reports"][name][0]["id"], name)
