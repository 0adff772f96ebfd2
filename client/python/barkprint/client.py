"""The calls that programs make."""

import itertools
import os
import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from typing import Any, Literal, TypeVar

from barkprint import native
from barkprint.connection import Connection, Error
from barkprint.sound import Sound, Upload
from barkprint.v1 import barkprint_pb2 as catalog
from barkprint.v1 import monitoring_pb2 as monitoring
from barkprint.v1 import reporting_pb2 as reporting
from barkprint.v1 import resources_pb2 as resources

Response = TypeVar("Response")
Effort = Literal["auto", "fast", "thorough"]
TrackType = Literal["music", "advert", "jingle", "other"]
TotalsBy = Literal["track", "station", "artist", "label", "day", "week", "hour"]

LARGEST_PAGE = 1000


def type_of(name: TrackType | None) -> str:
    return f"TRACK_TYPE_{(name or 'unspecified').upper()}"


def several(values: str | Sequence[str]) -> Sequence[str]:
    return [values] if isinstance(values, str) else values


@dataclass(frozen=True)
class Filter:
    """A part of the play log, as the options of `barkprint report` name it.

    `start` and `end` are times, days or months, as in "2026-03", and the day or the month of `end`
    is included. Without an offset or a `time_zone` they are in each station's zone, or else in UTC.
    """

    start: str | date | datetime = ""
    end: str | date | datetime = ""
    station: str | Sequence[str] = ()
    track: str | Sequence[str] = ()
    type: TrackType | None = None
    fields: Mapping[str, str] = field(default_factory=dict)
    min_seconds: float = 0
    time_zone: str = ""

    def message(self) -> monitoring.ListPlaysRequest:
        start, end = (bound if isinstance(bound, str) else bound.isoformat()
                      for bound in (self.start, self.end))
        period: dict[str, Any] = {"from": start, "to": end, "time_zone": self.time_zone}
        return monitoring.ListPlaysRequest(
            period=period, stations=several(self.station), track_ids=several(self.track),
            track_type=type_of(self.type), min_seconds=self.min_seconds,
            fields=[{"name": name, "value": value} for name, value in self.fields.items()])


