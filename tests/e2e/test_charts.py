"""Charts, alerts, and a log that is kept for years."""

import subprocess

import pytest

from service import BIN, json_lines
from studio import join, music, talk


@pytest.fixture
def air(studio, service):
    songs = {name: studio.add(name, music(number, 15), "music")
             for name, number in (("A", 2), ("B", 3), ("C", 5))}
    for name, zone, audience in (("Big", "UTC", "1,200,000"), ("Small", "Asia/Tokyo", "500")):
        service.run("stations", "add", name, "http://127.0.0.1:9/a", "--time-zone", zone,
                    "--field", f"Listeners={audience}")

    def log(station, time, names):
        parts = [part for name in names for part in (songs[name], talk(8))]
        service.run("monitor", studio.file(join(*parts)), "--station", station,
                    "--start-time", time)
    return log


def test_a_chart_ranks_recordings_in_each_stations_week(studio, service, air):
    air("Big", "2026-11-25T12:00:00Z", "BBA")
    studio.add("A2", music(2, 15, db=-3), "music")
    air("Big", "2026-12-01T12:00:00Z", "CA")
    air("Small", "2026-11-29T20:00:00Z", "ABB")  # A Monday in Tokyo.
    air("Small", "2026-12-02T12:00:00Z", "A")

    def chart(*flags):
        return [(row["rank"], row["last_rank"], row["track"]["id"], row["plays"], row["stations"],
                 row["audience"]) for row in service.run("chart", "--week", "2026-W49", *flags)]
    assert chart() == [(1, 2, "A", 3, 2, None), (2, 1, "B", 2, 1, None), (3, None, "C", 1, 1, None)]
    assert chart("--weight", "listeners") == [
        (1, 2, "A", 3, 2, 1_201_000), (2, None, "C", 1, 1, 1_200_000), (3, 1, "B", 2, 1, 1000)]
    assert [(row["week"], row["plays"]) for row in service.run("report", "--by", "week")] == [
        ("2026-W48", 3), ("2026-W49", 6)]
    assert "add no audience: Big, Small" in service.attempt("chart", "--week", "2026-W49",
                                                            "--weight", "reach").stderr
    assert service.attempt("chart", "--week", "2025-W53").returncode == 2


def test_watch_filters_and_tells_of_first_plays(service, air):
    air("Big", "2026-03-01T12:00:00Z", "A")
    with subprocess.Popen([BIN / "barkprint", "watch", "--format", "json", "--events", "first",
                           "--track", "A", "--track", "C"], env=service.env, text=True,
                          stdout=subprocess.PIPE, stderr=subprocess.PIPE) as watcher:
        assert "watching" in watcher.stderr.readline()
        air("Big", "2026-03-02T12:00:00Z", "BA")
        air("Small", "2026-03-03T12:00:00Z", "ABAC")
        events = [json_lines(watcher.stdout.readline())[0] for _ in range(6)]
        watcher.terminate()
    assert [(row["change"], row["station"], row["track"]["id"]) for row in events] == [
        ("added", "Big", "A"), ("added", "Small", "A"), ("first", "Small", "A"),
        ("added", "Small", "A"), ("added", "Small", "C"), ("first", "Small", "C")]


def test_pruning_deletes_the_old_log_for_good(service, air, tmp_path):
    air("Big", "2025-12-31T12:00:00Z", "AB")
    air("Big", "2026-01-01T12:00:00Z", "C")
    kept = service.run("report", "--from", "2026-01")
    assert "future" in service.attempt("plays", "prune", "--before", "2999-01").stderr
    assert service.run("plays", "prune", "--before", "2026-01")[0]["plays"] == 2
    service.run("lookback")
    assert service.run("report") == kept
    assert service.run("audit")[-1]["action"] == "log.pruned"

    metrics = service.metrics()
    assert metrics['barkprint_plays_total{change="added"}'] == 3
    assert "barkprint_backup_age_seconds" not in metrics
    service.run("backup", "create", tmp_path / "backup")
    service.stop()
    service.start()
    assert service.metrics()["barkprint_backup_age_seconds"] > 0
