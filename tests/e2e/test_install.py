"""What cmake --install lays down. scripts/prove-install tries the packages and the image."""

import os
import pty
import re
import select
import shlex
import subprocess

import pytest
from pytest import approx

from media import best
from service import ROOT

BUILD = ROOT / "build/release"


def run(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, timeout=300, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout + done.stderr


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    """An installation that was staged in one place and then moved, as a package is."""
    folder = tmp_path_factory.mktemp("install")
    run("cmake", "--install", BUILD, "--prefix", "/usr",
        env={**os.environ, "DESTDIR": str(folder / "the stage")})
    return (folder / "the stage/usr").rename(folder / "moved")


def helps(prefix, *words):
    """Each command's words, its flags and its subcommands."""
    text = run(prefix / "bin" / words[0], *words[1:], "--help")
    flags = {flag for names in re.findall(r"^  (-\S+)", text, re.M) for flag in names.split(",")}
    listed = text.partition("\nSubcommands:\n")[2].partition("\n\n")[0]
    subcommands = re.findall(r"^  (\S+)", listed, re.M)
    yield words, flags, subcommands
    for name in subcommands:
        yield from helps(prefix, *words, name)


@pytest.fixture(scope="module")
def commands(prefix):
    found = [*helps(prefix, "barkprint"), *helps(prefix, "barkprintd")]
    assert ("barkprint", "tracks", "edit") in [words for words, _, _ in found]
    return found


def test_the_manifest_lists_every_file(prefix):
    assert set((BUILD / "install_manifest.txt").read_text().splitlines()) == {
        f"/usr/{path.relative_to(prefix)}" for path in prefix.rglob("*") if path.is_file()}


def test_a_program_of_ones_own_makes_fingerprints(prefix, service, recordings, clip, tmp_path):
    run("cmake", "-S", ROOT / "examples/fingerprint", "-B", tmp_path / "build", "-G", "Ninja",
        f"-DCMAKE_PREFIX_PATH={prefix}")
    run("cmake", "--build", tmp_path / "build")
    with (tmp_path / "two.bpf").open("wb") as file:
        subprocess.run([tmp_path / "build/make_bpf", recordings / "two.flac"], stdout=file,
                       check=True)
    assert service.run("ingest", tmp_path / "two.bpf")[0]["status"] == "added"
    assert service.run("ingest", recordings / "two.flac")[0]["status"] == "duplicate"
    assert best(service.run("identify", clip)[0]) == ("two", approx(20, abs=0.1))


def test_a_c_program_makes_fingerprints(prefix, stocked, clip, tmp_path):
    [folder] = prefix.rglob("pkgconfig")
    flags = run("pkg-config", "--cflags", "--libs", "barkprint",
                env={**os.environ, "PKG_CONFIG_PATH": str(folder)}).split()
    run("cc", "-std=c99", "-Wall", "-Werror", ROOT / "examples/fingerprint.c", *flags,
        f"-Wl,-rpath,{folder.parent}", "-o", tmp_path / "fingerprint")
    samples = subprocess.check_output(["ffmpeg", "-v", "error", "-i", clip, "-ar", "16000", "-ac",
                                       "1", "-f", "s16le", "-"])
    made = subprocess.check_output([tmp_path / "fingerprint"], input=samples)
    assert best(stocked.run("identify", "-", stdin=made)[0]) == ("two", approx(20, abs=0.1))
    exported = run("nm", "-D", "--defined-only", folder.parent / "libbarkprint.so").splitlines()
    assert all(" barkprint_" in line for line in exported)


def test_a_program_that_asks_for_an_earlier_version_finds_this_one(prefix, tmp_path):
    (tmp_path / "CMakeLists.txt").write_text(
        "cmake_minimum_required(VERSION 3.22)\nproject(earlier CXX)\n"
        "find_package(Barkprint 0.0.1 REQUIRED)\n")
    run("cmake", "-S", tmp_path, "-B", tmp_path / "build", f"-DCMAKE_PREFIX_PATH={prefix}")


def test_the_protos_compile_where_they_are_installed(prefix, tmp_path):
    names = {path.relative_to(prefix / "include") for path in prefix.rglob("*.proto")}
    assert names == {path.relative_to(ROOT / "proto")
                     for path in ROOT.glob("proto/barkprint/v1/*.proto")}, "the API's, no others"
    run("protoc", "-I", prefix / "include", "--python_out", tmp_path, *names)
    assert (tmp_path / "barkprint/v1/barkprint_pb2.py").exists()


def test_every_command_has_a_manual_page_with_its_flags(prefix, commands):
    pages = {}
    for words, flags, subcommands in commands:
        page = pages[words] = run("man", "--warnings", "-M", prefix / "share/man", "-".join(words),
                                  env={**os.environ, "MANWIDTH": "200", "LC_ALL": "C"})
        assert "troff:" not in page
        assert flags | set(subcommands) <= set(re.findall(r"[\w-]+", page))
    assert re.search(r"--effort fast\|thorough\|auto\s+thorough also scans.*\s+"
                     r"Variable: BARKPRINT_IDENTIFY_EFFORT", pages["barkprint", "identify"])
    assert re.search(r"--listen HOST:PORT\s+.*\s+Default: 127.0.0.1:50051", pages["barkprintd",])


def bash_offers(prefix, line, folder):
    program = line.split()[0]
    # compopt works only under the line editor, and only styles the list.
    return set(run("bash", "-c", f"""
        . /usr/share/bash-completion/bash_completion
        . {prefix}/share/bash-completion/completions/{program}
        compopt() {{ :; }}
        COMP_LINE=$1 COMP_POINT=${{#1}} COMP_WORDS=("${{@:2}}") COMP_CWORD=$(($# - 2))
        _{program}
        echo "${{COMPREPLY[@]}}" """, "bash", line, *line.split(" "), cwd=folder).split())


def fish_offers(prefix, line, folder):
    script = f"source {prefix}/share/fish/vendor_completions.d/{line.split()[0]}.fish"
    offers = run("fish", "--no-config", "-c", f"{script}; complete -C {shlex.quote(line)}",
                 cwd=folder, env={**os.environ, "HOME": str(folder.parent)})
    return {offer.partition("\t")[0] for offer in offers.splitlines()}


def zsh_completes(prefix, lines, folder):
    """Types each line and a tab at a terminal, and returns what the lines became."""
    terminal, inner = pty.openpty()
    shell = subprocess.Popen(["zsh", "-f", "-i"], stdin=inner, stdout=inner, stderr=inner,
                             cwd=folder, env={**os.environ, "TERM": "dumb"}, start_new_session=True)
    result = folder.parent / "completed"

    def enter(keys):
        os.write(terminal, f"{keys}; echo END$((1+1))\n".encode())
        seen = b""
        while not re.search(rb"END2.*\x1b\[\?2004h", seen, re.S):  # The editor reads again.
            assert select.select([terminal], [], [], 120)[0], seen
            seen += os.read(terminal, 4096)

    try:
        enter(f"bindkey -e; fpath=({prefix}/share/zsh/vendor-completions $fpath); "
              "autoload compinit; compinit -u -D; "
              f'barkprint barkprintd () {{ echo "$0 $*" >>{result} }}')
        for line in lines:
            enter(line + "\t")
    finally:
        shell.kill()
        shell.wait()
        os.close(terminal)
        os.close(inner)
    return result.read_text().splitlines()


COMPLETED = {"barkprint ide": "identify",
             "barkprint --format json tracks ed": "edit",
             "barkprint tracks list --sea": "--search",
             "barkprint identify --effort th": "thorough",
             "barkprint identify so": "song.mp3",
             "barkprint ingest --manifest so": "song.mp3",
             "barkprintd --log-level w": "warning"}


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "here").mkdir()
    (tmp_path / "here/song.mp3").touch()
    return tmp_path / "here"


