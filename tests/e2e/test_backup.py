"""Backups, exported catalogs, and what earlier releases stored."""

import json
import random
import tarfile
import threading

import pytest

from air import plays
from media import best, cut
from service import ROOT, Service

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
            assert segment.items() <= now.items()
        service.run("ingest", folder / "late.bpf", "--title", "late")
        service.run("lookback")
        assert [play[0] for play in plays(service.run("report"))] == ["first", "late", "second"]
