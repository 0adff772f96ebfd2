"""Customers who share a server: what each sees, and who changed what."""

import json
import subprocess
import time
from datetime import datetime, timedelta, timezone
from functools import partial

import grpc
import pytest

from cluster import NatsServer
from service import BIN, Service, json_lines, wait_for
from studio import Studio, join, music, seconds_of, talk
from web import console

NOON = "2026-03-02T12:00:00Z"
SECRET = "Confidential"


def now():
    time.sleep(0.01)
    return datetime.now(timezone.utc).isoformat(timespec="milliseconds")


class Firm:
    """North and south both have "shared". Each also has a track "own", and south's is a secret."""

    def __init__(self, service, folder):
        self.service, self.studio = service, Studio(service, folder)
        self.boss = partial(service.run, BARKPRINT_TOKEN="boss")
        self.tokens = {}
        self.songs = {"shared": music(2, 30), "north": music(3, 30), "south": music(5, 30)}

    def add(self, account):
        self.boss("accounts", "add", account)
        self.tokens[account] = self.boss("tokens", "create", f"{account}-admin", "--role", "admin",
                                         "--account", account)[0]["token"]

    def run(self, account, *words, **options):
        return self.service.run(*words, BARKPRINT_TOKEN=self.tokens[account], **options)

    def refusal(self, account, *words):
        done = self.service.attempt(*words, BARKPRINT_TOKEN=self.tokens[account])
        assert done.returncode == 1
        return done.stderr

    def file(self, song):
        return self.studio.file(self.songs[song], f"{song}.wav")

    def stock(self, account):
        self.add(account)
        mark = SECRET if account == "south" else "Plain"
        for track, song in (("shared", "shared"), ("own", account)):
            self.run(account, "ingest", "-", "--id", track, "--title", f"{mark} {track}",
                     "--field", f"{mark}=1", stdin=self.file(song).read_bytes())

    def air(self):
        self.boss("stations", "add", "One", "http://127.0.0.1:9/feed", "--time-zone", "UTC",
                  "--field", "fee=12345", "--field", "audience=1000")
        parts = [part for song in self.songs.values() for part in (talk(10), song)]
        self.mix = self.studio.file(join(*parts, talk(10)))
        self.boss("monitor", self.mix, "--station", "One", "--start-time", NOON, "--record",
                  self.service.folder / "airchecks")


@pytest.fixture
def empty(guarded, tmp_path):
    return Firm(guarded, tmp_path)


def serve(folder):
    (folder / "tokens").write_text("admin boss\n")
    return Service(folder / "service", "--tokens", folder / "tokens")


@pytest.fixture(scope="module")
def firm(tmp_path_factory):
    """For tests that change nothing."""
    folder = tmp_path_factory.mktemp("firm")
    with serve(folder) as service:
        made = Firm(service, folder)
        made.stock("south")
        made.stock("north")
        made.air()
        yield made


def test_an_account_sees_its_plays_and_other_air_as_unidentified(firm):
    log = firm.run("north", "report")
    assert [(row["kind"], round(seconds_of(row["end_time"]) - seconds_of(NOON)))
            for row in log] == [("unidentified", 10), ("play", 40), ("unidentified", 50),
                                ("play", 80), ("unidentified", 130)]
    assert [[track["account"] for track in row["tracks"]] for row in log if row["track"]] == [
        ["north"], ["north"]]
    assert [len(row["tracks"]) for row in firm.boss("report", "--kind", "play")] == [2, 1, 1]
    assert firm.boss("report", "--account", "north") == log
    [totals] = firm.run("north", "report", "--by", "station")
    assert (totals["plays"], round(totals["unidentified_seconds"])) == (2, 70)


def test_an_account_finds_only_its_own(firm):
    assert firm.run("north", "identify", firm.file("south"))[0]["matches"] == []
    assert firm.run("north", "identify", "--first", firm.file("south"))[0]["matches"] == []
    [match] = firm.run("north", "identify", firm.file("shared"))[0]["matches"]
    assert match["track"]["title"] == "Plain shared"
    assert [use["track"]["id"] for use in firm.run("north", "scan", firm.mix)] == ["shared", "own"]
    assert firm.run("north", "tracks", "duplicates") == []
    assert len(firm.boss("tracks", "duplicates")) == 1


def test_a_scan_finds_a_song_that_many_accounts_hold(empty):
    song = empty.file("shared")
    names = [f"firm{number}" for number in range(100)]
    for name in names:
        empty.add(name)
        empty.run(name, "ingest", song, "--id", name)
    found = [use["track"]["id"] for name in names for use in empty.run(name, "scan", song)]
    assert found == names


