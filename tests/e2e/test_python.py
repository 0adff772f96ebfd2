"""The Python package, installed as its users install it."""

import os
import re
import shutil
import subprocess
import sys
import textwrap

import pytest

from service import BIN, ROOT, Service, free_port
from studio import Studio, join, music, talk

PACKAGE = ROOT / "client/python"
LIBRARY = BIN.parent / "lib/libbarkprint.so.1"


def run(*words, **options):
    done = subprocess.run(list(map(str, words)), capture_output=True, text=True, timeout=300,
                          **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


def install(folder, how):
    source = folder / "repository/client/python"
    shutil.copytree(PACKAGE, source)
    pip = [sys.executable, "-m", "pip"]
    offline = ["--no-index", "--no-deps", "--no-build-isolation", "--quiet"]
    if how == "wheel":
        run(*pip, "wheel", *offline, "--wheel-dir", folder, source)
        [wanted] = folder.glob("*.whl")
    else:
        for words in (["init"], ["add", "."], ["commit", "-m", "All"]):
            run("git", "-c", "user.name=Test", "-c", "user.email=test@localhost", *words,
                cwd=folder / "repository")
        wanted = f"git+file://{folder}/repository#subdirectory=client/python"
    run(*pip, "install", *offline, "--target", folder / "site", wanted)
    return folder / "site"


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    return install(tmp_path_factory.mktemp("wheel"), "wheel")


def python(site, service, code, folder, **env):
    studio = Studio(service, folder)
    song = music(2, 40)
    studio.file(song, "song.mp3")
    studio.file(music(2, 10, start=35), "clip.mp3")
    studio.file(join(talk(10), song, talk(10)), "mix.mp3")
    return run(sys.executable, "-c", textwrap.dedent(code), cwd=folder,
               env={**service.env, "PYTHONPATH": str(site), "BIN": str(BIN), **env}).splitlines()


def test_the_messages_are_those_of_the_protos(tmp_path):
    run(ROOT / "scripts/python-stubs", tmp_path)
    made = {path.name: path.read_text() for path in (tmp_path / "barkprint/v1").iterdir()}
    kept = {path.name: path.read_text() for path in (PACKAGE / "barkprint/v1").glob("*_pb2.py*")}
    assert set(made) == set(kept)
    for name in made:  # The rest differs between releases of protoc.
        pattern = r"AddSerializedFile\((.*)\)"
        assert re.findall(pattern, made[name]) == re.findall(pattern, kept[name]), name


@pytest.mark.parametrize("how", ["wheel", "git"])
def test_it_runs_its_example(service, tmp_path, how):
    site = install(tmp_path, how)
    assert (site / "barkprint/py.typed").exists()
    [example] = re.findall(r"```python\n(.*?)```", (PACKAGE / "README.md").read_text(), re.S)
    assert python(site, service, example, tmp_path) == ["Blue Train at 20 s", "S-1 from 10 to 50 s"]


@pytest.mark.parametrize("library", ["", str(LIBRARY)])
def test_any_form_of_a_sound_gives_the_same(site, service, tmp_path, library):
    lines = python(site, service, """
        import subprocess, barkprint
        client = barkprint.Client()
        print(client.sends_audio, client.ingest("song.mp3").track.title)
        raw = subprocess.check_output(
            "ffmpeg -v error -i clip.mp3 -ar 16000 -ac 2 -f s16le -".split())
        parts = lambda: (raw[first:first + 1001] for first in range(0, len(raw), 1001))
        for sound in ("clip.mp3", open("clip.mp3", "rb"), open("clip.mp3", "rb").read(),
                      barkprint.Pcm(raw, 16000, 2), barkprint.Pcm(parts(), 16000, 2)):
            assert round(client.identify(sound).matches[0].offset_seconds) == 20
        assert client.identify_live(barkprint.Pcm(parts(), 16000, 2)).duration_seconds <= 1.5
        assert len(client.scan("mix.mp3", wide=True)) == len(list(client.tracks())) == 1
        for sound in (b"no audio", "missing.mp3"):
            try:
                client.identify(sound)
            except (barkprint.Error, OSError) as error:
                print(getattr(error, "code", type(error).__name__))
        """, tmp_path, BARKPRINT_LIBRARY=library)
    assert lines == [f"{not library} song", "INVALID_ARGUMENT", "FileNotFoundError"]
    assert service.run("ingest", tmp_path / "song.mp3")[0]["status"] == "duplicate"


def test_it_reads_and_watches_the_log_with_a_token_tls_and_a_dead_node(site, tmp_path, certificate):
    (tmp_path / "tokens").write_text("admin boss\n")
    with Service(tmp_path / "service", "--tokens", tmp_path / "tokens", "--tls-cert",
                 certificate[0], "--tls-key", certificate[1]) as service:
        lines = python(site, service, """
            import os, subprocess, barkprint
            client = barkprint.Client()
            client.ingest("song.mp3", id="S-1")
            changes = client.watch(barkprint.Filter(track="S-1"), firsts=True)
            subprocess.check_output([os.environ["BIN"] + "/barkprint", "monitor", "mix.mp3",
                                     "--station", "One", "--start-time", "2026-03-02T12:00:00Z"])
            change, token = next(changes)
            print(change.segment.station, change.first_on_station)
            for month in ("2026-03", "2026-04"):
                only = barkprint.Filter(start=month, end=month)
                print(len(list(client.plays(only))),
                      [total.key for total in client.totals("day", only)])
            try:
                list(barkprint.Client(token="wrong").plays())
            except barkprint.Error as error:
                print(error.code)
            try:
                barkprint.Client("192.0.2.1:1", tls_ca="")
            except ValueError as error:
                print("without TLS" in str(error))
            """, tmp_path, BARKPRINT_SERVER=f"127.0.0.1:{free_port()},{service.address}",
                       BARKPRINT_TOKEN="boss", BARKPRINT_TLS_CA=os.fspath(certificate[0]))
    assert lines == ["One True", "1 ['2026-03-02']", "0 []", "UNAUTHENTICATED", "True"]
