"""Live streams, well behaved and not. Most mocks send faster than the audio plays."""

import base64
import os
import signal
import statistics
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime
from pathlib import Path

import grpc
import pytest
from pytest import approx

from air import (RATE, Radio, encoded, expected, from_folder, in_turn, log_after, monitoring, mp3,
                 plays, station)
from distortions import ffmpeg
from service import Service, wait_for


def test_resent_audio_is_not_logged_twice(stocked, tmp_path, air_file):
    data = air_file.read_bytes()
    with Radio(in_turn(data[:35 * 8000], data[5 * 8000 + 77:60 * 8000], data[30 * 8000:])) as radio:
        assert plays(log_after(stocked, tmp_path, radio, 4)) == expected()
    label = f'{{station="{tmp_path.name}"}}'
    assert stocked.metrics()["barkprint_station_reconnects_total" + label] == 3


def test_a_stall_and_errors_are_retried(stocked, tmp_path, air_file):
    data = air_file.read_bytes()

    def answer(request, number):
        if number == 0:
            request.send_error(503)
        elif number == 2:
            request.file(b"<html>Back soon</html>")
        else:
            request.stream({1: data[:20 * 8000], 3: data[10 * 8000:]}.get(number, b""),
                           hold=number != 3)

    with Radio(answer) as radio:
        log = log_after(stocked, tmp_path, radio, 5, "/live", "--stall-seconds", 1)
    assert plays(log) == expected()


@pytest.mark.parametrize("codec", ["ogg", "opus", "mp3", "adts"])
def test_chains_and_changes_of_rate_and_channels(stocked, tmp_path, air, codec):
    rates = (48000, 24000, 48000) if codec == "opus" else (44100, 22050, 32000)
    cuts = (0, 20 * RATE, 60 * RATE, len(air))
    data = b"".join(encoded(air[cuts[link]:cuts[link + 1]], "-ar", rates[link], "-ac", 2 - link % 2,
                            "-f", codec) for link in range(3))
    with Radio(in_turn(data)) as radio:
        log = log_after(stocked, tmp_path, radio, 2, "/live", "--record", tmp_path)
    assert plays(log) == expected(tolerance=0.7)
    [line] = stocked.run("aircheck", log[-1]["id"], "--record", tmp_path, "-o", tmp_path / "a.wav")
    assert line["missing_seconds"] < 0.7


def test_damaged_frames_shift_nothing(stocked, tmp_path, air_file):
    data = bytearray(air_file.read_bytes())
    data[100000:116000] = bytes(16000)
    data[300000:308000] = bytes(range(250)) * 32
    with Radio(in_turn(bytes(data))) as radio:
        assert plays(log_after(stocked, tmp_path, radio, 2)) == expected()


def test_shoutcast_with_titles_in_the_stream(stocked, tmp_path, air_file):
    data = air_file.read_bytes()
    title = b"\x02" + b"StreamTitle='Bj\xf6rk';".ljust(32, b"\0")
    body = title.join(data[at:at + 8192] for at in range(0, len(data), 8192))
    head = b"ICY 200 OK\r\nicy-metaint:8192\r\n"
    with Radio(lambda request, n: request.stream(b"" if n else body, n > 0, head)) as radio:
        assert plays(log_after(stocked, tmp_path, radio, 2)) == expected()


