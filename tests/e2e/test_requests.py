"""What the monitor sends to a station's server, and what it makes of the words that come back."""

import base64
import io
import urllib.parse

import pytest
from mutagen.id3 import ID3, TIT2, TPE1

from air import (RATE, Radio, encoded, expected, from_folder, in_turn, log_after, monitoring, mp3,
                 plays, station)
from distortions import ffmpeg
from service import wait_for
from studio import join, music

TITLES = ["=Björk - <Jóga>", "Guns N' Roses - Patience", "Third - Song"]


@pytest.fixture(scope="module")
def songs():
    """Two unknown ones, and then "two"."""
    return [music(9, 25), music(11, 25), music(2, 25)]


def titled(log):
    return [(row["kind"], row["stream_title"]) for row in log
            if row["end_seconds"] - row["start_seconds"] > 15]


WANTED = list(zip(("unidentified", "unidentified", "play"), TITLES))


def test_icy_titles_are_kept_on_their_segments(stocked, tmp_path, songs):
    data, body = mp3(join(*songs)), b""
    for second in range(75):
        text = f"StreamTitle='{TITLES[second // 25]}';StreamUrl='';".encode("latin-1")
        body += data[second * 8000:][:8000] + b"\5" + text.ljust(80, b"\0")
    head = b"ICY 200 OK\r\nicy-metaint:8000\r\n"
    with Radio(lambda request, n: request.stream(b"" if n else body, n > 0, head)) as radio:
        assert titled(log_after(stocked, tmp_path, radio, 2, "/", "--no-describe")) == WANTED
    assert ",'=Björk - <Jóga>" in stocked.attempt("report", "--format", "csv").stdout


@pytest.mark.parametrize("codec", ["ogg", "opus"])
def test_ogg_comments_are_titles(stocked, tmp_path, songs, codec):
    links = [encoded(song, "-metadata", f"artist={title.split(' - ')[0]}", "-metadata",
                     f"title={title.split(' - ')[1]}", "-f", codec)
             for song, title in zip(songs, TITLES)]
    with Radio(in_turn(b"".join(links))) as radio:
        assert titled(log_after(stocked, tmp_path, radio, 2, "/", "--no-describe")) == WANTED


def test_id3_in_hls_gives_titles_and_its_end_is_told(stocked, songs):
    def answer(request, _):
        if request.path == "/titled":
            return request.file(b"#EXTM3U\n#EXTINF:25,\n0\n#EXTINF:25,\n1\n#EXTINF:25,\n2\n"
                                b"#EXT-X-ENDLIST\n")
        number, tag, file = int(request.path[1:]), ID3(), io.BytesIO()
        for frame, text in zip((TPE1, TIT2), TITLES[number].split(" - ")):
            tag.add(frame(encoding=1, text=text))
        tag.save(file)
        request.file(file.getvalue() + encoded(songs[number], "-aac_coder", "fast", "-f", "adts"))

    with Radio(answer) as radio:
        done = stocked.attempt("monitor", radio.url + "/titled", "--no-describe", "--station",
                               "id3")
    assert done.returncode == 0 and "it was a recording" in done.stderr
    assert titled(stocked.run("report", "--station", "id3")) == WANTED


@pytest.mark.parametrize("options", [(), ("-use_timeline", 0), ("-use_template", 0)])
def test_a_finished_dash_stream_is_a_recording(stocked, tmp_path, air_file, options):
    ffmpeg("-i", air_file, "-aac_coder", "fast", *options, "-f", "dash", tmp_path / "air.mpd")
    with Radio(from_folder(tmp_path)) as radio:
        assert plays(stocked.run("monitor", radio.url + "/air.mpd")) == expected()


@pytest.mark.parametrize("answer, problem", [
    (b"ICY 400 Server Full\r\n\r\n", "ICY 400 Server Full"),
    (b"HTTP/1.0 200 OK\r\n\r\n#EXTM3U\n#EXTINF:5,\na\n#EXT-X-ENDLIST\n", "its playlist has ended"),
    (b"HTTP/1.0 200 OK\r\n\r\nudp://127.0.0.1:9/\n", "names no HTTP or HTTPS stream"),
    (b"HTTP/1.0 302 Found\r\nLocation: srt://127.0.0.1:9\r\n\r\n", "not HTTP or HTTPS")])
def test_a_refusal_is_told_as_it_is_and_retried(stocked, tmp_path, answer, problem):
    with Radio(lambda request, _: request.wfile.write(answer)) as radio:
        with monitoring(stocked, tmp_path, radio.url, "--live", "--station", tmp_path.name):
            wait_for(lambda: problem in (station(stocked, tmp_path.name).get("problem") or ""))
            wait_for(lambda: len(radio.requests) > 2)


def test_a_station_without_audio_is_not_connected(stocked, tmp_path):
    with Radio(in_turn()) as radio, monitoring(stocked, tmp_path, radio.url, "--station", "mute"):
        assert wait_for(lambda: station(stocked, "mute"))["link"] == "reconnecting"


def test_headers_go_to_the_station_and_secrets_no_further(stocked, tmp_path, air):
    with Radio(in_turn(mp3(air[:5 * RATE]))) as other:
        moved = f"HTTP/1.0 302 Found\r\nLocation: {other.url}/\r\n".encode()
        with Radio(lambda request, _: request.stream(b"", head=moved)) as radio:
            (tmp_path / "list.csv").write_text(
                f'name,url,User Agent,headers\nown,{radio.url},Tuner/1,"Referer: r\nCookie: a=b"\n'
                f"bad,{radio.url},,no colon\n")
            with monitoring(stocked, tmp_path, "--stations", tmp_path / "list.csv") as monitor:
                wait_for(lambda: other.requests)
    sent = [[server.requests[0].headers[name] for name in ("User-Agent", "Referer", "Cookie")]
            for server in (radio, other)]
    assert sent == [["Tuner/1", "r", "a=b"], ["Tuner/1", None, None]]
    assert "line 4: a header must read" in monitor.messages()
    assert stocked.attempt("monitor", radio.url, "--header", "A: b\r\nC: d").returncode == 2


def test_proxies_are_used_with_their_password(stocked, air_file, tmp_path):
    login = "Basic " + base64.b64encode(b"me:p@ss").decode()

    def relay(request, _):
        if request.headers["Proxy-Authorization"] != login:
            return request.send_error(407)
        request.file(air_file.read_bytes())

    def refuse(request):
        tunnels.append(request.headers["Proxy-Authorization"])
        request.send_error(403)

    tunnels = []
    with Radio(relay) as proxy, Radio(
            lambda request, _: request.file(air_file.read_bytes())) as radio:
        proxy.server.RequestHandlerClass.do_CONNECT = refuse
        address = proxy.url.replace("//", f"//me:{urllib.parse.quote('p@ss')}@")
        through = {"http_proxy": address, "https_proxy": address, "no_proxy": "127.0.0.1"}
        assert plays(stocked.run("monitor", "http://localhost:9/air", **through)) == expected()
        assert plays(stocked.run("monitor", radio.url, **through)) == expected()
        assert (len(proxy.requests), len(radio.requests)) == (1, 1)
        refusal = stocked.attempt("stations", "--server", "server.invalid:1", **through).stderr
        assert "https_proxy is set" in refusal and "ss@" not in refusal
        tunnels.clear()
        with monitoring(stocked, tmp_path, "https://localhost:9/", variables=through) as monitor:
            wait_for(lambda: "the proxy answered 403" in monitor.messages())
    assert tunnels[0] == login
