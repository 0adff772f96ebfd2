"""The alerts and the dashboard, against a real Prometheus that scrapes a real server."""

import json
import re
import subprocess
import time
from contextlib import contextmanager

import numpy as np
import pytest
import yaml

from air import RATE, Radio, monitoring, mp3
from prometheus import ask, query
from service import ROOT, Service, free_port, wait_for

FOLDER = ROOT / "deploy/prometheus"
RULES = [rule for group in yaml.safe_load((FOLDER / "alerts.yml").read_text())["groups"]
         for rule in group["rules"]]
PANELS = json.loads((ROOT / "deploy/grafana/dashboard.json").read_text())["panels"]
GRAPHS = [target["expr"].replace("$instance", ".*").replace("$__rate_interval", "1m")
          for panel in PANELS for target in panel.get("targets", [])]
MANUAL = (ROOT / "docs/observability.md").read_text()


@contextmanager
def process(*command):
    child = subprocess.Popen(command)
    try:
        yield
    finally:
        child.kill()
        child.wait()


@contextmanager
def scraping(service, folder):
    """Prometheus as it is shipped, but faster. Yields its address."""
    config = yaml.safe_load((FOLDER / "prometheus.yml").read_text())
    config["global"] = {"scrape_interval": "500ms", "evaluation_interval": "500ms"}
    config["rule_files"] = [str(FOLDER / "alerts.yml")]
    config["scrape_configs"][0]["static_configs"][0]["targets"] = [service.metrics_address]
    (folder / "prometheus.yml").write_text(yaml.safe_dump(config))
    address = f"127.0.0.1:{free_port()}"
    with process("prometheus", "--config.file", folder / "prometheus.yml", "--storage.tsdb.path",
                 folder / "tsdb", "--web.listen-address", address, "--log.level", "warn"):
        yield address


@pytest.fixture(scope="module")
def prometheus(tmp_path_factory, recordings, clip):
    """It scrapes a cluster's node that has done some of everything, and has two sick stations."""
    folder = tmp_path_factory.mktemp("observed")
    silence = mp3(np.zeros(400 * RATE, np.float32))
    nats_port = free_port()

    def answer(request, _):
        if request.path == "/silent":
            request.stream(silence[:8000 * 90])
            for second in range(90, 400):
                time.sleep(1)
                request.wfile.write(silence[8000 * second:][:8000])
        else:
            request.send_error(404)

    with process("/usr/sbin/nats-server", "-js", "-sd", folder / "nats", "-a", "127.0.0.1", "-p",
                 str(nats_port)), \
            Service(folder, "--nats", f"nats://127.0.0.1:{nats_port}") as service, \
            scraping(service, folder) as address, Radio(answer) as radio:
        service.run("ingest", recordings)
        service.run("identify", clip)
        service.run("backup", "create", folder / "backup")
        service.run("identify", "-", "--send", "audio", stdin=b"not audio", code=1)
        (folder / "stations.csv").write_text(
            f"name,url\nSilent,{radio.url}/silent\nMissing,{radio.url}/missing\n")
        with monitoring(service, folder, "--stations", folder / "stations.csv"):
            wait_for(lambda: query(address, "max_over_time(barkprint_station_silence_seconds[1m])"
                                            " and count_over_time(barkprint_station_connected[1m])"
                                            " > 1"))
            yield address


def test_the_rules_pass_their_own_tests():
    subprocess.run(["promtool", "test", "rules", FOLDER / "alerts_test.yml"], check=True)


def test_every_alert_is_seen_to_fire_and_is_documented():
    tests = yaml.safe_load((FOLDER / "alerts_test.yml").read_text())["tests"]
    fired = {check["alertname"] for test in tests for check in test["alert_rule_test"]
             if check.get("exp_alerts")}
    documented = set(re.findall(r"`(Barkprint\w+)`", MANUAL))
    assert {rule["alert"] for rule in RULES} == fired == documented


def test_sick_stations_raise_their_alerts(prometheus):
    def raised():
        return {(alert["labels"]["alertname"], alert["labels"]["station"])
                for alert in ask(prometheus, "alerts")["alerts"] if "station" in alert["labels"]}

    wait_for(lambda: raised() == {("BarkprintDeadAir", "Silent"),
                                  ("BarkprintStationDown", "Missing")})
    assert {rule["health"] for group in ask(prometheus, "rules")["groups"]
            for rule in group["rules"]} == {"ok"}


def test_alerts_and_graphs_name_only_metrics_that_the_server_has(prometheus):
    named = set(re.findall(r"barkprint_\w+", " ".join([rule["expr"] for rule in RULES] + GRAPHS)))
    assert named and named - set(ask(prometheus, "label/__name__/values")) == set()


def test_every_graph_has_data(prometheus):
    assert GRAPHS and [graph for graph in GRAPHS if not query(prometheus, graph)] == []


def test_the_manual_lists_the_servers_metrics(prometheus):
    served = {name for name in ask(prometheus, "metadata") if name.startswith("barkprint_")}
    assert served and served <= {"barkprint_" + name for name in re.findall(r"`(\w+)`", MANUAL)}
