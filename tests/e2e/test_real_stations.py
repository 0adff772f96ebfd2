"""Servers' faults, in real time. The stations of one test run side by side."""

import signal
import socket
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from datetime import datetime, timezone
from itertools import pairwise

import pytest
from pytest import approx

from air import RATE, Radio, encoded, from_folder, monitoring, mp3, station
from broadcast import Broadcast
from distortions import ffmpeg
from service import free_port, wait_for
from studio import join, music, seconds_of, talk

SEGMENT_SECONDS = 2


def near(*spans, tolerance=2):
    return [(name, approx(start, abs=tolerance), approx(end, abs=tolerance))
            for name, start, end in spans]


SONGS = near(("two", 0, 14), ("three", 26, 40))


@pytest.fixture(scope="module")
def samples():
    return join(music(2, 14), talk(12), music(3, 14), talk(12))


def listen(service, folder, on_air, urls, *flags, seconds=44):
    """Returns each station's log."""
    rows = "".join(f"{folder.name} {name},{url}\n" for name, url in urls.items())
    (folder / "stations.csv").write_text("name,url,program_date_time\n" + rows)
    with monitoring(service, folder, "--stations", folder / "stations.csv", *flags) as monitor:
        wait_for(lambda: on_air.now() > seconds)
        monitor.stop(signal.SIGINT)
    logs = {name: service.run("report", "--station", f"{folder.name} {name}") for name in urls}
    assert all(
        seconds_of(row["end_time"]) < time.time() + 1 for log in logs.values() for row in log)
    return logs


def test_faults_of_a_stream_shift_nothing(stocked, tmp_path, samples):
    pre_roll, fallback = mp3(music(5, 9)), mp3(music(5, 40)) * 2
    too_fast = encoded(samples, "-af", f"asetrate={RATE * 48000 // 44100}", "-ar", 48000, "-b:a",
                       "64k", "-write_xing", 0, "-f", "mp3")

    def answer(request, _):
        name = request.path[1:]
        if name == "link.m3u":
            return request.stream(f"{radio.url}/plain\r\n".encode())
        if name == "off_air" and on_air.now() < 3:
            return request.file(pre_roll)
        if name == "icy_off_air":
            return request.stream(pre_roll, head=b"HTTP/1.0 200 OK\r\nicy-name: Off\r\n"
                                  b"Content-Length: %d\r\n" % len(pre_roll))
        if name == "endless_off_air":
            return request.stream(pre_roll)
        if name == "pre_roll" and 16 < on_air.now() < 18.5:
            return request.send_error(503)
        if name == "wrong_rate":
            request.stream(b"")
            return on_air.send(request, data=too_fast, pace=44100 / 48000)
        length = b"Content-Length: 2147483647\r\n" if name == "huge" else b""
        request.stream(pre_roll * (name == "pre_roll"), head=b"HTTP/1.0 200 OK\r\n" + length)
        if name == "fallback":
            on_air.send(request, 15)
            on_air.send(request, 25, fallback, pace=5)
        on_air.send(request, 16 if name == "pre_roll" and on_air.now() < 16 else 99)

    names = ("link.m3u", "off_air", "pre_roll", "huge", "fallback", "icy_off_air",
             "endless_off_air", "wrong_rate")
    with Radio(answer) as radio:
        on_air = Broadcast(samples)
        logs = listen(stocked, tmp_path, on_air, {name: f"{radio.url}/{name}" for name in names},
                      "--live")
    for name in ("link.m3u", "huge", "fallback", "wrong_rate"):
        assert on_air.spans(logs[name]) == SONGS, name
    assert on_air.spans(logs["fallback"], "gap") == near((None, 15, 25))
    assert [span[0] for span in on_air.spans(logs["off_air"])] == ["two", "three"]
    assert [row["kind"] for row in logs["icy_off_air"]] == ["gap"]
    assert on_air.spans(logs["endless_off_air"]) == []
    assert sum(request.path.endswith("off_air") for request in radio.requests) < 40
    first, *later = on_air.spans(logs["pre_roll"])
    assert first[0] == "five" and later == SONGS
    assert on_air.spans(logs["pre_roll"], "gap") == near((None, 16, 21), tolerance=3)


