"""The client's flags as environment variables."""

import json
import subprocess

import pytest

from service import BIN


def test_a_common_flag_wins_before_or_after_the_command(stocked):
    def first_line(*words):
        return stocked.attempt(*words, BARKPRINT_FORMAT="json").stdout.splitlines()[0]

    assert json.loads(first_line("tracks", "list"))["duration_seconds"] == 60
    for place in range(3):
        words = ["tracks", "list"]
        words[place:place] = ["--format", "csv"]
        assert "id,type," in first_line(*words)


def test_a_variable_reaches_only_its_own_command(stocked):
    def titles(*flags, **variables):
        return {track["title"] for track in stocked.run("tracks", "list", *flags, **variables)}

    assert titles(BARKPRINT_TRACKS_LIST_SEARCH="five") == {"five"}
    assert titles("--search", "three", BARKPRINT_TRACKS_LIST_SEARCH="five") == {"three"}
    assert len(titles(BARKPRINT_TRACKS_LIST_SEARCH="", BARKPRINT_INGEST_TYPE="advert",
                      BARKPRINT_IDENTIFY_EFFORT="nonsense")) == 3


def test_a_switch_is_on_or_off(service, clip):
    assert service.run("ingest", clip, BARKPRINT_INGEST_DRY_RUN="1")[0]["status"] == "checked"
    assert service.run("ingest", clip, BARKPRINT_INGEST_DRY_RUN="0")[0]["status"] == "added"


@pytest.mark.parametrize("name", ["BARKPRINT_IDENTIFY_EFFORT", "BARKPRINT_IDENTIFY_WIDE",
                                  "BARKPRINT_TLS"])
def test_a_bad_value_names_its_variable(stocked, clip, name):
    done = stocked.attempt("identify", clip, **{name: "nonsense"})
    assert done.returncode == 2 and name in done.stderr


def test_the_server_refuses_a_bad_value_too(tmp_path):
    done = subprocess.run([BIN / "barkprintd", "--data", tmp_path, "--listen", "127.0.0.1:0"],
                          env={"BARKPRINTD_KEEP_DAYS": "-1"}, capture_output=True, text=True,
                          timeout=10)
    assert done.returncode == 2 and "--keep-days" in done.stderr