@pytest.mark.parametrize("offers", [bash_offers, fish_offers])
def test_completion(prefix, commands, folder, offers):
    for line, word in COMPLETED.items():
        assert offers(prefix, line, folder) == {word}
    assert offers(prefix, "barkprint tracks show so", folder) == set()
    for words, flags, _ in commands:
        assert offers(prefix, " ".join([*words, "-"]), folder) == flags


def test_completion_in_zsh(prefix, folder):
    assert [line.rstrip("=") for line in zsh_completes(prefix, COMPLETED, folder)] == [
        f"{line.rpartition(' ')[0]} {word}" for line, word in COMPLETED.items()]


@pytest.mark.parametrize("name", ["barkprintd.service", "barkprint-monitor.service",
                                  "barkprint-worker.service", "barkprint-watch.service"])
def test_a_unit_is_valid_and_confined(prefix, tmp_path, name):
    text = (prefix / "lib/systemd/system" / name).read_text()
    unit = tmp_path / name
    unit.write_text(text.replace("ExecStart=", f"ExecStart={prefix}/bin/"))
    assert run("systemd-analyze", "verify", "--recursive-errors=no", unit,
               env={**os.environ, "MANPATH": str(prefix / "share/man")}) == ""
    run("systemd-analyze", "security", "--offline=true", "--threshold=15", unit)


def test_the_shipped_settings_are_variables_that_the_programs_read(prefix, commands):
    known = "".join(run(prefix / "bin" / words[0], *words[1:], "--help") for words, *_ in commands)
    files = [*prefix.glob("share/barkprint/*.env"), *prefix.glob("lib/systemd/system/*")]
    used = {name for file in files for name in re.findall(r"(BARKPRINT\w+)=", file.read_text())}
    assert "BARKPRINTD_DATA" in used and used <= set(re.findall(r"BARKPRINT\w+", known))