def test_its_answers_are_those_of_a_server_without_the_other(firm, empty):
    def steady(value):
        if isinstance(value, list):
            return [steady(part) for part in value]
        if isinstance(value, dict):
            return {key: steady(part) for key, part in value.items()
                    if key != "create_time" and (key != "id" or "title" in value)}
        return value
    empty.stock("north")
    empty.air()
    for words in (["tracks", "list"], ["report"], ["report", "--by", "station"], ["stations"],
                  ["report", "--by", "track"], ["chart", "--week", "2026-W10"],
                  ["report", "--changed-since", "2026-01"]):
        assert steady(empty.run("north", *words)) == steady(firm.run("north", *words)), words


def test_every_method_is_closed_or_keeps_the_secret(firm, stubs):
    modules = [getattr(__import__("barkprint.v1", fromlist=[path.stem]), path.stem)
               for path in (stubs / "barkprint/v1").glob("*_pb2.py")]
    theirs = firm.run("south", "report", "--track", "own")[0]["id"]
    sound = {"encoded": firm.file("south").read_bytes()[:1 << 20]}
    guesses = [{}, {"id": theirs}, {"id": "own\x1fsouth"}, {"name": "One"}, {"audio": sound},
               {"by_title": True}, {"week": "2026-W10"}, {"by": [1, 2, 3, 8, 9]},
               {"track_id": "own\x1fsouth"}, {"id_prefix": "own\x1fsouth"},
               {"bookings": [{"station": "One", "track": "shared", "date": "2026-03-02",
                              "to_seconds": 86400}]}]
    opened = set()
    with grpc.insecure_channel(firm.service.address) as channel:
        for module in modules:
            for method in (method for service in module.DESCRIPTOR.services_by_name.values()
                           for method in service.methods):
                request = method.input_type._concrete_class
                call = channel.stream_stream(
                    f"/{method.containing_service.full_name}/{method.name}")
                for guess in guesses:
                    if not set(guess) <= set(method.input_type.fields_by_name):
                        continue
                    if method.name == "Ingest":
                        guess = {**guess, "validate_only": True}
                    replies = call(iter([request(**guess).SerializeToString()]),
                                   timeout=1 if method.name == "WatchPlays" else 60,
                                   metadata=[("authorization", f"Bearer {firm.tokens['north']}")])
                    try:
                        assert SECRET.encode() not in b"".join(replies), (method.name, guess)
                    except grpc.RpcError as error:
                        assert error.code().name != "INTERNAL", (method.name, error.details())
                    if replies.code().name != "PERMISSION_DENIED":
                        opened.add(method.name)
    assert opened == {
        "Identify", "IdentifyClip", "IdentifyLive", "Scan", "Explain", "Ingest", "GetTrack",
        "ListTracks", "UpdateTrack", "DeleteTrack", "FindDuplicates", "FindSimilarTracks",
        "ExportTrack", "GetServerInfo", "GetPlay", "GetPlayHistory", "ListPlays", "SurveyPlays",
        "WatchPlays", "ListStations", "GetStation", "GetTotals", "Reconcile", "ListChanges",
        "GetChart"}
    assert len(firm.boss("tracks", "list")) == 4


def test_every_route_is_closed_or_keeps_the_secret(firm):
    theirs = firm.run("south", "report", "--track", "own")[0]["id"]
    ours = firm.run("north", "report", "--track", "own")[0]["id"]
    queries = {"/v1/reports/timeline": "?station=One&from=2026-03-02&to=2026-03-02",
               "/v1/reports/chart": "?week=2026-W10", "/v1/reports/changes": "?since=2026-01"}
    bodies = {"addPlay": {"station": "One", "track": "own", "from": NOON,
                          "to": "2026-03-02T12:00:09Z"},
              "editPlay": {"reason": "mine", "to": "2026-03-02T12:01:00Z"},
              "addStation": {"station": "Two", "urls": ["http://127.0.0.1:9/a"]},
              "editStation": {"paused": True}, "addAccount": {"name": "mine"},
              "createToken": {"name": "mine", "role": "admin"}, "nameRepeat": {"title": "mine"}}
    statuses = {}
    with console(firm.service, "--record", firm.service.folder / "airchecks") as site:
        ask = partial(site.ask, Authorization=f"Bearer {firm.tokens['north']}")
        for path, methods in json.loads(ask("/v1/openapi.json").body)["paths"].items():
            for method, operation in methods.items():
                if method == "parameters" or path == "/v1/changes":
                    continue
                name = operation["operationId"]
                body = json.dumps(bodies[name]) if name in bodies else None
                if name in ("identify", "scan"):
                    body = firm.file("south").read_bytes()
                reply = ask(path.replace("{id}", theirs).replace("{name}", "One")
                            + queries.get(path, ""), body, method.upper())
                assert SECRET.encode() not in reply.body and b"12345" not in reply.body, name
                statuses[name] = 403 if b"not open to an account" in reply.body else reply.status
        assert ask(f"/v1/plays/{ours}/audio").status == 200
        assert ask("/v1/tracks?account=south").status == 403
        assert ask("/v1/reports/chart?week=2026-W10&weight=fee").status == 403
    assert {name for name, status in statuses.items() if status == 403} == {
        "addPlay", "editPlay", "deletePlay", "lookBack", "addStation", "editStation",
        "removeStation", "listRepeats", "nameRepeat", "getRepeatAircheck", "getRepeatAudio",
        "listAccounts", "addAccount", "removeAccount", "listTokens", "createToken", "revokeToken",
        "listAudit"}
    for name in ("getPlay", "getPlayEvidence", "getPlayHistory", "getPlayAudio", "getPlayAircheck"):
        assert statuses[name] == 404
    assert 500 not in statuses.values()


