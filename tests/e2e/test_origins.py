"""What a station's requests carry, where they may lead, and what a manifest says of time."""

import gzip
import socket
import time
from base64 import b64encode
from datetime import datetime, timezone

import pytest

from air import RATE, Radio, encoded, from_folder, monitoring, mp3, station
from distortions import ffmpeg
from service import free_port, wait_for
from studio import about, join, music, spans, talk

START = "2026-03-02T08:00:00Z"


def redirect(request, url):
    request.stream(b"", head=f"HTTP/1.0 302 Found\r\nLocation: {url}\r\n".encode())


def playlist(*urls):
    return "\n".join(["#EXTM3U", "#EXT-X-TARGETDURATION:6", *(f"#EXTINF:6,\n{url}" for url in urls),
                      "#EXT-X-ENDLIST"]).encode()


def test_secrets_go_only_to_their_own_origin_and_to_named_ones(service):
    segment = mp3(talk(6))

    def home(request, _):
        if request.path == "/":
            return redirect(request, f"{own.url}/list")
        urls = [f"{radio.url}/a" for radio in (own, named, other)]
        request.file(playlist(*urls) if request.path == "/list" else segment)

    with (Radio(home) as own, Radio(lambda request, _: request.file(segment)) as named,
          Radio(lambda request, _: request.file(segment)) as other):
        service.run("monitor", own.url.replace("//", "//bob:pw@") + "/", "--header", "X-Key: k",
                    "--header-origin", named.url)
    sent = [{(one.headers["X-Key"], one.headers["Authorization"]) for one in radio.requests}
            for radio in (own, named, other)]
    assert sent == [{("k", "Basic " + b64encode(b"bob:pw").decode())},
                    {("k", None)}, {(None, None)}]


@pytest.mark.parametrize("how", ["redirect", "link", "segment"])
def test_a_public_host_cannot_lead_to_a_private_one(service, tmp_path, how):
    """A proxy on loopback stands in for the public host."""
    def public(request, _):
        if how == "redirect":
            return redirect(request, inner)
        request.file(inner.encode() if how == "link" else playlist(inner))

    with socket.create_server(("127.0.0.1", 0)) as private, Radio(public) as proxy:
        inner = f"http://localhost:{private.getsockname()[1]}/a.mp3"
        variables = {"http_proxy": proxy.url, "no_proxy": "127.0.0.1,localhost"}
        with monitoring(service, tmp_path, "http://radio.example/", variables=variables) as monitor:
            wait_for(lambda: "private" in monitor.messages() or "fetched" in monitor.messages())
        private.setblocking(False)
        with pytest.raises(BlockingIOError):
            private.accept()


def test_an_unknown_content_encoding_is_none(service):
    def answer(request, _):
        listed = request.path == "/list"
        request.stream(playlist("08:00.mp3") if listed else gzip.compress(mp3(talk(6))),
                       head=b"HTTP/1.0 200 OK\r\nContent-Encoding: %b\r\n"
                       % (b"UTF-8" if listed else b"gzip"))

    with Radio(answer) as radio:
        assert [row["kind"] for row in service.run("monitor", f"{radio.url}/list")] == ["speech"]


def test_titles_are_read_in_the_stations_code_page(service, tmp_path):
    title, air = "Černý pátek", mp3(talk(20))
    note = b"\2" + f"StreamTitle='{title}';".encode("cp1250").ljust(32, b"\0")
    body = b"".join(air[at:at + 8000] + note for at in range(0, len(air), 8000))
    head = b"HTTP/1.0 200 OK\r\nicy-metaint: 8000\r\n"
    with (Radio(lambda request, number: request.stream(body * (number == 0), head=head)) as radio,
          monitoring(service, tmp_path, radio.url, "--title-encoding", "CP1250") as monitor):
        wait_for(lambda: len(radio.requests) > 1)
        assert {row["stream_title"] for row in monitor.stop()} - {None} == {title}
    assert service.attempt("monitor", radio.url, "--title-encoding", "CP0").returncode == 2