def test_links_redirects_and_a_password(stocked, tmp_path, air_file):
    login = "Basic " + base64.b64encode(b"user:hunter@2").decode()

    def answer(request, number):
        if request.headers["Authorization"] != login:
            request.stream(b"", head=b"HTTP/1.0 401 No\r\nWWW-Authenticate: Basic realm=a\r\n")
        elif request.path == "/a.pls":
            request.file(f"[playlist]\r\nFile1=file:{air_file}\r\nFile2=b.m3u\r\n".encode())
        elif request.path == "/b.m3u":
            request.file(b"#EXTM3U\n/dead\n/moved\n")
        elif request.path == "/moved":
            request.stream(b"", head=b"HTTP/1.0 302 Found\r\nLocation: /live\r\n")
        elif request.path == "/live":
            request.stream(air_file.read_bytes() if number < 6 else b"", hold=number >= 6)
        else:
            request.send_error(404)

    with Radio(answer) as radio:
        url = radio.url.replace("//", "//user:hunter%402@") + "/a.pls"
        with monitoring(stocked, tmp_path, url) as monitor:
            wait_for(lambda: len(radio.requests) > 6)
            assert plays(monitor.stop()) == expected()
    assert [request.path for request in radio.requests[:5]] == ["/a.pls", "/b.m3u", "/dead",
                                                                "/moved", "/live"]
    assert "hunter" not in monitor.messages() + str(monitor.segments()) + stocked.log.read_text()


@pytest.mark.parametrize("playlist", [
    "#EXTM3U\nfile://{}\n", "[playlist]\nFile1=concat:{}\n",
    "#EXTM3U\n#EXT-X-TARGETDURATION:80\n#EXTINF:80,\nfile://{}\n#EXT-X-ENDLIST\n",
    "#EXTM3U\n#EXT-X-TARGETDURATION:80\n#EXTINF:80,\ncrypto+file://{}\n#EXT-X-ENDLIST\n"])
def test_a_playlist_cannot_name_a_local_file(stocked, tmp_path, air_file, playlist):
    with Radio(lambda request, _: request.file(playlist.format(air_file).encode())) as radio:
        with monitoring(stocked, tmp_path, radio.url + "/list") as monitor:
            wait_for(lambda: len(radio.requests) >= 2)
            assert monitor.stop() == []


def test_https_is_verified_and_a_url_with_a_length_ends(stocked, tmp_path, air_file, certificate):
    with Radio(lambda request, _: request.file(air_file.read_bytes()), certificate) as radio:
        with monitoring(stocked, tmp_path, radio.url + "/air.mp3") as monitor:
            wait_for(lambda: "reconnecting" in monitor.messages())
        assert radio.requests == []
        log = stocked.run("monitor", radio.url + "/air.mp3", "--stream-ca", certificate[0])
        assert (plays(log), len(radio.requests)) == (expected(), 1)


def test_hls_with_a_discontinuity_and_a_wrapping_clock(stocked, tmp_path, air):
    lines = ["#EXTM3U", "#EXT-X-TARGETDURATION:5"]
    wrap = 2 ** 33 / 90000
    for name, part, offset, rate in (("a", air[:60 * RATE], wrap - 15, 44100),
                                     ("b", air[60 * RATE:], 5000, 48000)):
        ffmpeg("-f", "f32le", "-ar", RATE, "-i", "-", "-ar", rate, "-output_ts_offset", offset,
               "-hls_time", 4, "-hls_list_size", 0, tmp_path / f"{name}.m3u8", stdin=part.tobytes())
        lines += [line for line in (tmp_path / f"{name}.m3u8").read_text().split()
                  if line.startswith(("#EXTINF", name))] + ["#EXT-X-DISCONTINUITY"]
    (tmp_path / "all.m3u8").write_text("\n".join([*lines[:-1], "#EXT-X-ENDLIST\n"]))
    with Radio(from_folder(tmp_path)) as radio:
        assert plays(stocked.run("monitor", radio.url + "/all.m3u8")) == expected()