def test_the_operator_names_an_account_where_ids_clash(firm, tmp_path):
    clash = firm.service.attempt("tracks", "show", "own", BARKPRINT_TOKEN="boss")
    assert "several accounts have the id own" in clash.stderr
    assert firm.boss("tracks", "show", "own", "--account", "south")[0]["account"] == "south"
    assert len(firm.boss("report", "--track", "own")) == 2
    assert "only for the account north" in firm.refusal("north", "report", "--account", "south")
    assert firm.run("north", "export", tmp_path / "north")[0]["tracks"] == 2
    firm.boss("export", tmp_path / "all")
    with serve(tmp_path) as other:
        for account in ("north", "south"):
            other.run("accounts", "add", account, BARKPRINT_TOKEN="boss")
        other.run("import", tmp_path / "all", BARKPRINT_TOKEN="boss")
        assert [row["tracks"] for row in other.run("accounts", "list", BARKPRINT_TOKEN="boss")] == [
            2, 2]


def test_a_look_back_shares_a_play_and_is_audited(empty, tmp_path):
    empty.stock("north")
    empty.air()
    before = empty.run("north", "report")
    state = tmp_path / "north.state"
    watch = [BIN / "barkprint", "watch", "--format", "json", "--state", state]
    env = {**empty.service.env, "BARKPRINT_TOKEN": empty.tokens["north"]}
    with subprocess.Popen(watch, env=env,
                          stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as watcher:
        assert "watching" in watcher.stderr.readline()
        invoiced = now()
        empty.stock("south")
        empty.boss("lookback")
        assert empty.run("north", "report") == before
        assert empty.run("north", "report", "--changed-since", invoiced) == []
        assert [(row["change"], row["track"]["id"]) for row in empty.run(
            "south", "report", "--changed-since", invoiced)] == [("added", "shared"),
                                                                 ("added", "own")]
        moved, added = empty.boss("report", "--changed-since", invoiced)
        assert (moved["change"], len(moved["before"]["tracks"]), len(moved["tracks"])) == (
            "replaced", 1, 2)
        empty.boss("plays", "delete", before[3]["id"])
        [event] = json_lines(watcher.stdout.readline())
        watcher.terminate()
    assert (event["change"], event["id"]) == ("retracted", before[3]["id"])
    assert [row["change"] for row in empty.run("north", "report", "--changed-since", invoiced)] == [
        "retracted"]
    assert [(row["who"], row["action"], row["cause"]) for row in empty.boss(
        "audit", "--from", invoiced, "--subject", "shared")] == [
            ("south-admin", "track.added", None), ("(token file)", "play.replaced", "lookback")]
    assert empty.boss("audit", "--subject", added["id"])[0]["after"]["track"]["id"] == "own"


def test_no_account_loses_a_logged_play_to_anothers_track(empty):
    for account in ("north", "south"):
        empty.add(account)
    empty.run("north", "ingest", empty.studio.file(empty.songs["shared"][:len(talk(20))]))
    empty.air()
    before = empty.run("north", "report", "--kind", "play")
    empty.run("south", "ingest", empty.file("shared"))
    empty.boss("lookback")
    assert len(before) == 1 and empty.run("north", "report", "--kind", "play") == before
    assert len(empty.run("south", "report", "--kind", "play")) == 1


def test_the_audit_has_every_kind_of_change(empty):
    empty.add("north")
    empty.run("north", "ingest", empty.file("north"), "--id", "A")
    empty.run("north", "ingest", empty.file("south"), "--id", "A")
    empty.run("north", "tracks", "edit", "A", "--title", "New")
    empty.run("north", "tracks", "delete", "A")
    empty.boss("stations", "add", "One", "http://user:hidden@127.0.0.1:9/a?key=hidden")
    empty.boss("stations", "rename", "One", "Two")
    empty.boss("stations", "remove", "Two")
    empty.boss("tokens", "revoke", "north-admin")
    audit = empty.boss("audit")
    assert [row["action"] for row in audit] == [
        "account.added", "token.created", "track.added", "track.replaced", "track.edited",
        "track.deleted", "station.added", "station.edited", "station.removed", "token.revoked"]
    assert (audit[4]["before"]["title"], audit[4]["after"]["title"]) == ("south", "New")
    assert empty.boss("audit", "--who", "north-admin") == audit[2:6]
    stored = b"".join(path.read_bytes() for path in empty.service.folder.rglob("*")
                      if path.is_file())
    assert "hidden" not in json.dumps(audit) and empty.tokens["north"].encode() not in stored


def test_removing_an_account_removes_what_is_its_own(empty):
    empty.stock("south")
    empty.stock("north")
    empty.air()
    before = empty.run("north", "report")
    empty.run("south", "tracks", "delete", "own")
    empty.boss("accounts", "remove", "south")
    assert "missing or wrong" in empty.refusal("south", "report")
    assert SECRET not in json.dumps(empty.boss("report") + empty.boss("tracks", "list"))
    assert empty.run("north", "report") == before
    assert [row["name"] for row in empty.boss("tokens", "list")] == ["north-admin"]
    empty.add("south")
    assert empty.run("south", "report", "--kind", "play") == []
    assert empty.run("south", "report", "--changed-since", "2026-01") == []


def test_a_token_ends_when_it_expires_or_is_revoked(empty):
    soon = datetime.now(timezone.utc) + timedelta(seconds=3)
    made = {name: empty.boss("tokens", "create", name, "--role", "read", *flags)[0]["token"]
            for name, flags in (("brief", ["--expires", soon.isoformat(timespec="seconds")]),
                                ("revoked", []), ("kept", []))}
    empty.service.stop()
    empty.service.start()
    with subprocess.Popen([BIN / "barkprint", "watch"], stderr=subprocess.PIPE, text=True,
                          env={**empty.service.env, "BARKPRINT_TOKEN": made["revoked"]}) as watcher:
        assert "watching" in watcher.stderr.readline()
        empty.boss("tokens", "revoke", "revoked")
        assert watcher.wait(timeout=30) == 1
    time.sleep(max(0, (soon - datetime.now(timezone.utc)).total_seconds()))
    assert {name: empty.service.attempt("report", BARKPRINT_TOKEN=token).returncode
            for name, token in made.items()} == {"brief": 1, "revoked": 1, "kept": 0}
    assert "role admin" in empty.service.attempt("audit", BARKPRINT_TOKEN=made["kept"]).stderr


def test_a_token_cannot_take_all_calls(tmp_path):
    (tmp_path / "tokens").write_text("admin boss\n")
    with Service(tmp_path, "--tokens", tmp_path / "tokens", "--max-token-calls", 2) as service:
        tokens = [service.run("tokens", "create", name, "--role", "read",
                              BARKPRINT_TOKEN="boss")[0]["token"] for name in ("greedy", "other")]
        with grpc.insecure_channel(service.address) as channel:
            watch = channel.unary_stream("/barkprint.v1.Monitoring/WatchPlays")
            calls = [watch(b"", metadata=[("authorization", f"Bearer {tokens[0]}")])
                     for _ in range(2)]
            assert all(next(call) for call in calls)
            assert "--max-token-calls" in service.attempt("report",
                                                          BARKPRINT_TOKEN=tokens[0]).stderr
            assert service.run("report", BARKPRINT_TOKEN=tokens[1]) == []


def test_an_open_server_gives_no_tokens(service):
    assert "--tokens" in service.attempt("tokens", "create", "anna", "--role", "read").stderr


def test_accounts_are_seeded_into_a_cluster_and_work_on_every_node(tmp_path):
    with serve(tmp_path) as single:
        seed = Firm(single, tmp_path)
        seed.stock("north")
        seed.air()
    with NatsServer(tmp_path / "nats") as nats:
        flags = ("--nats", nats.url, "--tokens", tmp_path / "tokens")
        with (Service(tmp_path / "one", *flags, "--seed-from", single.folder / "data") as one,
              Service(tmp_path / "two", *flags) as two):
            first, second = Firm(one, tmp_path), Firm(two, tmp_path)
            first.tokens = second.tokens = seed.tokens
            second.stock("south")
            first.boss("lookback")
            wait_for(lambda: len(second.run("south", "report", "--kind", "play")) == 2)
            for words in (["tracks", "list"], ["report"], ["tokens", "list"], ["audit"]):
                wait_for(lambda words=words: first.boss(*words) == second.boss(*words))
            assert len(first.boss("tracks", "duplicates")) == 1
            assert second.boss("audit")[0]["subject"] == "north"
            second.boss("accounts", "remove", "north")
            wait_for(lambda: len(first.boss("report", "--kind", "play")) == 2)
            assert "missing or wrong" in first.refusal("north", "report")
