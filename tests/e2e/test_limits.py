"""Callers that ask too much, go quiet or do not read."""

import json
import queue
import resource
import signal
import socket
import subprocess
import threading
from contextlib import ExitStack, suppress
from types import SimpleNamespace

import grpc
import numpy as np
import pytest

from air import expected, plays
from media import cut, song
from service import Service, wait_for


@pytest.fixture
def serve(stubs, tmp_path):
    from barkprint.v1 import barkprint_pb2, barkprint_pb2_grpc, monitoring_pb2, monitoring_pb2_grpc
    with ExitStack() as stack:
        def start(*flags):
            service = stack.enter_context(Service(tmp_path / "service", *flags))
            channel = stack.enter_context(grpc.insecure_channel(service.address))
            return SimpleNamespace(service=service, channel=channel, pb=barkprint_pb2,
                                   air=monitoring_pb2,
                                   catalog=barkprint_pb2_grpc.BarkprintStub(channel),
                                   monitoring=monitoring_pb2_grpc.MonitoringStub(channel))
        yield start


def pcm(seconds, rate=8000, channels=1):
    noise = np.random.default_rng(1).integers(-9000, 9000, seconds * rate * channels, np.int16)
    return {"pcm": {"sample_rate": rate, "channels": channels, "encoding": "ENCODING_S16LE",
                    "data": noise.tobytes()}}


def exhausted(call, *arguments):
    with pytest.raises(grpc.RpcError) as error:
        call(*arguments)
    assert error.value.code() == grpc.StatusCode.RESOURCE_EXHAUSTED
    return error.value.details()


def status_of(responses):
    with suppress(grpc.RpcError):
        list(responses)
    return responses.code().name


def bearer(token):
    return [("authorization", f"Bearer {token}")] if token else []


def held_open(method, *requests, token=None):
    """A streaming call that has sent these, and ends when None is put in its queue."""
    more = queue.Queue()
    for request in requests:
        more.put(request)
    return method.future(iter(more.get, None), metadata=bearer(token)), more


def test_each_limit_names_its_flag(serve, tmp_path):
    api = serve("--max-sample-rate", 48000, "--max-channels", 2, "--max-message-mib", 1,
                "--max-upload-mib", 1, "--max-detail-bytes", 500)

    def identify(*parts):
        return exhausted(api.catalog.Identify,
                         iter([api.pb.IdentifyRequest(audio=part) for part in parts]))
    assert "--max-sample-rate" in identify(pcm(1, rate=96000))
    assert "--max-channels" in identify(pcm(3, channels=3))
    for flag, option in (("--max-sample-rate", ("-ar", 96000)), ("--max-channels", ("-ac", 6))):
        encoded = cut(tmp_path / f"{flag[2:]}.ogg", 2, 20, 3, *option).read_bytes()
        assert flag in identify({"encoded": encoded})
    assert "larger than max" in identify(pcm(70))
    assert "--max-upload-mib" in identify(*[{"encoded": bytes(600_000)}] * 2)
    assert "--max-detail-bytes" in exhausted(api.catalog.Ingest, iter([
        api.pb.IngestRequest(track={"title": "x" * 600}, audio=pcm(3))]))


def test_page_size(serve, recordings):
    api = serve("--max-page-size", 2)
    api.service.run("ingest", recordings)
    for size in (0, 50):
        assert len(api.catalog.ListTracks(api.pb.ListTracksRequest(page_size=size)).tracks) == 2
    assert len(api.service.run("tracks", "list")) == 3


@pytest.mark.parametrize("flag, value", [("--max-open-calls", 5), ("--max-call-mib", 8)])
def test_overload_is_refused_and_passes(serve, flag, value):
    api = serve(flag, value)
    request = api.pb.IdentifyRequest(audio=pcm(3))
    calls = [held_open(api.catalog.Identify, request) for _ in range(20)]
    refused = wait_for(lambda: [call for call, _ in calls if call.done()])
    assert flag in exhausted(refused[0].result)
    for _, more in calls:
        more.put(None)
    assert any(call.exception() is None for call, _ in calls)
    wait_for(lambda: api.service.metrics()["barkprint_open_calls"] == 0)
    assert api.catalog.IdentifyClip(request).duration_seconds == 3