def test_icecast_and_live_hls_in_real_time(service, recordings, tmp_path, air_file, icecast):
    service.run("ingest", recordings)
    began = time.time()
    source = subprocess.Popen(
        ["ffmpeg", "-v", "error", "-nostdin", "-re", "-i", air_file, "-c", "copy", "-content_type",
         "audio/mpeg", "-f", "mp3", f"icecast://source:test@127.0.0.1:{icecast}/live",
         "-hls_time", "2", tmp_path / "live.m3u8"])
    stations = tmp_path / "stations.csv"
    with source, Radio(from_folder(tmp_path)) as hls, Radio(in_turn()) as stalled:
        try:
            rows = f"Name;URL\nice;http://127.0.0.1:{icecast}/live\nhls;{hls.url}/live.m3u8\n"
            stations.write_text(rows + f"stalled;{stalled.url}\n")
            with monitoring(service, tmp_path, "--stations", stations) as monitor:
                wait_for(lambda: station(service, "ice").get("link") == "connected")
                reconnects = station(service, "ice")["reconnects"]
                typo = rows.replace("hls;http", "hls;htp")
                stations.write_text(typo + f"late;http://127.0.0.1:{icecast}/live\n")
                monitor.process.send_signal(signal.SIGHUP)
                for name in ("ice", "hls", "late"):
                    wait_for(lambda: station(service, name).get("now_playing"))
                wait_for(lambda: time.time() > began + 20)
                assert station(service, "ice")["reconnects"] == reconnects
                assert station(service, "stalled").get("link", "idle") == "idle"
                assert service.metrics()['barkprint_station_connected{station="ice"}'] == 1
                assert 0 < service.metrics()['barkprint_station_lag_seconds{station="ice"}'] < 15
                log = monitor.stop(signal.SIGINT)
        finally:
            source.kill()
    assert "line 3" in monitor.messages()
    logged = {segment["station"]: segment for segment in log if segment["kind"] == "play"}
    assert {name: play["track"]["title"] for name, play in logged.items()} == {
        "ice": "two", "hls": "two", "late": "two"}
    for name, play in logged.items():
        aired = began + play["offset_seconds"] - 10
        delay = 2 if name == "hls" else 0  # The length of a segment.
        assert -2 < datetime.fromisoformat(play["start_time"]).timestamp() - aired < 2 + delay


def test_a_refused_token_ends_the_monitor(tmp_path):
    (tmp_path / "tokens").write_text("read reader\n")
    with Service(tmp_path, "--tokens", tmp_path / "tokens") as service, Radio(in_turn()) as radio:
        done = service.attempt("monitor", radio.url, BARKPRINT_TOKEN="reader")
    assert done.returncode == 1 and "role monitor" in done.stderr


def usage(process):
    """Its own resident megabytes, without those of mapped files, and its open files."""
    resident, shared = Path(f"/proc/{process.pid}/statm").read_text().split()[1:3]
    pages = int(resident) - int(shared)
    return pages * os.sysconf("SC_PAGE_SIZE") / 1e6, len(os.listdir(f"/proc/{process.pid}/fd"))


def usual_usage(process):
    """The medians over some reconnects, each of which opens sockets and holds a burst."""
    samples = []
    for _ in range(60):
        samples.append(usage(process))
        time.sleep(0.1)
    return tuple(map(statistics.median, zip(*samples)))


def assert_flat(before, after, megabytes):
    print(f"megabytes and files: {before} -> {after}")
    assert after[0] - before[0] < megabytes and after[1] - before[1] <= 3


@pytest.mark.long
def test_memory_and_files_stay_flat_over_1000_reconnects(stocked, tmp_path, air):
    data = mp3(air[:8 * RATE])
    listed = tmp_path / "stations.csv"

    def answer(request, _):
        request.stream(data)
        time.sleep(1.1)  # After a shorter connection, the monitor would back off.

    with Radio(answer) as radio:
        listed.write_text("name,url\n" + "".join(f"Flaky {n},{radio.url}\n" for n in range(10)))
        with monitoring(stocked, tmp_path, "--stations", listed, "--record", tmp_path) as monitor:
            wait_for(lambda: len(radio.requests) > 200)
            before = usual_usage(monitor.process)
            wait_for(lambda: len(radio.requests) > 1200, seconds=900)
            assert_flat(before, usual_usage(monitor.process), 4)