def segments_of(samples, folder, name, *options):
    ffmpeg("-f", "f32le", "-ar", RATE, "-i", "-", "-ar", 32000, "-aac_coder", "fast", "-hls_time",
           SEGMENT_SECONDS, "-hls_list_size", 0, *options, folder / f"{name}.m3u8",
           stdin=samples.tobytes())
    lines = (folder / f"{name}.m3u8").read_text().split()
    return [(duration, (folder / file).read_bytes()) for duration, file in pairwise(lines)
            if duration.startswith("#EXTINF")]


def test_faults_of_hls_shift_nothing(stocked, tmp_path, samples):
    (tmp_path / "key").write_bytes(bytes(range(16)))
    (tmp_path / "keys").write_text(f"key\n{tmp_path}/key\n{'ab' * 16}\n")
    plain = segments_of(samples, tmp_path, "plain")
    inserts = segments_of(samples, tmp_path, "insert", "-hls_segment_options",
                          "mpegts_start_pid=300")
    kinds = {
        "failing": plain,
        "stated": plain,
        "dead": plain,
        "unused": plain,
        "frozen": plain,
        "spare": plain,
        "insert": plain[:3] + inserts[3:15] + plain[15:],
        "fmp4": segments_of(samples, tmp_path, "fmp4", "-hls_segment_type", "fmp4"),
        "secret": segments_of(samples, tmp_path, "secret", "-hls_key_info_file", tmp_path / "keys")
    }
    heads = {"fmp4": '#EXT-X-MAP:URI="init.mp4"',
             "secret": f'#EXT-X-KEY:METHOD=AES-128,URI="key",IV=0x{"ab" * 16}'}

    def playlist(kind):
        count = int(on_air.now() // SEGMENT_SECONDS)
        count = min(count, 4) if kind == "frozen" else count
        first = max(0, count - 5)
        if kind == "spare":  # From 7 s on, another origin has other numbers and names.
            shift = 500 * (on_air.now() > 7)
            return "\n".join(["#EXTM3U", "#EXT-X-TARGETDURATION:2",
                              f"#EXT-X-MEDIA-SEQUENCE:{first + shift}",
                              *(f"{plain[n][0]}\n{n + shift}" for n in range(first, count))
                              ]).encode()
        stated = datetime.fromtimestamp(on_air.began + first * SEGMENT_SECONDS - 100, timezone.utc)
        return "\n".join(["#EXTM3U", "#EXT-X-TARGETDURATION:2", f"#EXT-X-MEDIA-SEQUENCE:{first}",
                          heads.get(kind, ""), f"#EXT-X-PROGRAM-DATE-TIME:{stated.isoformat()}",
                          *(f"{kinds[kind][n][0]}\n{n}" for n in range(first, count)), ""]).encode()

    def answer(request, _):
        _, kind, name = request.path.split("/")
        if kind == "freezing":
            return request.file(b"#EXTM3U\n#EXT-X-STREAM-INF:BANDWIDTH=64000\n/frozen/list\n"
                                b"#EXT-X-STREAM-INF:BANDWIDTH=65000\n/stated/list\n")
        if kind == "master":
            variants = "".join(f"#EXT-X-STREAM-INF:BANDWIDTH={64000 + n}\n/{variant}/list\n"
                               for n, variant in enumerate(("gone", "dead", "failing", "unused")))
            variants += '#EXT-X-STREAM-INF:BANDWIDTH=64000,CODECS="avc1.4d401e"\n/unused/list\n'
            return request.stream(f"#EXTM3U\n{variants}".encode(),
                                  head=b"HTTP/1.0 200 OK\r\nSet-Cookie: token=7; path=/\r\n")
        refused = kind == "failing" and (name in "8 9".split()
                                         or request.headers["Cookie"] != "token=7")
        if kind == "gone" or refused or (kind == "dead" and name != "list"):
            return request.send_error(503)
        request.file(playlist(kind) if name == "list" else kinds[kind][int(name) % 500][1]
                     if name.isdigit() else (tmp_path / name).read_bytes())

    with Radio(answer) as radio:
        on_air = Broadcast(samples)
        wait_for(lambda: on_air.now() > SEGMENT_SECONDS)
        urls = {kind: f"{radio.url}/{kind}/list"
                for kind in ("master", "insert", "fmp4", "secret", "spare", "freezing")}
        logs = listen(stocked, tmp_path, on_air, {**urls, "stated": f"{radio.url}/stated/list,yes"},
                      seconds=46)
    for name in urls:
        assert on_air.spans(logs[name]) == SONGS, name
    assert on_air.spans(logs["master"], "gap") == near((None, 16, 20))
    assert on_air.spans(logs["stated"]) == near(("two", -100, -86), ("three", -74, -60),
                                                tolerance=0.6)
    assert not [request for request in radio.requests if "unused" in request.path]


def test_icecasts_link_and_fallback(stocked, tmp_path, samples, icecast):
    def source(start, seconds):
        (tmp_path / "part.mp3").write_bytes(mp3(samples[round(start * RATE):][:seconds * RATE]))
        return subprocess.Popen([
            "ffmpeg", "-v", "error", "-nostdin", "-re", "-i", tmp_path / "part.mp3", "-c", "copy",
            "-content_type", "audio/mpeg", "-f", "mp3",
            f"icecast://source:test@127.0.0.1:{icecast}/guarded"
        ])

    on_air = Broadcast(samples)
    with source(0, 14) as first:
        time.sleep(1.5)
        with monitoring(stocked, tmp_path, f"http://127.0.0.1:{icecast}/guarded.m3u", "--station",
                        "iced") as monitor:
            first.wait()
            wait_for(lambda: "faster" in (station(stocked, "iced").get("problem") or ""))
            assert station(stocked, "iced")["now_playing"] is None
            wait_for(lambda: on_air.now() > 25)
            source(on_air.now(), 20).wait()
            log = monitor.stop()
    assert on_air.spans(log) == near(("two", 0, 14), ("three", 26, 40), tolerance=3)


def rtsp_relay(listener, source):
    """Serves one player, since ffmpeg can only push RTSP."""
    connection, _ = listener.accept()
    with connection, connection.makefile("rb") as lines, socket.socket(
            type=socket.SOCK_DGRAM) as rtp:
        for method in iter(lambda: lines.readline().split()[0], b""):
            headers = dict(line.strip().split(b": ", 1) for line in iter(lines.readline, b"\r\n"))
            body = b"v=0\r\nm=audio 0 RTP/AVP 14\r\na=control:a\r\n" * (method == b"DESCRIBE")
            connection.sendall(
                b"RTSP/1.0 200 OK\r\nCSeq: %b\r\nSession: 1\r\nTransport: RTP/AVP/TCP;"
                b"interleaved=0-1\r\nContent-Length: %d\r\n\r\n%b" %
                (headers[b"CSeq"], len(body), body))
            if method == b"PLAY":
                break
        rtp.bind(("127.0.0.1", 0))
        rtp.settimeout(5)
        port = rtp.getsockname()[1]
        source("-c:a", "mp2", "-f", "rtp", f"rtp://127.0.0.1:{port}?rtcpport={port}")
        while packet := rtp.recv(2000):
            if packet[1] & 0x7F == 14:
                connection.sendall(b"$\0" + len(packet).to_bytes(2, "big") + packet)


def test_each_protocol_and_a_live_pipe(stocked, tmp_path, recordings):
    srt, udp, rtmp, group = (free_port() for _ in range(4))
    rtp = free_port() & ~1
    with ExitStack() as stack:
        def source(*options, **more):
            process = stack.enter_context(
                subprocess.Popen([
                    "ffmpeg", "-v", "error", "-nostdin", "-re", "-i", recordings / "two.flac",
                    "-ac", "1", *map(str, options)
                ], **{
                    "stdout": subprocess.DEVNULL,
                    **more
                }))
            stack.callback(process.kill)
            return process

        pool = stack.enter_context(ThreadPoolExecutor())
        listener = stack.enter_context(socket.create_server(("127.0.0.1", 0)))
        listener.settimeout(30)
        pool.submit(rtsp_relay, listener, source)
        radio = stack.enter_context(Radio(from_folder(tmp_path)))
        multicast = f"udp://239.255.0.1:{group}?localaddr=127.0.0.1"
        source("-f", "mpegts", f"srt://127.0.0.1:{srt}?mode=listener")
        source("-f", "mpegts", f"udp://127.0.0.1:{udp}?pkt_size=1316")
        source("-f", "mpegts", f"{multicast}&ttl=0&pkt_size=1316")
        source("-c:a", "mp2", "-f", "rtp_mpegts", f"rtp://127.0.0.1:{rtp}")
        source("-f", "flv", "-listen", 1, f"rtmp://127.0.0.1:{rtmp}/a/b")
        source("-aac_coder", "fast", "-seg_duration", 2, "-f", "dash", tmp_path / "live.mpd")
        urls = {"srt": f"srt://127.0.0.1:{srt}", "udp": f"udp://127.0.0.1:{udp}",
                "multicast": multicast, "rtp": f"rtp://127.0.0.1:{rtp}?localaddr=127.0.0.1",
                "rtmp": f"rtmp://127.0.0.1:{rtmp}/a/b", "dash": f"{radio.url}/live.mpd",
                "rtsp": f"rtsp://127.0.0.1:{listener.getsockname()[1]}/a"}
        (tmp_path / "list.csv").write_text("name,url\n" + "".join(f"{n},{u}\n"
                                                                  for n, u in urls.items()))
        (tmp_path / "pipe").mkdir()
        began = time.time()
        piped = stack.enter_context(monitoring(
            stocked, tmp_path / "pipe", "-", "--live", "--station", "pipe",
            stdin=source("-f", "mp3", "-flush_packets", 1, "-", stdout=subprocess.PIPE).stdout))
        listed = stack.enter_context(
            monitoring(stocked, tmp_path, "--stations", tmp_path / "list.csv"))
        waiting = {*urls, "pipe"}
        while waiting:
            assert time.time() < began + 45, waiting
            waiting -= {row["station"] for row in stocked.run("stations") if row["now_playing"]}
            time.sleep(0.5)
        wait_for(lambda: time.time() > began + 20)
        log = listed.stop() + piped.stop()
    assert len(radio.requests) < 100
    plays = {row["station"]: row for row in log if row["kind"] == "play"}
    assert set(plays) == {*urls, "pipe"}
    for name, play in plays.items():
        assert -2 < seconds_of(play["start_time"]) - play["offset_seconds"] - began < 6, name


def test_a_sound_card(stocked, tmp_path, air):
    """ALSA's file plugin stands in for one. It is not paced, so it gives its audio at once."""
    (tmp_path / "in.raw").write_bytes(encoded(air, "-ar", 48000, "-ac", 2, "-f", "s16le"))
    (tmp_path /
     "alsa.conf").write_text('pcm.card { type file; slave.pcm { type null }; format raw; '
                             f'file "/dev/null"; infile "{tmp_path}/in.raw" }}')
    variables = {"ALSA_CONFIG_PATH": str(tmp_path / "alsa.conf")}
    with monitoring(stocked, tmp_path, "alsa:card", variables=variables) as monitor:
        wait_for(lambda: "listening" in monitor.messages())
        time.sleep(2)
        log = monitor.stop()
    assert [row["track"]["title"] for row in log if row["track"]][:1] == ["two"]