def test_waiting_uploads_are_bounded_together(serve, tmp_path):
    api = serve("--max-spool-mib", 1)
    wav = cut(tmp_path / "clip.wav", 2, 20, 8, "-ac", 1, "-ar", 44100).read_bytes()
    assert 1 << 19 < len(wav) < 1 << 20
    request = api.pb.IdentifyRequest(audio={"encoded": wav})
    calls = [held_open(api.catalog.Identify, request) for _ in range(2)]
    [refused] = wait_for(lambda: [call for call, _ in calls if call.done()])
    assert "--max-spool-mib" in exhausted(refused.result)
    for _, more in calls:
        more.put(None)
    assert [call.result().duration_seconds for call, _ in calls if call is not refused] == [8]
    assert api.catalog.IdentifyClip(request).duration_seconds == 8


def test_a_quiet_caller_is_cut_off_but_not_a_watcher(serve):
    api = serve("--max-idle-seconds", 1)
    watch = api.monitoring.WatchPlays(api.air.WatchPlaysRequest())
    next(watch)
    call, more = held_open(api.catalog.Ingest, api.pb.IngestRequest(audio=pcm(3)))
    assert "--max-idle-seconds" in exhausted(call.result)
    more.put(None)
    assert api.service.run("tracks", "list") == []
    list(api.monitoring.Monitor(iter([api.air.MonitorRequest(station="fm", audio=pcm(5))])))
    assert next(watch).changes


def test_a_caller_that_does_not_read_holds_up_only_itself(serve, recordings, air_file):
    from barkprint.v1 import admin_pb2, admin_pb2_grpc
    api = serve("--max-idle-seconds", 5)
    api.service.run("ingest", recordings)
    (api.service.folder / "data/index").write_bytes(bytes(50 << 20))  # More than buffers hold.
    backups = [admin_pb2_grpc.AdministrationStub(api.channel).Backup(admin_pb2.BackupRequest())
               for _ in range(8)]
    for backup in backups:
        next(backup)
    assert plays(api.service.run("monitor", air_file)) == expected()
    wait_for(lambda: api.service.metrics().get(
        'barkprint_request_seconds_count{method="Backup"}') == len(backups))
    assert not any((api.service.folder / "data/checkpoints").iterdir())


def test_uploaded_bytes_open_nothing(serve):
    api = serve()
    with socket.create_server(("127.0.0.1", 0)) as listener:
        url = f"http://127.0.0.1:{listener.getsockname()[1]}/a.mp3"
        for target in (url, song(2), f"file:{song(2)}"):
            for text in (f"#EXTM3U\n#EXT-X-TARGETDURATION:9\n#EXTINF:9,\n{target}\n"
                         "#EXT-X-ENDLIST\n",
                         f"ffconcat version 1.0\nfile '{target}'\n"):
                audio = {"encoded": text.encode()}
                clip = api.catalog.IdentifyClip.future(api.pb.IdentifyRequest(audio=audio))
                air = api.monitoring.Monitor(iter([api.air.MonitorRequest(station="fm",
                                                                          audio=audio)]))
                assert {clip.code().name, status_of(air)} == {"INVALID_ARGUMENT"}
        listener.setblocking(False)
        with pytest.raises(BlockingIOError):
            listener.accept()


def test_every_method_needs_a_token_and_has_a_role(serve, stubs, tmp_path):
    (tmp_path / "tokens").write_text("read reader\nadmin boss\n")
    api = serve("--tokens", tmp_path / "tokens")
    modules = [getattr(__import__("barkprint.v1", fromlist=[path.stem]), path.stem)
               for path in (stubs / "barkprint/v1").glob("*_pb2.py")]
    methods = [f"/{service.full_name}/{method.name}" for module in modules
               for service in module.DESCRIPTOR.services_by_name.values()
               for method in service.methods]

    def status(method, token):
        return status_of(api.channel.stream_stream(method)(iter([]), metadata=bearer(token)))
    assert {status(method, "wrong") for method in methods} == {"UNAUTHENTICATED"}
    assert {status(method, "boss") for method in methods} == {"INVALID_ARGUMENT"}
    closed = {method.rsplit("/", 1)[1] for method in methods
              if status(method, "reader") == "PERMISSION_DENIED"}
    assert closed >= {"Ingest", "UpdateTrack", "DeleteTrack", "Monitor", "LookBack", "DeletePlay",
                      "Backup", "ExportTrack", "NameRepeat"}
    assert api.service.run("health")[0]["state"] == "ready"