class Client:
    """A server, or the nodes of a cluster with commas between them. Any thread may use it.

    What is not given is read from BARKPRINT_SERVER, BARKPRINT_TOKEN, BARKPRINT_ACCOUNT,
    BARKPRINT_TLS, BARKPRINT_TLS_CA and BARKPRINT_INSECURE. Where libbarkprint is installed, only
    fingerprints are sent, unless `send_audio` is set. Results are the API's own messages, and
    failures raise Error.
    """

    def __init__(self, server: str | None = None, *, token: str | None = None,
                 account: str | None = None, tls: bool = False,
                 tls_ca: str | os.PathLike[str] | None = None, insecure: bool = False,
                 send_audio: bool = False, timeout: float | None = None) -> None:
        def setting(name: str, given: str | os.PathLike[str] | None) -> str:
            text = os.environ.get(f"BARKPRINT_{name}", "") if given is None else os.fspath(given)
            return text.strip()

        def flag(name: str) -> bool:
            return setting(name, None).lower() in ("1", "true", "yes", "on")

        self._connection = Connection(
            setting("SERVER", server) or "127.0.0.1:50051", setting("TOKEN", token),
            setting("ACCOUNT", account), tls or flag("TLS"), setting("TLS_CA", tls_ca),
            insecure or flag("INSECURE"), timeout)
        self._library = None if send_audio else native.library()

    def __enter__(self) -> "Client":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._connection.close()

    @property
    def sends_audio(self) -> bool:
        """Whether audio leaves this machine, rather than its fingerprint."""
        return self._library is None

    def identify(self, sound: Sound, *, effort: Effort = "auto", wide: bool = False,
                 strict: bool = False) -> catalog.IdentifyResponse:
        """Says what a sound is. `matches` has the best first, and is empty if it is not known."""
        upload = Upload(sound, self._library, native.WIDE * wide)
        return self._result("Barkprint/Identify", self._search(upload, effort, wide, strict),
                            catalog.IdentifyResponse)

    def identify_live(self, sound: Sound, *, effort: Effort = "auto", wide: bool = False,
                      strict: bool = False) -> catalog.IdentifyResponse:
        """Answers as soon as a match is sure, and reads no further. It always sends the audio."""
        requests = self._search(Upload(sound, None, 0), effort, wide, strict)
        return self._result("Barkprint/IdentifyLive", requests, catalog.IdentifyResponse)

    def scan(self, sound: Sound, *, effort: Effort = "auto", wide: bool = False,
             strict: bool = False) -> list[monitoring.Segment]:
        """Every use of the catalog in a sound of any length, in playing order."""
        upload = Upload(sound, self._library, native.WIDE * wide + native.DESCRIBE)
        parts = self._connection.call("Barkprint/Scan", self._search(upload, effort, wide, strict),
                                      catalog.ScanResponse)
        return [use for part in parts for use in part.uses]

    def ingest(self, sound: Sound, *, id: str = "", type: TrackType | None = None, title: str = "",
               artist: str = "", album: str = "", composer: str = "", label: str = "",
               isrc: str = "", fields: Mapping[str, str] | None = None) -> catalog.IngestResponse:
        """Adds a recording. What is given wins over its tags. Audio that is there is left alone."""
        upload = Upload(sound, self._library, native.CATALOG)
        path = os.fsencode(sound) if isinstance(sound, (str, os.PathLike)) else b""
        first = catalog.IngestRequest(track=resources.Track(
            id=id, type=type_of(type), title=title, artist=artist, album=album, composer=composer,
            label=label, isrc=isrc, fields=fields, source=path.decode(errors="replace")))
        return self._result("Barkprint/Ingest", lambda: itertools.chain(
            [first], (catalog.IngestRequest(audio=audio) for audio in upload.messages())),
            catalog.IngestResponse)

    def tracks(self, search: str = "") -> Iterator[resources.Track]:
        request = catalog.ListTracksRequest(query=search)
        for page in self._pages("Barkprint/ListTracks", request, catalog.ListTracksResponse):
            yield from page.tracks

    def plays(self, only: Filter | None = None) -> Iterator[monitoring.Segment]:
        """By their start."""
        request = (only or Filter()).message()
        request.kind = monitoring.Segment.KIND_PLAY
        for page in self._pages("Monitoring/ListPlays", request, monitoring.ListPlaysResponse):
            yield from page.segments

    def totals(self, by: TotalsBy = "track", only: Filter | None = None) -> list[reporting.Total]:
        """Each has a `key`, `plays` and `seconds`."""
        request = reporting.GetTotalsRequest(plays=(only or Filter()).message(),
                                             by=[f"BY_{by.upper()}"])
        parts = self._connection.call("Reporting/GetTotals", lambda: [request],
                                      reporting.GetTotalsResponse)
        return [total for part in parts for total in part.totals]

    def watch(self, only: Filter | None = None, *, resume_token: str = "",
              firsts: bool = False) -> Iterator[tuple[monitoring.SegmentChange, str]]:
        """The changes to plays from this call on, without end, also across outages.

        Each comes with the `resume_token` to keep once it has been handled. After a restart with
        that, no change is missed, and a few may come again.
        """
        request = monitoring.WatchPlaysRequest(filter=(only or Filter()).message(),
                                               resume_token=resume_token, tell_firsts=firsts)
        request.filter.kind = monitoring.Segment.KIND_PLAY

        def call() -> Iterator[monitoring.WatchPlaysResponse]:
            return self._connection.call("Monitoring/WatchPlays", lambda: [request],
                                         monitoring.WatchPlaysResponse, endless=True)

        def changes(parts: Iterator[monitoring.WatchPlaysResponse],
                    ) -> Iterator[tuple[monitoring.SegmentChange, str]]:
            while True:
                try:
                    for part in parts:
                        for number, change in enumerate(part.changes, 1):
                            last = number == len(part.changes)
                            yield change, part.resume_token if last else request.resume_token
                        request.resume_token = part.resume_token
                except Error as error:
                    if error.code not in ("UNAVAILABLE", "CANCELLED", "RESOURCE_EXHAUSTED"):
                        raise
                time.sleep(1)
                parts = call()

        parts = call()
        return changes(itertools.chain([next(parts)], parts))

    def _result(self, method: str, requests: Callable[[], Iterable[Any]],
                response: type[Response]) -> Response:
        [result] = self._connection.call(method, requests, response)
        return result

    def _pages(self, method: str, request: Any, response: type[Any]) -> Iterator[Any]:
        request.page_size = LARGEST_PAGE
        while True:
            page = self._result(method, lambda: [request], response)
            yield page
            if not page.next_page_token:
                return
            request.page_token = page.next_page_token

    @staticmethod
    def _search(upload: Upload, effort: Effort, wide: bool,
                strict: bool) -> Callable[[], Iterable[catalog.IdentifyRequest]]:
        first = catalog.IdentifyRequest(options=resources.SearchOptions(
            effort=f"EFFORT_{effort.replace('auto', 'unspecified').upper()}", wide=wide,
            strict=strict))
        return lambda: itertools.chain(
            [first], (catalog.IdentifyRequest(audio=audio) for audio in upload.messages()))
