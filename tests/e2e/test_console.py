"""The console as HTTP: who may use it, and how. tests/console/ drives its pages."""

import json
import random
import signal
import socket
from contextlib import ExitStack, suppress

from pytest import approx

from air import Radio, monitoring
from service import wait_for
from web import console

READS = ["catalog", "tracks", "stations", "reports/timeline", "plays", "reports/totals",
         "reports/plays.csv", "plays/x", "plays/x/aircheck", "plays/x/audio", "repeats"]
CHANGES = [("PATCH", "tracks/{}"), ("DELETE", "tracks/{}"), ("POST", "tracks"),
           ("POST", "repeats/{}/name")]


def test_other_sites_are_refused(stocked):
    track = stocked.run("tracks", "list")[0]["id"]
    with console(stocked) as site:
        for host in ("localhost", f"LOCALHOST:{site.port}", "[::1]:9", "127.0.0.1"):
            assert site.ask("/v1/catalog", Host=host).status == 200, host
        for host in ("other.example", "localhost.other.example", "127.0.0.1.other.example:80", ""):
            assert site.ask("/", Host=host).status == 403, host
        own = f"http://127.0.0.1:{site.port}"
        for origin in ("http://other.example", "null", "http://127.0.0.1:1", own + "0"):
            assert site.ask(f"/v1/tracks/{track}", "", "DELETE", Origin=origin).status == 403
        assert site.ask("/v1/catalog", Origin=own).status == 200

        link = {"Sec_Fetch_Site": "cross-site", "Sec_Fetch_Dest": "document"}
        assert site.ask("/plays", **link).status == 200
        assert site.ask("/v1/reports/plays.csv", **link).status == 403
        assert site.ask("/v1/catalog", Sec_Fetch_Site="same-site").status == 403
        for path in ("/", "/console.js", "/v1/catalog", "/nowhere"):
            policy = site.ask(path).headers["Content-Security-Policy"]
            assert "default-src 'none'" in policy and "frame-ancestors 'none'" in policy

        # Or the unread body of a refused request would be taken for the next request.
        assert site.ask("/v1/tracks", "", Origin="null").headers["Connection"] == "close"
    assert len(stocked.run("tracks", "list")) == 3


def test_bad_requests_name_their_cause(stocked):
    with console(stocked) as site:
        for path, body, status, cause in [
                ("/v1/plays?from=soon", None, 400, "soon"),
                ("/v1/reports/totals?from=2026-03-02&to=2026-02-01", None, 400, "before"),
                ("/v1/tracks?type=opera", None, 400, "advert"),
                ("/v1/tracks?page_token=zz", None, 400, "token"),
                ("/v1/reports/timeline?station=One", None, 400, "two days"),
                ("/v1/plays/%FF", None, 404, ""),
                ("/v1/tracks/x", "[" * 100000, 400, "JSON"),
                ("/v1/tracks/x", '{"title": 1}', 400, "JSON"),
                ("/v1/tracks/x", '{"title": "y"}', 404, "x"),
                ("/v1/repeats/x/name", "{}", 400, "title"),
                ("/v1/repeats?station=Nowhere", None, 200, "Nowhere"),
                ("/v1/identify", "", 400, "empty"),
                ("/v1/plays?track_id=x", None, 400, "track_id"),
                ("/v1/plays?min_aired=150", None, 400, "0 to 100"),
                ("/v1/plays?from=2026-03&from=2026-04", None, 400, "twice"),
                ("/plays", "", 405, "GET")]:
            reply = site.ask(path, body, "PATCH" if path == "/v1/tracks/x" else None)
            assert (reply.status, cause in json.loads(reply.body)["error"]) == (status, True), path


# Naming a host makes a console on loopback behave as one beyond it.
def test_visitors_from_elsewhere_get_only_their_tokens_role(guarded, certificate, recordings):
    [added] = guarded.run("ingest", recordings / "two.flac", BARKPRINT_TOKEN="boss")
    target = added["track"]["id"]
    with console(guarded, "--allow-host", "Radio.example", certificate=certificate,
                 token="boss") as site:
        assert site.ask("/", Host="radio.example:443").status == 200
        assert site.ask("/", Host="other.example").status == 403
        assert {site.ask(f"/v1/{path}").status for path in READS} == {401}
        assert {site.ask(f"/v1/{path}", "", method).status
                for method, path in [*CHANGES, ("POST", "identify")]} == {401}
        assert {site.sign_in(token).status for token in ("", "wrong", "bo ss", "böss")} == {401}
        header = site.sign_in("reader").headers["Set-Cookie"]
        assert {"HttpOnly", "Secure", "SameSite=Strict"} <= set(header.split("; "))
        assert "reader" not in header

        for token in ("reader", "writer"):
            cookie = site.cookie(token)
            assert site.ask("/v1/tracks", Cookie=f"a=b; {cookie}; c=d").status == 200
            for method, path in CHANGES:
                reply = site.ask("/v1/" + path.format(target), '{"title": "b"}', method,
                                 Cookie=cookie)
                assert reply.status == 403, path
        site.ask("/api/sign-out", "", Cookie=cookie)
        assert site.ask("/v1/tracks", Cookie=cookie).status == 401

        cookie = site.cookie("boss")
        assert site.ask(f"/v1/tracks/{target}", "", "DELETE", Cookie=cookie).status == 200
        (guarded.folder.parent / "tokens").write_text("read reader\n")
        guarded.process.send_signal(signal.SIGHUP)
        wait_for(lambda: site.ask("/v1/tracks", Cookie=cookie).status == 401)

        guarded.stop()
        guarded.flags = ()
        guarded.start()
        refusal = wait_for(lambda: (reply := site.sign_in("any")).status != 503 and reply)
        assert (refusal.status, b"asks for no token" in refusal.body) == (403, True)