def cut_for_dash(folder, name, samples):
    ffmpeg("-f", "f32le", "-ar", RATE, "-i", "-", "-ar", 32000, "-aac_coder", "fast", "-f", "hls",
           "-hls_time", 6.144, "-hls_segment_type", "fmp4", "-hls_fmp4_init_filename", f"{name}-i",
           "-hls_segment_filename", folder / f"{name}-%d", folder / "unused",
           stdin=samples.tobytes())


def period(name, start, offset=0):
    return (f'<Period start="PT{start}S"><AdaptationSet contentType="audio"><SegmentTemplate '
            f'timescale="1000" presentationTimeOffset="{offset}" startNumber="0" '
            f'initialization="{name}-i" media="{name}-$Number$"><SegmentTimeline>'
            '<S t="0" d="6144" r="3"/></SegmentTimeline></SegmentTemplate><Representation/>'
            '</AdaptationSet></Period>')


def test_only_what_lies_within_its_period_aired(studio, tmp_path):
    for name, number in (("x", 1), ("y", 2)):
        cut_for_dash(tmp_path, name, studio.add(name, music(number, 25), "music"))
    (tmp_path / "a.mpd").write_text('<MPD mediaPresentationDuration="PT30S">'
                                    + period("x", 0) + period("y", 13, 4000) + "</MPD>")
    with Radio(from_folder(tmp_path)) as radio:
        log = studio.service.run("monitor", f"{radio.url}/a.mpd", "--start-time", START)
    assert spans(log, START) == about(("x", 0, 13), ("y", 13, 30))
    assert log[1]["offset_seconds"] == pytest.approx(4, abs=1)


def test_a_manifest_names_its_clock_and_its_next_place(service, tmp_path):
    def answer(request, _):
        # By its own clock, an hour ahead of ours, the station began 100 s ago.
        def iso(seconds):
            return datetime.fromtimestamp(began + seconds, timezone.utc).isoformat()
        if request.path == "/time":
            return request.file(iso(3600).encode())
        if not request.path.endswith(".mpd"):
            return request.file(b"" if request.path == "/i" else segment)
        request.file(f'''<MPD type="dynamic" availabilityStartTime="{iso(3500)}"
            timeShiftBufferDepth="PT15S"><Location>moved.mpd</Location><Period start="PT0S">
            <AdaptationSet contentType="audio"><SegmentTemplate duration="6" startNumber="0"
            media="$Number$"/><Representation/></AdaptationSet></Period>
            <UTCTiming schemeIdUri="urn:mpeg:dash:utc:http-iso:2014" value="/time"/>
            </MPD>'''.encode())

    segment, began = mp3(talk(6)), time.time()
    with Radio(answer) as radio, monitoring(service, tmp_path, f"{radio.url}/a.mpd"):
        wait_for(lambda: any(one.path == "/moved.mpd" for one in radio.requests))
    assert [one.path for one in radio.requests][:4] == ["/a.mpd", "/time", "/14", "/15"]


def test_audio_that_moves_to_a_new_pid_is_followed_over_rtp(stocked, tmp_path):
    parts = [encoded(join(*samples), "-c:a", codec, "-ar", 32000, "-b:a", "64k", "-muxrate", "120k",
                     "-mpegts_start_pid", pid, "-tables_version", pid % 2, "-output_ts_offset",
                     offset, "-f", "mpegts")
             for samples, codec, pid, offset in (([talk(5)], "mp2", 256, 0),
                                                 ([music(2, 12)], "aac", 301, 5))]
    port, stream, size = free_port() & ~1, b"".join(parts), 7 * 188
    with (monitoring(stocked, tmp_path, f"rtp://127.0.0.1:{port}?localaddr=127.0.0.1", "--station",
                     "moved") as monitor, socket.socket(type=socket.SOCK_DGRAM) as sender):
        wait_for(lambda: station(stocked, "moved"))
        began = time.time()
        for number, at in enumerate(range(0, len(stream), size)):
            time.sleep(max(0, began + at / 15000 - time.time()))
            header = b"\x80\x21" + number.to_bytes(2, "big") + (6 * at).to_bytes(4, "big") + b"ssrc"
            sender.sendto(header + stream[at:at + size], ("127.0.0.1", port))
        assert station(stocked, "moved")["reconnects"] == 0
        assert [row["track"]["title"] for row in monitor.stop() if row["track"]] == ["two"]
