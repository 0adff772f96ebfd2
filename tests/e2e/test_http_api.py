"""The HTTP API against its OpenAPI file and its manual."""

import copy
import http.client
import json
import re
import shutil
import subprocess
from contextlib import ExitStack, closing
from urllib.parse import quote, urlencode

import jsonschema
import pytest

from service import ROOT, wait_for
from web import console

ODD_NAME = "Rock & Roll/100%+?#ü"
DAY = {"from": "2026-03-02", "to": "2026-03-02"}


def closed(schema):
    """The same, but a key that it does not describe is wrong."""
    if isinstance(schema, list):
        return [closed(part) for part in schema]
    if not isinstance(schema, dict):
        return schema
    inner = {key: closed(part) for key, part in schema.items()}
    return {"additionalProperties": False, **inner} if "properties" in schema else inner


class Api:
    """Holds every request and answer against the OpenAPI file."""

    def __init__(self, site, token="boss"):
        self.site, self.token, self.answered = site, token, set()
        self.file = closed(json.loads(site.ask("/v1/openapi.json").body))
        self.routes = {f"{method.upper()} {path}": operation
                       for path, methods in self.file["paths"].items()
                       for method, operation in methods.items() if method != "parameters"}

    def acting_as(self, token):
        other = copy.copy(self)
        other.token = token
        return other

    def check(self, value, content):
        schema = {**content["application/json"]["schema"], "components": self.file["components"]}
        jsonschema.Draft202012Validator(schema).validate(value)

    def __call__(self, route, key="", body=None, status=200, **parameters):
        method, path = route.split()
        operation = self.routes[route]
        shared = self.file["components"]["parameters"]
        known = {one.get("name") or shared[one["$ref"].split("/")[-1]]["name"]
                 for one in operation.get("parameters", [])}
        assert set(parameters) <= known
        if isinstance(body, dict):
            if status == 200:
                self.check(body, operation["requestBody"]["content"])
            body = json.dumps(body)
        path = re.sub("{.*}", quote(key, safe=""), path) + "?" + urlencode(parameters, True)
        reply = self.site.ask(path, body, method, Authorization=f"Bearer {self.token}")
        assert reply.status == status, reply.body
        content = (operation["responses"]["200"] if status == 200
                   else self.file["components"]["responses"]["Error"])["content"]
        assert reply.headers.get_content_type() in content
        self.answered |= {route} if status == 200 else set()
        if "application/json" not in content:
            return reply.body.decode(errors="replace")
        self.check(json.loads(reply.body), content)
        return json.loads(reply.body)


def changes(site, **headers):
    link = http.client.HTTPConnection("127.0.0.1", site.port, timeout=30)
    link.request("GET", "/v1/changes", headers={"Authorization": "Bearer reader", **headers})
    return link.getresponse()


def next_event(stream):
    event = {}
    while (line := stream.readline().decode().rstrip("\n")) or not event:
        if line and not line.startswith(":"):
            event.update([line.split(": ", 1)])
    return event


@pytest.fixture
def api(guarded):
    with console(guarded, "--record", guarded.folder / "airchecks") as site:
        yield Api(site)


def test_the_file_names_the_routes_that_the_code_has(api):
    code = "".join(path.read_text() for path in (ROOT / "client/gateway").glob("*_routes.cc"))
    assert set(re.findall(r'{"([a-z]\w+)",\s+[A-Z]\w+(?:<[\w:]+>)?}', code)) == {
        operation["operationId"] for operation in api.routes.values()} - {"getHealth"}


