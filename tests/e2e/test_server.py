"""barkprintd as an operator meets it."""

import signal
import subprocess
import threading

import pytest

from media import best, cut
from service import BIN, Service, free_port, wait_for


def test_metrics(stocked, clip, tmp_path):
    stocked.run("identify", clip, cut(tmp_path / "unknown.wav", 9, 20, 10))
    wait_for(lambda: stocked.metrics()["barkprint_open_calls"] == 0)
    metrics = stocked.metrics()
    assert metrics['barkprint_requests_total{code="OK",method="Identify"}'] == 2
    assert metrics['barkprint_identifications_total{outcome="match"}'] == 1
    assert metrics['barkprint_identifications_total{outcome="no_match"}'] == 1
    assert metrics['barkprint_stage_seconds_count{stage="prefilter"}'] == 2
    assert metrics["barkprint_catalog_tracks"] == 3
    assert metrics["barkprint_catalog_seconds"] == pytest.approx(180, abs=0.1)
    assert sum(count for name, count in metrics.items() if "partial_distance" in name) > 0


def test_each_stage_is_timed(service, tmp_path):
    service.run("ingest", cut(tmp_path / "song.wav", 3, 10, 20))
    service.run("monitor", cut(tmp_path / "air.wav", 3, 0, 60))
    timed = {name.split('"')[1] for name, seconds in service.metrics().items()
             if name.startswith("barkprint_stage_seconds_sum") and seconds > 0}
    assert timed == {"fingerprint", "store", "group", "prefilter", "rerank", "verify", "peaks",
                     "scan", "follow", "log", "keep"}


@pytest.mark.parametrize("shared, cause", [("--data", "in use by another barkprintd"),
                                           ("--listen", "cannot listen"),
                                           ("--metrics-listen", "see --metrics-listen")])
def test_a_second_server_says_what_is_taken(service, tmp_path, shared, cause):
    taken = {"--data": service.folder / "data", "--listen": service.address,
             "--metrics-listen": service.metrics_address}
    flags = {"--data": tmp_path / "other", "--listen": f"127.0.0.1:{free_port()}",
             "--metrics-listen": f"127.0.0.1:{free_port()}", shared: taken[shared]}
    done = subprocess.run([BIN / "barkprintd", *(word for flag in flags.items() for word in flag)],
                          capture_output=True, text=True, timeout=30)
    assert done.returncode == 1 and cause in done.stderr


def test_listening_beyond_loopback_is_refused_unguarded(tmp_path):
    done = subprocess.run([BIN / "barkprintd", "--data", tmp_path, "--listen", "0.0.0.0:0"],
                          capture_output=True, text=True, timeout=30)
    assert done.returncode == 2 and "--insecure" in done.stderr


def test_roles_and_reloading_tokens(tmp_path, clip):
    tokens = tmp_path / "tokens"
    tokens.write_text("read reader-secret\nadmin admin-secret\n")
    with Service(tmp_path, "--tokens", tokens, "--log-level", "debug") as service:
        for token in ("", "wrong"):
            assert "token" in service.attempt("tracks", "list", BARKPRINT_TOKEN=token).stderr
        [line] = service.run("ingest", clip, code=1, BARKPRINT_TOKEN="reader-secret")
        assert "role admin" in line["error"]
        service.run("ingest", clip, BARKPRINT_TOKEN="admin-secret")
        assert best(service.run("identify", clip, BARKPRINT_TOKEN="reader-secret")[0])[0] == "clip"

        tokens.write_text("admin admin-secret\n")
        service.process.send_signal(signal.SIGHUP)
        wait_for(lambda: "tokens again" in service.log.read_text())
        service.run("tracks", "list", code=1, BARKPRINT_TOKEN="reader-secret")
    assert "secret" not in service.log.read_text()


def test_the_client_waits_for_a_server_that_only_listens(service):
    service.process.send_signal(signal.SIGSTOP)
    threading.Timer(2, service.process.send_signal, [signal.SIGCONT]).start()
    assert service.run("tracks", "list") == []


def test_the_client_passes_over_dead_addresses(service):
    dead = [f"127.0.0.1:{free_port()}" for _ in range(3)]
    for _ in range(10):
        assert service.run("tracks", "list", "--server", ",".join([*dead, service.address])) == []
    assert "cannot reach" in service.attempt("tracks", "list", "--server", ",".join(dead)).stderr


def test_tls(tmp_path, certificate):
    certificate, key = certificate
    with Service(tmp_path, "--tls-cert", certificate, "--tls-key", key) as service:
        assert service.run("tracks", "list", "--tls-ca", certificate) == []
        assert "cannot trust" in service.attempt("tracks", "list", "--tls").stderr
        assert "--tls" in service.attempt("tracks", "list").stderr


def test_limits_name_their_flag(tmp_path, clip):
    with Service(tmp_path, "--max-query-seconds", 5, "--max-recording-seconds", 5) as service:
        assert "--max-query-seconds" in service.run("identify", clip, code=1)[0]["error"]
        assert "--max-recording-seconds" in service.run("ingest", clip, code=1)[0]["error"]