@pytest.mark.long
def test_memory_and_files_stay_flat_over_24_hours(tmp_path, recordings, air):
    data = encoded(air, "-ar", 11025, "-f", "s16le")
    header = encoded(air[:1], "-ar", 11025, "-f", "wav").partition(b"data")[0] + b"data\0\0\0\0"

    # RocksDB's write buffer, which is bounded at 32 MB, holds what its write-ahead log does. Kept
    # fingerprints would fill it, and have it flushed.
    def beside_the_buffer():
        megabytes, files = usage(service.process)
        buffered = sum(log.stat().st_size for log in tmp_path.glob("data/rocksdb/*.log")) / 1e6
        return megabytes - buffered, files

    with Service(tmp_path, "--keep-days", 0) as service:
        service.run("ingest", recordings)
        with monitoring(service, tmp_path, "-", stdin=subprocess.PIPE) as monitor:
            monitor.process.stdin.write(header)
            for repeat in range(24 * 45):
                monitor.process.stdin.write(data)
                if repeat == 8 * 45:  # By then the allocator's pools have filled.
                    before = usage(monitor.process), beside_the_buffer()
            assert_flat(before[0], usage(monitor.process), 3)
            assert_flat(before[1], beside_the_buffer(), 5)
            monitor.process.stdin.close()
            assert monitor.process.wait(timeout=120) == 0
        assert len(plays(service.run("report"))) == 2 * 24 * 45


@pytest.mark.long
def test_300_stations_in_one_process(stocked, tmp_path, air):
    data = mp3(air[:20 * RATE])
    heard = set()

    def answer(request, _):
        again = request.path in heard
        heard.add(request.path)
        request.stream(b"" if again or request.path == "/0" else data, hold=again)

    with Radio(answer) as radio:
        rows = "".join(f"many{number},{radio.url}/{number}\n" for number in range(301))
        (tmp_path / "stations.csv").write_text("name,url\n" + rows)
        with monitoring(stocked, tmp_path, "--stations", tmp_path / "stations.csv") as monitor:
            wait_for(lambda: len(radio.requests) >= 602)
            log = monitor.stop()
    assert plays(log) == [("two", 0, approx(20, abs=0.5))] * 300
    assert len({segment["station"] for segment in log}) == 300


@pytest.mark.long
@pytest.mark.parametrize("fault", ["INTERNAL", "DATA_LOSS"])
def test_a_live_station_outlasts_a_fault_of_the_server(service, recordings, tmp_path, air, fault):
    calls = []

    def fail(_, context):
        calls.append(fault)
        context.abort(grpc.StatusCode[fault], "a bad block")

    service.run("ingest", recordings)
    service.stop()
    faulty = grpc.server(ThreadPoolExecutor(1), [grpc.method_handlers_generic_handler(
        "barkprint.v1.Monitoring", {"Monitor": grpc.stream_stream_rpc_method_handler(fail)})])
    faulty.add_insecure_port(service.address)
    faulty.start()
    with Radio(in_turn(mp3(air))) as radio, monitoring(service, tmp_path, radio.url) as monitor:
        wait_for(lambda: calls and len(radio.requests) == 2)
        faulty.stop(grace=5).wait()
        service.start()
        wait_for(lambda: plays(monitor.segments()))
        assert plays(monitor.stop()) == expected()


def test_80_minutes_are_kept_while_the_server_is_away(service, recordings, tmp_path, air):
    service.run("ingest", recordings)
    service.stop()
    with Radio(in_turn(mp3(air) * 60)) as radio:
        with monitoring(service, tmp_path, radio.url) as monitor:
            wait_for(lambda: len(radio.requests) == 2)
            service.start()
            wait_for(lambda: len(plays(monitor.segments())) >= 119)
            log = monitor.stop()
    assert [title for title, _, _ in plays(log)] == ["two", "three"] * 60
    assert log == service.run("report")