def test_every_route_answers_as_the_file_says(api, guarded, recordings, clip, air_file):
    def cli(*words):
        return guarded.run(*words, BARKPRINT_TOKEN="boss")

    for name, track in (("two", ODD_NAME), ("three", "three")):
        added = api("POST /v1/tracks", body=(recordings / f"{name}.flac").read_bytes(), id=track)
        assert added["status"] == "added"
    edited = api("PATCH /v1/tracks/{id}", ODD_NAME, {"title": "Zed", "fields": {"Agency": "A"}})
    assert (edited["title"], edited["fields"]) == ("Zed", {"Agency": "A"})
    assert api("GET /v1/tracks/{id}", ODD_NAME) == edited
    first = api("GET /v1/tracks", page_size=1)
    second = api("GET /v1/tracks", page_token=first["next_page_token"])
    assert first["tracks"] + second["tracks"] == cli("tracks", "list")
    assert api("GET /v1/catalog")["tracks"] == 2
    assert [api("POST /v1/identify", body=clip.read_bytes(), name=clip)] == cli(
        "identify", "--send", "audio", clip)
    assert api("POST /v1/identify", body=clip.read_bytes(), evidence="true")["evidence"]

    api("POST /v1/stations", body={"station": "One", "urls": ["http://127.0.0.1:9/a"]})
    cli("monitor", air_file, "--station", "One", "--start-time", "2026-03-02T09:00:00Z")
    api("PATCH /v1/stations/{name}", "One", {"station": ODD_NAME, "programme": 7})
    assert api("GET /v1/stations/{name}", ODD_NAME)["programme"] == 7
    assert api("GET /v1/stations")["stations"] == cli("stations", "--time-zone", "UTC")
    log = cli("report", "--time-zone", "Asia/Tokyo")
    assert api("GET /v1/plays", kind="all", time_zone="Asia/Tokyo")["plays"] == log
    play, _ = api("GET /v1/plays", station=ODD_NAME)["plays"]
    assert api("GET /v1/plays/{id}", play["id"]) == play
    assert "<svg" in api("GET /v1/plays/{id}/evidence", play["id"])["evidence"]["wide"]
    assert api("GET /v1/reports/totals", **DAY)["plays"] == 2
    assert api("GET /v1/reports/stations", **DAY)["stations"] == cli(
        "report", "--by", "station", "--from", DAY["from"], "--to", DAY["to"], "--time-zone", "UTC")
    assert len(api("GET /v1/reports/timeline", station=ODD_NAME, **DAY)["segments"]) == len(log)
    assert api("GET /v1/reports/plays.csv", search="zed").count("\n") == 2
    assert api("GET /v1/reports/proof.html", search="zed").count("<img") == 1
    assert len(api("GET /v1/plays", track=[ODD_NAME, "three"], field="agency=a")["plays"]) == 1
    assert api("GET /v1/reports/plays.xlsx").startswith("PK")
    sheet = b"station,track,date,from,to\nElsewhere,three,2026-03-02,09:00,10:00"
    assert [one["status"] for one in api("POST /v1/reports/bookings", body=sheet)["verdicts"]] == [
        "not_heard", "unbooked"]

    with closing(changes(api.site)) as stream:
        assert stream.headers.get_content_type() == "text/event-stream"
        start = next_event(stream)["id"]
        new = api("POST /v1/plays", body={"station": ODD_NAME, "track": "three",
                                          "from": "2026-03-03T09:00Z", "to": "2026-03-03T09:01Z"})
        event = next_event(stream)
    assert (event["event"], json.loads(event["data"])) == ("play.added", {**new, "change": "added"})
    with closing(changes(api.site, **{"Last-Event-ID": start})) as stream:
        assert next_event(stream) == event
    api("PATCH /v1/plays/{id}", new["id"], {"to": "2026-03-03T09:00:30Z", "reason": "why"})
    api("DELETE /v1/plays/{id}", new["id"], reason="no")
    assert [(one["action"], one["reason"])
            for one in api("GET /v1/plays/{id}/history", new["id"])["corrections"]] == [
        ("added", None), ("edited", "why"), ("deleted", "no")]
    api("DELETE /v1/stations/{name}", ODD_NAME, delete_log="true")
    api("DELETE /v1/tracks/{id}", ODD_NAME)
    assert cli("report") == [] and len(cli("tracks", "list")) == 1

    for day in (5, 6):
        aired = cli("monitor", air_file, "--station", "Two", "--start-time", f"2026-03-0{day}",
                    "--record", guarded.folder / "airchecks")
    repeat = api("GET /v1/repeats")["repeats"][0]["id"]
    for route, key in (("plays", aired[0]["id"]), ("repeats", repeat)):
        assert api(f"GET /v1/{route}/{{id}}/aircheck", key, measure="true")["seconds"] > 1
        assert api(f"GET /v1/{route}/{{id}}/audio", key).startswith("RIFF")
    assert api("POST /v1/repeats/{id}/name", repeat, {"title": "New"})["plays"] == 2
    assert api("POST /v1/lookback", station="Two")["plays"] == 0
    assert api("GET /v1/reports/chart", week="2026-W10")["entries"] == cli(
        "chart", "--week", "2026-W10")
    assert len(api("GET /v1/reports/changes", since="2026-01")["changes"]) == 4
    assert api("GET /v1/duplicates")["duplicates"] == cli("tracks", "duplicates")
    assert [use["track"]["title"] for use in api("POST /v1/scan", body=air_file.read_bytes())[
        "uses"]] == [use["track"]["title"] for use in cli("scan", air_file)]
    heard = api("POST /v1/identify/live", body=air_file.read_bytes()[:500])
    assert api("POST /v1/identify/live", body=air_file.read_bytes()[500:], last="true",
               listening=heard["listening"])["answer"]["matches"]
    api("POST /v1/identify/live", body=b"", status=404, listening=heard["listening"])

    api("POST /v1/accounts", body={"name": ODD_NAME})
    made = api("POST /v1/tokens", body={"name": "a", "role": "read", "account": ODD_NAME})
    assert api.acting_as(made.pop("token"))("GET /v1/catalog")["tracks"] == 0
    assert api("GET /v1/tokens")["tokens"] == [made]
    api("DELETE /v1/tokens/{name}", "a")
    api("DELETE /v1/accounts/{name}", ODD_NAME)
    assert api("GET /v1/accounts")["accounts"] == []
    assert api("GET /v1/audit")["entries"] == cli("audit", "--time-zone", "UTC")
    assert api.acting_as("wrong")("GET /v1/health") == {"ready": True}
    assert set(api.routes) - api.answered == {"GET /v1/changes"}


