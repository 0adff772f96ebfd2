"""The command-line contract, through the real programs."""

import csv
import io
import os
import pty
import shutil
import subprocess

import pytest
from pytest import approx

from distortions import ffmpeg
from media import best, cut
from service import BIN, free_port


def test_ingest_restart_identify_delete(service, recordings, clip):
    added = service.run("ingest", recordings, "--type", "advert")
    assert {(line["status"], line["track"]["type"]) for line in added} == {("added", "advert")}
    service.kill()
    service.start()

    [result] = service.run("identify", clip, "--effort", "fast")
    assert best(result) == ("two", approx(20, abs=0.05))
    [match] = result["matches"]
    assert (match["rate"], match["track"]["source"]) == (1, str(recordings / "two.flac"))
    assert match["similarity"] > 0.9 and match["confidence"] > 0.99

    service.run("tracks", "delete", match["track"]["id"])
    for _ in range(2):
        assert service.run("identify", clip)[0]["matches"] == []
        assert len(service.run("tracks", "list")) == 2
        service.stop()
        service.start()


def test_every_way_of_sending_gives_one_answer(stocked, clip, tmp_path):
    stocked.run("fingerprint", clip, "--output", tmp_path / "clip.bpf")
    results = [*stocked.run("identify", clip, tmp_path / "clip.bpf"),
               *stocked.run("identify", clip, "--send", "audio"),
               *stocked.run("identify", "-", stdin=(tmp_path / "clip.bpf").read_bytes()),
               *stocked.run("identify", "-", stdin=clip.read_bytes())]
    assert [result["matches"] for result in results] == [results[0]["matches"]] * 5
    assert best(results[0]) == ("two", approx(20, abs=0.05))


def test_the_id_is_the_audio_whatever_its_name_and_tags(service, clip, tmp_path):
    [first] = service.run("ingest", clip)
    ffmpeg("-i", clip, "-c", "copy", "-metadata", "title=Other", tmp_path / "retagged.mp3")
    service.run("fingerprint", clip, "-o", tmp_path / "clip.bpf")
    for line in service.run("ingest", clip, tmp_path / "retagged.mp3", tmp_path / "clip.bpf"):
        assert (line["status"], line["track"]) == ("duplicate", first["track"])
    ffmpeg("-i", clip, tmp_path / "other.flac")
    assert service.run("ingest", tmp_path / "other.flac")[0]["status"] == "added"


def test_a_duplicate_after_many_new_files_keeps_its_id_and_takes_details(service, clip, tmp_path):
    [first] = service.run("ingest", clip)
    new = [tmp_path / f"{number}.wav" for number in range(os.cpu_count() + 4)]
    for number, path in enumerate(new):
        ffmpeg("-i", clip, "-t", 3 + number / 100, path)
    lines = {line["source"]: line for line in service.run("ingest", *new, clip, "--artist", "Ann")}
    again = lines.pop(str(clip))
    assert (again["status"], again["track"]["artist"]) == ("duplicate", "Ann")
    assert again["track"]["id"] == first["track"]["id"]
    hashes = {line["track"]["id"] for line in lines.values()}
    assert {line["track"]["id"] for line in service.run("ingest", *new)} == hashes


def test_an_id_of_the_callers_is_replaced_by_other_audio(service, recordings, clip):
    statuses = [service.run("ingest", recordings / name, "--id", "spot")[0]["status"]
                for name in ("two.flac", "two.flac", "three.flac")]
    assert statuses == ["added", "duplicate", "replaced"]
    assert service.run("identify", clip)[0]["matches"] == []


def test_a_dry_run_stores_nothing(service, clip):
    assert service.run("ingest", clip, "--dry-run")[0]["status"] == "checked"
    assert service.run("tracks", "list") == []


def test_bulk_ingest_carries_on_past_bad_files(service, clip, tmp_path):
    folder = tmp_path / "music"
    (folder / "album").mkdir(parents=True)
    shutil.copy(clip, folder / "album" / "good.mp3")
    (folder / "album" / "loop").symlink_to(folder)
    (folder / "empty.wav").write_bytes(b"")
    (folder / "text.mp3").write_text("not audio\n" * 100)
    (folder / "notes.txt").write_text("skipped")
    (folder / "._good.mp3").write_text("skipped")
    cut(folder / "short.wav", 2, 20, 0.5)

    lines = service.run("ingest", folder, tmp_path / "missing.wav", code=1)
    outcomes = {os.path.basename(line["source"]): line["error"] for line in lines}
    assert outcomes.pop("good.mp3") is None
    causes = {"empty.wav": "empty", "text.mp3": "not audio", "short.wav": "too short",
              "missing.wav": "No such file"}
    assert outcomes.keys() == causes.keys()
    assert all(causes[name] in error for name, error in outcomes.items()), outcomes
    assert len(service.run("tracks", "list")) == 1
    assert "skipped 2 files" in service.attempt("ingest", folder).stderr