def test_a_revoked_token_loses_its_open_calls(serve, tmp_path):
    tokens = tmp_path / "tokens"
    tokens.write_text("read removed\nadmin lowered\nadmin kept\n")
    api = serve("--tokens", tokens)

    def ingest(token):
        return held_open(api.catalog.Ingest,
                         api.pb.IngestRequest(track={"id": token}, audio=pcm(3)), token=token)
    watches = {token: api.monitoring.WatchPlays(api.air.WatchPlaysRequest(), metadata=bearer(token))
               for token in ("removed", "lowered")}
    (lowered, more_lowered), (kept, more_kept) = ingest("lowered"), ingest("kept")
    wait_for(lambda: api.service.metrics()["barkprint_open_calls"] == 4)
    tokens.write_text("read lowered\nadmin kept\n")
    api.service.process.send_signal(signal.SIGHUP)
    assert status_of(watches["removed"]) == "CANCELLED"
    assert lowered.code().name == "CANCELLED"
    more_lowered.put(None)
    more_kept.put(None)
    assert kept.result().track.id == "kept"
    assert watches["lowered"].is_active()
    listed = api.service.run("tracks", "list", BARKPRINT_TOKEN="kept")
    assert [track["id"] for track in listed] == ["kept"]


def test_a_stop_lets_open_calls_finish(serve):
    api = serve("--log-format", "json")
    call, more = held_open(api.catalog.Ingest,
                           api.pb.IngestRequest(track={"id": 'a "b" \\'}, audio=pcm(3)))
    wait_for(lambda: api.service.metrics()["barkprint_open_calls"] == 1)
    api.service.process.terminate()
    wait_for(lambda: "stopping" in api.service.log.read_text())
    threading.Timer(1, more.put, [None]).start()
    assert call.result().track.id == 'a "b" \\'
    assert api.service.process.wait(timeout=30) == 0
    lines = [json.loads(line) for line in api.service.log.read_text().splitlines()]
    assert any(line["level"] == "info" and 'a "b" \\' in line["message"] for line in lines)


def test_a_new_certificate_is_read_on_sighup(tmp_path, certificate):
    cert, key = tmp_path / "cert.pem", tmp_path / "key.pem"
    cert.write_bytes(certificate[0].read_bytes())
    key.write_bytes(certificate[1].read_bytes())
    with Service(tmp_path, "--tls-cert", cert, "--tls-key", key) as service:
        subprocess.run(["openssl", "req", "-x509", "-newkey", "rsa:2048", "-nodes", "-subj",
                        "/CN=new", "-addext", "subjectAltName=IP:127.0.0.1", "-out", cert,
                        "-keyout", tmp_path / "new.pem"], check=True, capture_output=True)
        service.process.send_signal(signal.SIGHUP)
        wait_for(lambda: "is not the key of" in service.log.read_text())
        service.run("health", "--tls-ca", certificate[0])

        (tmp_path / "new.pem").replace(key)
        service.process.send_signal(signal.SIGHUP)
        wait_for(lambda: "certificate again" in service.log.read_text())
        service.run("health", "--tls-ca", cert)
        assert "cannot trust" in service.attempt("health", "--tls-ca", certificate[0]).stderr


def connect(service, count, stack):
    host, port = service.address.split(":")
    for _ in range(count):
        stack.enter_context(socket.create_connection((host, int(port))))


def test_a_low_soft_limit_on_open_files_is_raised(tmp_path):
    limits = resource.getrlimit(resource.RLIMIT_NOFILE)
    service = Service(tmp_path)
    with ExitStack() as stack:
        stack.callback(resource.setrlimit, resource.RLIMIT_NOFILE, limits)
        resource.setrlimit(resource.RLIMIT_NOFILE, (1024, limits[1]))
        stack.enter_context(service)
        resource.setrlimit(resource.RLIMIT_NOFILE, (limits[1], limits[1]))
        connect(service, 1100, stack)
        assert service.run("tracks", "list") == [] and service.metrics()


def test_a_server_that_can_accept_no_more_exits(tmp_path):
    service = Service(tmp_path, "--drain-seconds", 1)
    service.start()
    with ExitStack() as stack:
        stack.callback(service.kill)
        resource.prlimit(service.process.pid, resource.RLIMIT_NOFILE, (64, 64))
        with ExitStack() as connections:
            connect(service, 80, connections)
            wait_for(lambda: "Too many open files" in service.log.read_text())
        assert service.process.wait(timeout=30) == 1
    assert "limit on open files" in service.log.read_text()