def test_roles_are_those_of_the_server(api, clip):
    bodies = {"tracks": clip.read_bytes(), "identify": clip.read_bytes(),
              "tracks/{id}": {"title": "b"}, "stations": {}, "stations/{name}": {"paused": True},
              "plays": {"station": "a", "track": "a", "from": "2026-03-02", "to": "2026-03-03"},
              "plays/{id}": {"to": "2026-03-03"}, "reports/bookings": b"a",
              "repeats/{id}/name": {"title": "b"}, "scan": b"a", "identify/live": b"a",
              "accounts": {"name": "a"}, "tokens": {"name": "a", "role": "admin"}}
    api("POST /v1/tracks", body=clip.read_bytes(), id="a")
    for token in ("reader", "writer"):  # Before the wrong tokens slow new ones down.
        api.acting_as(token)("GET /v1/catalog")
    for route, operation in api.routes.items():
        body = bodies[route.split("/v1/")[1]] if "requestBody" in operation else None
        api.acting_as("wrong")(route, "a", body, 200 if route == "GET /v1/health" else 401)
        if "admin" in operation.get("description", ""):
            for token in ("reader", "writer"):
                api.acting_as(token)(route, "a", body, 403)
        else:
            assert route.startswith("GET") or route.endswith(
                ("identify", "live", "scan", "bookings", "lookback"))
    assert api.site.ask("/v1/tracks").headers["WWW-Authenticate"] == "Bearer"


def test_bad_input_is_named(api):
    url = ["http://127.0.0.1:9/a"]
    api("POST /v1/stations", body={"station": "One", "urls": url})
    for body, status, cause in (
            ({"station": "One", "urls": url}, 409, "One"),
            ({"station": "Two", "url": url}, 400, '"url"'),
            ({"station": "Two", "urls": url[0]}, 400, "array"),
            ({"station": "Two", "urls": ["/etc/passwd"]}, 400, "URL"),
            ({"station": "Two", "urls": url, "programme": -1}, 400, "programme"),
            ({"station": "Two", "urls": url, "paused": "no"}, 400, "paused"),
            ({"station": "Two", "urls": url, "time_zone": "Mars/Base"}, 400, "Mars/Base"),
            (b"[]", 400, "object"), (b" " * (2 << 20), 413, "MiB")):
        assert cause in api("POST /v1/stations", body=body, status=status)["error"], body
    for name in ("page_size", "min_seconds", "kind", "time_zone", "from"):
        api("GET /v1/plays", status=400, **{name: "some"})
    api("GET /v1/changes", status=400, after="some")
    api("DELETE /v1/stations/{name}", "One", status=400, delete_log="maybe")
    api("GET /v1/stations/{name}", "Two", status=404)
    assert [one["station"] for one in api("GET /v1/stations")["stations"]] == ["One"]


def test_a_stream_of_changes_outlasts_the_server(api, guarded, recordings):
    guarded.run("ingest", recordings / "two.flac", BARKPRINT_TOKEN="boss")
    with closing(changes(api.site)) as stream:
        next_event(stream)
        guarded.stop()
        guarded.start()
        guarded.run("monitor", recordings / "two.flac", BARKPRINT_TOKEN="boss")
        while "event" not in (event := next_event(stream)):
            pass
    assert event["event"] == "play.added"


def test_streams_of_changes_leave_room_for_other_requests(api):
    with ExitStack() as stack:
        statuses = [stack.enter_context(closing(changes(api.site))).status for _ in range(33)]
        assert statuses == [200] * 32 + [429]
        api("GET /v1/catalog")
    wait_for(lambda: changes(api.site).status == 200)


def test_the_manuals_lines_work(api, guarded, tmp_path, recordings, clip, air_file):
    guarded.run("monitor", air_file, "--station", "First", "--start-time", "2026-03-02T09:00:00Z",
                BARKPRINT_TOKEN="boss")
    shutil.copy(recordings / "two.flac", tmp_path / "spot.flac")
    shutil.copy(clip, tmp_path)
    blocks = re.findall(r"```sh\n(.*?)```", (ROOT / "docs/http.md").read_text(), re.DOTALL)
    done = subprocess.run(
        ["bash", "-ex", "-c", "".join(blocks)], cwd=tmp_path, capture_output=True, text=True,
        env={"API": f"http://127.0.0.1:{api.site.port}/v1", "AUTH": "Authorization: Bearer boss"})
    assert done.returncode == 0, done.stderr
    assert re.search(r"^id: \S+$", done.stdout, re.MULTILINE)
    assert "Spring sale" in (tmp_path / "adverts.csv").read_text()