@pytest.mark.parametrize("source", ["anullsrc", "sine=1000", "anoisesrc=c=pink:seed=1",
                                    "anoisesrc=c=brown:seed=1", "aevalsrc=0.4"])
def test_nothing_to_recognize_is_said_and_never_matches(service, tmp_path, source):
    ffmpeg("-f", "lavfi", "-i", source, "-t", 20, tmp_path / "nothing.wav")
    assert "nothing to recognize" in service.run("ingest", tmp_path / "nothing.wav")[0]["warning"]
    assert service.run("identify", tmp_path / "nothing.wav")[0]["matches"] == []


def test_tags_are_read_and_can_be_edited(service, tmp_path):
    tags = {"title": "Größe", "artist": "東京", "isrc": "USRC17607839", "composer": "C"}
    options = [word for name, value in tags.items() for word in ("-metadata", f"{name}={value}")]
    [line] = service.run("ingest", cut(tmp_path / "a.ogg", 2, 0, 5, *options))
    assert tags.items() <= line["track"].items()

    short_id = line["track"]["id"][:12]
    service.run("tracks", "edit", short_id, "--artist", "", "--type", "jingle", "--field", "a=b")
    [track] = service.run("tracks", "show", short_id)
    assert track == {**line["track"], "artist": None, "type": "jingle", "fields": {"a": "b"}}
    assert service.run("tracks", "list", "--search", "GRÖ") == [track]
    assert service.run("tracks", "list", "--type", "music") == []
    for command in (["list"], ["show", short_id]):
        table = service.attempt("tracks", *command, "--format", "csv").stdout
        assert [row["a"] for row in csv.DictReader(io.StringIO(table))] == ["b"]
    assert service.run("tracks", "delete", "nobody", short_id, code=1) == [track]


def test_users_text_stays_text(service, clip):
    service.run("ingest", clip, "--title", '=HYPERLINK("x"),1', "--artist", "\x1b[2J東京")
    [row] = csv.DictReader(io.StringIO(service.attempt("tracks", "list", "--format", "csv").stdout))
    assert row["title"] == '\'=HYPERLINK("x"),1'
    header, line = service.attempt("tracks", "list").stdout.splitlines()
    assert "\\x1b[2J東京" in line and " 0:10 " in line
    assert header.index("ARTIST") == line.index("\\x1b")


def test_fingerprint_needs_no_server(service, clip):
    [line] = service.run("fingerprint", clip, "--server", f"127.0.0.1:{free_port()}")
    assert [[len(band) for band in frame] for frame in line["frames"]] == [[8] * 19] * 7
    assert all(sum(band) == approx(1, abs=1e-5) for frame in line["frames"] for band in frame)


def test_an_unreachable_server_gives_one_line(service, clip):
    done = service.attempt("--server", f"127.0.0.1:{free_port()}", "identify", clip, clip)
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (1, "", 1)
    assert "barkprintd --data" in done.stderr


def test_help_has_an_example_and_wrong_usage_exits_2(stocked):
    for command in ("", "ingest", "identify", "fingerprint", "tracks", "tracks list",
                    "tracks show", "tracks edit", "tracks delete"):
        done = stocked.attempt(*command.split(), "--help")
        assert done.returncode == 0 and f"Example:\n  barkprint {command}" in done.stdout
    for wrong in ("", "identify", "identify a --effort some", "tracks", "tracks edit a",
                  "tracks list --format xml", "fingerprint a b --output c"):
        assert stocked.attempt(*wrong.split()).returncode == 2, wrong


def test_a_terminal_gets_a_progress_bar(stocked, recordings):
    reader, writer = pty.openpty()
    subprocess.run([BIN / "barkprint", "ingest", recordings], env=stocked.env, stderr=writer,
                   stdout=subprocess.DEVNULL, check=True)
    assert "] 2/3" in os.read(reader, 10000).decode()
    assert "2/3" not in stocked.attempt("ingest", recordings).stderr