def test_a_console_with_a_token_signs_in_one_visitor_and_lends_it_to_none(guarded):
    with console(guarded, token="reader") as site:
        assert site.ask("/v1/tracks").status == 401
        log = guarded.folder / "console.log"
        link = json.dumps({"link": wait_for(lambda: log.read_text().partition("=")[2].strip())})
        cookie = site.ask("/api/sign-in", link).headers["Set-Cookie"].split(";")[0]
        assert json.loads(site.ask("/api/visitor?zone=Mars/Olympus", Cookie=cookie).body) == {
            "signed_in": True, "may_edit": False, "may_ingest": False, "account": "", "zone": "UTC"}
        assert site.ask("/api/sign-in", link).status == 401
    with console(guarded, "--allow-host", "radio.example", "--insecure", token="boss") as site:
        assert site.ask("/api/visitor").status == 401
    assert guarded.attempt("console", "--listen", "127.0.0.1:0",
                           BARKPRINT_TOKEN="wrong").returncode == 1


def test_it_refuses_to_start_unguarded(stocked, certificate):
    tls = ("--tls-cert", certificate[0], "--tls-key", certificate[1])
    for flags, code, cause in [
            (("--listen", "0.0.0.0:0"), 2, "--tls-cert"),
            (("--listen", "0.0.0.0:0", *tls), 2, "asks for no token"),
            (("--listen", "8080"), 2, "HOST:PORT"),
            (tls[:2], 2, "together"),
            (("--allow-host", "https://radio.example"), 2, "host name"),
            (("--listen", "127.0.0.1:0", *tls[:3], certificate[0]), 1, "PEM"),
            (("--listen", stocked.address), 1, "in use")]:
        done = stocked.attempt("console", *flags)
        assert (done.returncode, cause in done.stderr) == (code, True), done.stderr


def test_a_timeline_holds_what_reaches_into_it(service, recordings, air_file, tmp_path):
    service.run("ingest", recordings / "two.flac")
    service.run("monitor", recordings / "two.flac", "--station", "One",
                "--start-time", "2020-03-01T23:59:40Z")
    with console(service) as site:
        def day(date):
            span = f"from={date}T00:00:00Z&to={date}T23:59:59Z"
            return json.loads(site.ask(f"/v1/reports/timeline?station=One&{span}").body)

        assert day("2020-03-02")["total"]["seconds_by_sort"] == {"music": approx(40, abs=1)}
        assert day("2020-02-29") == day("2022-06-01") == {"segments": [], "total": None}

        # Live air makes one gap of all the years since.
        with (Radio(lambda request, _: request.stream(air_file.read_bytes(), hold=True)) as radio,
              monitoring(service, tmp_path, radio.url, "--station", "One")):
            wait_for(lambda: day("2022-06-01")["segments"])
        assert day("2022-06-01")["total"]["seconds_by_sort"] == {"gap": 86399}
        assert [one["kind"] for one in day("2020-03-02")["segments"]] == ["play", "gap"]


def test_any_range_of_the_audio_is_that_of_the_aircheck(service, air_file, tmp_path):
    record = ("--record", tmp_path / "airchecks")
    segment = service.run("monitor", "-", "--station", "One", *record,
                          stdin=air_file.read_bytes())[0]["id"]
    service.run("aircheck", segment, *record, "-o", tmp_path / "a.wav")
    whole = (tmp_path / "a.wav").read_bytes()
    rng = random.Random(1)
    with console(service, *record) as site:
        path = f"/v1/plays/{segment}/audio"
        assert site.ask(path).body == whole
        for first in (0, 43, 44, 45, len(whole) - 1, *rng.sample(range(len(whole)), 5)):
            last = first + rng.randrange(100000)
            reply = site.ask(path, Range=f"bytes={first}-{last}")
            assert (reply.status, reply.body == whole[first:last + 1]) == (206, True), first
        assert site.ask(path, Range="bytes=-101").body == whole[-101:]
        assert site.ask(path, Range=f"bytes={len(whole)}-").status == 416


def test_slow_callers_and_endless_headers_hold_nobody_up(stocked):
    with console(stocked) as site, ExitStack() as links:
        def connect():
            return links.enter_context(socket.create_connection(("127.0.0.1", site.port), 30))

        for _ in range(300):
            connect().sendall(b"GET / HTTP/1.1\r\nX: ")
        endless = connect()
        with suppress(OSError):
            endless.sendall(b"GET / HTTP/1.1\r\n" + b"a:b\r\n" * 10000)
        assert endless.recv(12) == b"HTTP/1.1 431"
        assert site.ask("/v1/catalog").status == 200
