from barkprint.v1 import resources_pb2 as _resources_pb2
from google.protobuf import empty_pb2 as _empty_pb2
from google.protobuf import field_mask_pb2 as _field_mask_pb2
from google.protobuf import timestamp_pb2 as _timestamp_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class AddPlayRequest(_message.Message):
    __slots__ = ["account", "end_time", "reason", "start_time", "station", "track_id"]
    ACCOUNT_FIELD_NUMBER: _ClassVar[int]
    END_TIME_FIELD_NUMBER: _ClassVar[int]
    REASON_FIELD_NUMBER: _ClassVar[int]
    START_TIME_FIELD_NUMBER: _ClassVar[int]
    STATION_FIELD_NUMBER: _ClassVar[int]
    TRACK_ID_FIELD_NUMBER: _ClassVar[int]
    account: str
    end_time: _timestamp_pb2.Timestamp
    reason: str
    start_time: _timestamp_pb2.Timestamp
    station: str
    track_id: str
    def __init__(self, station: _Optional[str] = ..., track_id: _Optional[str] = ..., start_time: _Optional[_Union[_timestamp_pb2.Timestamp, _Mapping]] = ..., end_time: _Optional[_Union[_timestamp_pb2.Timestamp, _Mapping]] = ..., reason: _Optional[str] = ..., account: _Optional[str] = ...) -> None: ...

class CellEvidence(_message.Message):
    __slots__ = ["channels", "quarters", "seconds", "start_time", "states"]
    class State(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
        __slots__ = []
    CHANNELS_FIELD_NUMBER: _ClassVar[int]
    QUARTERS_FIELD_NUMBER: _ClassVar[int]
    SECONDS_FIELD_NUMBER: _ClassVar[int]
    START_TIME_FIELD_NUMBER: _ClassVar[int]
    STATES_FIELD_NUMBER: _ClassVar[int]
    STATE_ABSENT: CellEvidence.State
    STATE_COVERED: CellEvidence.State
    STATE_FOLLOWS: CellEvidence.State
    STATE_UNSPECIFIED: CellEvidence.State
    channels: _containers.RepeatedScalarFieldContainer[int]
    quarters: _containers.RepeatedScalarFieldContainer[int]
    seconds: float
    start_time: _timestamp_pb2.Timestamp
    states: _containers.RepeatedScalarFieldContainer[CellEvidence.State]
    def __init__(self, start_time: _Optional[_Union[_timestamp_pb2.Timestamp, _Mapping]] = ..., seconds: _Optional[float] = ..., quarters: _Optional[_Iterable[int]] = ..., channels: _Optional[_Iterable[int]] = ..., states: _Optional[_Iterable[_Union[CellEvidence.State, str]]] = ...) -> None: ...

class Correction(_message.Message):
    __slots__ = ["action", "after", "before", "displaced", "reason", "time"]
    class Action(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
        __slots__ = []
    ACTION_ADDED: Correction.Action
    ACTION_DELETED: Correction.Action
    ACTION_EDITED: Correction.Action
    ACTION_FIELD_NUMBER: _ClassVar[int]
    ACTION_UNSPECIFIED: Correction.Action
    AFTER_FIELD_NUMBER: _ClassVar[int]
    BEFORE_FIELD_NUMBER: _ClassVar[int]
    DISPLACED_FIELD_NUMBER: _ClassVar[int]
    REASON_FIELD_NUMBER: _ClassVar[int]
    TIME_FIELD_NUMBER: _ClassVar[int]
    action: Correction.Action
    after: Segment
    before: Segment
    displaced: _containers.RepeatedCompositeFieldContainer[Segment]
    reason: str
    time: _timestamp_pb2.Timestamp
    def __init__(self, action: _Optional[_Union[Correction.Action, str]] = ..., time: _Optional[_Union[_timestamp_pb2.Timestamp, _Mapping]] = ..., reason: _Optional[str] = ..., before: _Optional[_Union[Segment, _Mapping]] = ..., after: _Optional[_Union[Segment, _Mapping]] = ..., displaced: _Optional[_Iterable[_Union[Segment, _Mapping]]] = ...) -> None: ...

class CreateStationRequest(_message.Message):
    __slots__ = ["name", "settings"]
    NAME_FIELD_NUMBER: _ClassVar[int]
    SETTINGS_FIELD_NUMBER: _ClassVar[int]
    name: str
    settings: StationSettings
    def __init__(self, name: _Optional[str] = ..., settings: _Optional[_Union[StationSettings, _Mapping]] = ...) -> None: ...

class DeletePlayRequest(_message.Message):
    __slots__ = ["id", "reason"]
    ID_FIELD_NUMBER: _ClassVar[int]
    REASON_FIELD_NUMBER: _ClassVar[int]
    id: str
    reason: str
    def __init__(self, id: _Optional[str] = ..., reason: _Optional[str] = ...) -> None: ...

class DeleteStationRequest(_message.Message):
    __slots__ = ["delete_log", "name"]
    DELETE_LOG_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    delete_log: bool
    name: str
    def __init__(self, name: _Optional[str] = ..., delete_log: bool = ...) -> None: ...

class Evidence(_message.Message):
    __slots__ = ["agreement", "air_frames", "cells", "fingerprint_version", "frames_time", "peaks", "recording_frames", "seconds_per_value", "start_time"]
    AGREEMENT_FIELD_NUMBER: _ClassVar[int]
    AIR_FRAMES_FIELD_NUMBER: _ClassVar[int]
    CELLS_FIELD_NUMBER: _ClassVar[int]
    FINGERPRINT_VERSION_FIELD_NUMBER: _ClassVar[int]
    FRAMES_TIME_FIELD_NUMBER: _ClassVar[int]
    PEAKS_FIELD_NUMBER: _ClassVar[int]
    RECORDING_FRAMES_FIELD_NUMBER: _ClassVar[int]
    SECONDS_PER_VALUE_FIELD_NUMBER: _ClassVar[int]
    START_TIME_FIELD_NUMBER: _ClassVar[int]
    agreement: _containers.RepeatedScalarFieldContainer[int]
    air_frames: _containers.RepeatedScalarFieldContainer[bytes]
    cells: CellEvidence
    fingerprint_version: int
    frames_time: _timestamp_pb2.Timestamp
    peaks: PeakEvidence
    recording_frames: _containers.RepeatedScalarFieldContainer[bytes]
    seconds_per_value: float
    start_time: _timestamp_pb2.Timestamp
    def __init__(self, start_time: _Optional[_Union[_timestamp_pb2.Timestamp, _Mapping]] = ..., seconds_per_value: _Optional[float] = ..., agreement: _Optional[_Iterable[int]] = ..., frames_time: _Optional[_Union[_timestamp_pb2.Timestamp, _Mapping]] = ..., air_frames: _Optional[_Iterable[bytes]] = ..., recording_frames: _Optional[_Iterable[bytes]] = ..., fingerprint_version: _Optional[int] = ..., peaks: _Optional[_Union[PeakEvidence, _Mapping]] = ..., cells: _Optional[_Union[CellEvidence, _Mapping]] = ...) -> None: ...

class FieldValue(_message.Message):
    __slots__ = ["name", "value"]
    NAME_FIELD_NUMBER: _ClassVar[int]
    VALUE_FIELD_NUMBER: _ClassVar[int]
    name: str
    value: str
    def __init__(self, name: _Optional[str] = ..., value: _Optional[str] = ...) -> None: ...

class GetPlayHistoryRequest(_message.Message):
    __slots__ = ["id"]
    ID_FIELD_NUMBER: _ClassVar[int]
    id: str
    def __init__(self, id: _Optional[str] = ...) -> None: ...

class GetPlayRequest(_message.Message):
    __slots__ = ["id"]
    ID_FIELD_NUMBER: _ClassVar[int]
    id: str
    def __init__(self, id: _Optional[str] = ...) -> None: ...

class GetStationRequest(_message.Message):
    __slots__ = ["name"]
    NAME_FIELD_NUMBER: _ClassVar[int]
    name: str
    def __init__(self, name: _Optional[str] = ...) -> None: ...

class LeaseStationsRequest(_message.Message):
    __slots__ = ["leaving", "refused", "worker"]
    LEAVING_FIELD_NUMBER: _ClassVar[int]
    REFUSED_FIELD_NUMBER: _ClassVar[int]
    WORKER_FIELD_NUMBER: _ClassVar[int]
    leaving: bool
    refused: _containers.RepeatedScalarFieldContainer[str]
    worker: str
    def __init__(self, worker: _Optional[str] = ..., refused: _Optional[_Iterable[str]] = ..., leaving: bool = ...) -> None: ...

class LeaseStationsResponse(_message.Message):
    __slots__ = ["stations"]
    STATIONS_FIELD_NUMBER: _ClassVar[int]
    stations: _containers.RepeatedCompositeFieldContainer[Station]
    def __init__(self, stations: _Optional[_Iterable[_Union[Station, _Mapping]]] = ...) -> None: ...

class Link(_message.Message):
    __slots__ = ["problem", "reconnects", "state"]
    class State(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
        __slots__ = []
    PROBLEM_FIELD_NUMBER: _ClassVar[int]
    RECONNECTS_FIELD_NUMBER: _ClassVar[int]
    STATE_CONNECTED: Link.State
    STATE_FIELD_NUMBER: _ClassVar[int]
    STATE_IDLE: Link.State
    STATE_RECONNECTING: Link.State
    STATE_UNSPECIFIED: Link.State
    problem: str
    reconnects: int
    state: Link.State
    def __init__(self, state: _Optional[_Union[Link.State, str]] = ..., reconnects: _Optional[int] = ..., problem: _Optional[str] = ...) -> None: ...

class ListPlaysRequest(_message.Message):
    __slots__ = ["fields", "from_time", "kind", "latest_details", "marks", "min_coverage", "min_seconds", "page_size", "page_token", "period", "reaching_in", "search", "station", "stations", "to_time", "track_id", "track_ids", "track_type"]
    FIELDS_FIELD_NUMBER: _ClassVar[int]
    FROM_TIME_FIELD_NUMBER: _ClassVar[int]
    KIND_FIELD_NUMBER: _ClassVar[int]
    LATEST_DETAILS_FIELD_NUMBER: _ClassVar[int]
    MARKS_FIELD_NUMBER: _ClassVar[int]
    MIN_COVERAGE_FIELD_NUMBER: _ClassVar[int]
    MIN_SECONDS_FIELD_NUMBER: _ClassVar[int]
    PAGE_SIZE_FIELD_NUMBER: _ClassVar[int]
    PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    PERIOD_FIELD_NUMBER: _ClassVar[int]
    REACHING_IN_FIELD_NUMBER: _ClassVar[int]
    SEARCH_FIELD_NUMBER: _ClassVar[int]
    STATIONS_FIELD_NUMBER: _ClassVar[int]
    STATION_FIELD_NUMBER: _ClassVar[int]
    TO_TIME_FIELD_NUMBER: _ClassVar[int]
    TRACK_IDS_FIELD_NUMBER: _ClassVar[int]
    TRACK_ID_FIELD_NUMBER: _ClassVar[int]
    TRACK_TYPE_FIELD_NUMBER: _ClassVar[int]
    fields: _containers.RepeatedCompositeFieldContainer[FieldValue]
    from_time: _timestamp_pb2.Timestamp
    kind: Segment.Kind
    latest_details: bool
    marks: _containers.RepeatedScalarFieldContainer[str]
    min_coverage: float
    min_seconds: float
    page_size: int
    page_token: str
    period: Period
    reaching_in: bool
    search: str
    station: str
    stations: _containers.RepeatedScalarFieldContainer[str]
    to_time: _timestamp_pb2.Timestamp
    track_id: str
    track_ids: _containers.RepeatedScalarFieldContainer[str]
    track_type: _resources_pb2.TrackType
    def __init__(self, page_size: _Optional[int] = ..., page_token: _Optional[str] = ..., station: _Optional[str] = ..., track_id: _Optional[str] = ..., from_time: _Optional[_Union[_timestamp_pb2.Timestamp, _Mapping]] = ..., to_time: _Optional[_Union[_timestamp_pb2.Timestamp, _Mapping]] = ..., kind: _Optional[_Union[Segment.Kind, str]] = ..., track_type: _Optional[_Union[_resources_pb2.TrackType, str]] = ..., latest_details: bool = ..., min_seconds: _Optional[float] = ..., reaching_in: bool = ..., period: _Optional[_Union[Period, _Mapping]] = ..., stations: _Optional[_Iterable[str]] = ..., track_ids: _Optional[_Iterable[str]] = ..., fields: _Optional[_Iterable[_Union[FieldValue, _Mapping]]] = ..., marks: _Optional[_Iterable[str]] = ..., search: _Optional[str] = ..., min_coverage: _Optional[float] = ...) -> None: ...

class ListPlaysResponse(_message.Message):
    __slots__ = ["next_page_token", "segments"]
    NEXT_PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    SEGMENTS_FIELD_NUMBER: _ClassVar[int]
    next_page_token: str
    segments: _containers.RepeatedCompositeFieldContainer[Segment]
    def __init__(self, segments: _Optional[_Iterable[_Union[Segment, _Mapping]]] = ..., next_page_token: _Optional[str] = ...) -> None: ...

class ListStationsRequest(_message.Message):
    __slots__ = ["page_size", "page_token", "playing"]
    PAGE_SIZE_FIELD_NUMBER: _ClassVar[int]
    PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    PLAYING_FIELD_NUMBER: _ClassVar[int]
    page_size: int
    page_token: str
    playing: ListPlaysRequest
    def __init__(self, page_size: _Optional[int] = ..., page_token: _Optional[str] = ..., playing: _Optional[_Union[ListPlaysRequest, _Mapping]] = ...) -> None: ...

class ListStationsResponse(_message.Message):
    __slots__ = ["next_page_token", "stations"]
    NEXT_PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    STATIONS_FIELD_NUMBER: _ClassVar[int]
    next_page_token: str
    stations: _containers.RepeatedCompositeFieldContainer[Station]
    def __init__(self, stations: _Optional[_Iterable[_Union[Station, _Mapping]]] = ..., next_page_token: _Optional[str] = ...) -> None: ...

class LookBackRequest(_message.Message):
    __slots__ = ["from_time", "options", "period", "station", "to_time"]
    FROM_TIME_FIELD_NUMBER: _ClassVar[int]
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    PERIOD_FIELD_NUMBER: _ClassVar[int]
    STATION_FIELD_NUMBER: _ClassVar[int]
    TO_TIME_FIELD_NUMBER: _ClassVar[int]
    from_time: _timestamp_pb2.Timestamp
    options: _resources_pb2.SearchOptions
    period: Period
    station: str
    to_time: _timestamp_pb2.Timestamp
    def __init__(self, station: _Optional[str] = ..., from_time: _Optional[_Union[_timestamp_pb2.Timestamp, _Mapping]] = ..., to_time: _Optional[_Union[_timestamp_pb2.Timestamp, _Mapping]] = ..., options: _Optional[_Union[_resources_pb2.SearchOptions, _Mapping]] = ..., period: _Optional[_Union[Period, _Mapping]] = ...) -> None: ...

class LookBackResponse(_message.Message):
    __slots__ = ["changes", "searched_seconds"]
    CHANGES_FIELD_NUMBER: _ClassVar[int]
    SEARCHED_SECONDS_FIELD_NUMBER: _ClassVar[int]
    changes: _containers.RepeatedCompositeFieldContainer[SegmentChange]
    searched_seconds: int
    def __init__(self, changes: _Optional[_Iterable[_Union[SegmentChange, _Mapping]]] = ..., searched_seconds: _Optional[int] = ...) -> None: ...

class MarkReading(_message.Message):
    __slots__ = ["end_seconds", "id", "start_seconds"]
    END_SECONDS_FIELD_NUMBER: _ClassVar[int]
    ID_FIELD_NUMBER: _ClassVar[int]
    START_SECONDS_FIELD_NUMBER: _ClassVar[int]
    end_seconds: float
    id: str
    start_seconds: float
    def __init__(self, id: _Optional[str] = ..., start_seconds: _Optional[float] = ..., end_seconds: _Optional[float] = ...) -> None: ...

class MonitorRequest(_message.Message):
    __slots__ = ["audio", "describe", "duration_seconds", "link", "live", "marks", "options", "source_id", "start_time", "station", "station_id", "titles", "unheard_until_seconds"]
    AUDIO_FIELD_NUMBER: _ClassVar[int]
    DESCRIBE_FIELD_NUMBER: _ClassVar[int]
    DURATION_SECONDS_FIELD_NUMBER: _ClassVar[int]
    LINK_FIELD_NUMBER: _ClassVar[int]
    LIVE_FIELD_NUMBER: _ClassVar[int]
    MARKS_FIELD_NUMBER: _ClassVar[int]
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    SOURCE_ID_FIELD_NUMBER: _ClassVar[int]
    START_TIME_FIELD_NUMBER: _ClassVar[int]
    STATION_FIELD_NUMBER: _ClassVar[int]
    STATION_ID_FIELD_NUMBER: _ClassVar[int]
    TITLES_FIELD_NUMBER: _ClassVar[int]
    UNHEARD_UNTIL_SECONDS_FIELD_NUMBER: _ClassVar[int]
    audio: _resources_pb2.Audio
    describe: bool
    duration_seconds: float
    link: Link
    live: bool
    marks: _containers.RepeatedCompositeFieldContainer[MarkReading]
    options: _resources_pb2.SearchOptions
    source_id: str
    start_time: _timestamp_pb2.Timestamp
    station: str
    station_id: str
    titles: _containers.RepeatedCompositeFieldContainer[StreamTitle]
    unheard_until_seconds: int
    def __init__(self, station: _Optional[str] = ..., station_id: _Optional[str] = ..., options: _Optional[_Union[_resources_pb2.SearchOptions, _Mapping]] = ..., live: bool = ..., source_id: _Optional[str] = ..., duration_seconds: _Optional[float] = ..., describe: bool = ..., start_time: _Optional[_Union[_timestamp_pb2.Timestamp, _Mapping]] = ..., audio: _Optional[_Union[_resources_pb2.Audio, _Mapping]] = ..., link: _Optional[_Union[Link, _Mapping]] = ..., unheard_until_seconds: _Optional[int] = ..., titles: _Optional[_Iterable[_Union[StreamTitle, _Mapping]]] = ..., marks: _Optional[_Iterable[_Union[MarkReading, _Mapping]]] = ...) -> None: ...

class MonitorResponse(_message.Message):
    __slots__ = ["ended", "settled_seconds", "start_time", "started", "station_id"]
    ENDED_FIELD_NUMBER: _ClassVar[int]
    SETTLED_SECONDS_FIELD_NUMBER: _ClassVar[int]
    STARTED_FIELD_NUMBER: _ClassVar[int]
    START_TIME_FIELD_NUMBER: _ClassVar[int]
    STATION_ID_FIELD_NUMBER: _ClassVar[int]
    ended: _containers.RepeatedCompositeFieldContainer[Segment]
    settled_seconds: int
    start_time: _timestamp_pb2.Timestamp
    started: _containers.RepeatedCompositeFieldContainer[Segment]
    station_id: str
    def __init__(self, start_time: _Optional[_Union[_timestamp_pb2.Timestamp, _Mapping]] = ..., started: _Optional[_Iterable[_Union[Segment, _Mapping]]] = ..., ended: _Optional[_Iterable[_Union[Segment, _Mapping]]] = ..., settled_seconds: _Optional[int] = ..., station_id: _Optional[str] = ...) -> None: ...

class PeakEvidence(_message.Message):
    __slots__ = ["found", "hertz", "seconds", "start_time", "ticks"]
    FOUND_FIELD_NUMBER: _ClassVar[int]
    HERTZ_FIELD_NUMBER: _ClassVar[int]
    SECONDS_FIELD_NUMBER: _ClassVar[int]
    START_TIME_FIELD_NUMBER: _ClassVar[int]
    TICKS_FIELD_NUMBER: _ClassVar[int]
    found: _containers.RepeatedScalarFieldContainer[bool]
    hertz: _containers.RepeatedScalarFieldContainer[int]
    seconds: float
    start_time: _timestamp_pb2.Timestamp
    ticks: _containers.RepeatedScalarFieldContainer[int]
    def __init__(self, start_time: _Optional[_Union[_timestamp_pb2.Timestamp, _Mapping]] = ..., seconds: _Optional[float] = ..., ticks: _Optional[_Iterable[int]] = ..., hertz: _Optional[_Iterable[int]] = ..., found: _Optional[_Iterable[bool]] = ...) -> None: ...

class Period(_message.Message):
    __slots__ = ["default_time_zone", "time_zone", "to"]
    DEFAULT_TIME_ZONE_FIELD_NUMBER: _ClassVar[int]
    FROM_FIELD_NUMBER: _ClassVar[int]
    TIME_ZONE_FIELD_NUMBER: _ClassVar[int]
    TO_FIELD_NUMBER: _ClassVar[int]
    default_time_zone: str
    time_zone: str
    to: str
    def __init__(self, to: _Optional[str] = ..., time_zone: _Optional[str] = ..., default_time_zone: _Optional[str] = ..., **kwargs) -> None: ...

class PlayHistory(_message.Message):
    __slots__ = ["corrections"]
    CORRECTIONS_FIELD_NUMBER: _ClassVar[int]
    corrections: _containers.RepeatedCompositeFieldContainer[Correction]
    def __init__(self, corrections: _Optional[_Iterable[_Union[Correction, _Mapping]]] = ...) -> None: ...

class PrunePlaysRequest(_message.Message):
    __slots__ = ["before"]
    BEFORE_FIELD_NUMBER: _ClassVar[int]
    before: Period
    def __init__(self, before: _Optional[_Union[Period, _Mapping]] = ...) -> None: ...

class PrunePlaysResponse(_message.Message):
    __slots__ = ["plays", "segments"]
    PLAYS_FIELD_NUMBER: _ClassVar[int]
    SEGMENTS_FIELD_NUMBER: _ClassVar[int]
    plays: int
    segments: int
    def __init__(self, segments: _Optional[int] = ..., plays: _Optional[int] = ...) -> None: ...

class RenameStationRequest(_message.Message):
    __slots__ = ["name", "new_name"]
    NAME_FIELD_NUMBER: _ClassVar[int]
    NEW_NAME_FIELD_NUMBER: _ClassVar[int]
    name: str
    new_name: str
    def __init__(self, name: _Optional[str] = ..., new_name: _Optional[str] = ...) -> None: ...

class Segment(_message.Message):
    __slots__ = ["background", "confidence", "copies", "corrected", "coverage", "differs", "end_seconds", "end_time", "evidence", "hidden_revisions", "id", "kind", "log_micros", "marks", "offset_seconds", "pitch_semitones", "rate", "revision", "start_seconds", "start_time", "station", "station_id", "stream_title", "time_zone", "track", "tracks"]
    class Kind(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
        __slots__ = []
    BACKGROUND_FIELD_NUMBER: _ClassVar[int]
    CONFIDENCE_FIELD_NUMBER: _ClassVar[int]
    COPIES_FIELD_NUMBER: _ClassVar[int]
    CORRECTED_FIELD_NUMBER: _ClassVar[int]
    COVERAGE_FIELD_NUMBER: _ClassVar[int]
    DIFFERS_FIELD_NUMBER: _ClassVar[int]
    END_SECONDS_FIELD_NUMBER: _ClassVar[int]
    END_TIME_FIELD_NUMBER: _ClassVar[int]
    EVIDENCE_FIELD_NUMBER: _ClassVar[int]
    HIDDEN_REVISIONS_FIELD_NUMBER: _ClassVar[int]
    ID_FIELD_NUMBER: _ClassVar[int]
    KIND_FIELD_NUMBER: _ClassVar[int]
    KIND_GAP: Segment.Kind
    KIND_NOISE: Segment.Kind
    KIND_PLAY: Segment.Kind
    KIND_SILENCE: Segment.Kind
    KIND_SPEECH: Segment.Kind
    KIND_UNIDENTIFIED: Segment.Kind
    KIND_UNKNOWN_MUSIC: Segment.Kind
    KIND_UNSPECIFIED: Segment.Kind
    LOG_MICROS_FIELD_NUMBER: _ClassVar[int]
    MARKS_FIELD_NUMBER: _ClassVar[int]
    OFFSET_SECONDS_FIELD_NUMBER: _ClassVar[int]
    PITCH_SEMITONES_FIELD_NUMBER: _ClassVar[int]
    RATE_FIELD_NUMBER: _ClassVar[int]
    REVISION_FIELD_NUMBER: _ClassVar[int]
    START_SECONDS_FIELD_NUMBER: _ClassVar[int]
    START_TIME_FIELD_NUMBER: _ClassVar[int]
    STATION_FIELD_NUMBER: _ClassVar[int]
    STATION_ID_FIELD_NUMBER: _ClassVar[int]
    STREAM_TITLE_FIELD_NUMBER: _ClassVar[int]
    TIME_ZONE_FIELD_NUMBER: _ClassVar[int]
    TRACKS_FIELD_NUMBER: _ClassVar[int]
    TRACK_FIELD_NUMBER: _ClassVar[int]
    background: bool
    confidence: float
    copies: _containers.RepeatedScalarFieldContainer[str]
    corrected: bool
    coverage: float
    differs: _containers.RepeatedCompositeFieldContainer[Stretch]
    end_seconds: float
    end_time: _timestamp_pb2.Timestamp
    evidence: Evidence
    hidden_revisions: int
    id: str
    kind: Segment.Kind
    log_micros: int
    marks: _containers.RepeatedScalarFieldContainer[str]
    offset_seconds: float
    pitch_semitones: int
    rate: float
    revision: int
    start_seconds: float
    start_time: _timestamp_pb2.Timestamp
    station: str
    station_id: str
    stream_title: str
    time_zone: str
    track: _resources_pb2.Track
    tracks: _containers.RepeatedCompositeFieldContainer[_resources_pb2.Track]
    def __init__(self, id: _Optional[str] = ..., revision: _Optional[int] = ..., station: _Optional[str] = ..., station_id: _Optional[str] = ..., time_zone: _Optional[str] = ..., kind: _Optional[_Union[Segment.Kind, str]] = ..., start_time: _Optional[_Union[_timestamp_pb2.Timestamp, _Mapping]] = ..., end_time: _Optional[_Union[_timestamp_pb2.Timestamp, _Mapping]] = ..., start_seconds: _Optional[float] = ..., end_seconds: _Optional[float] = ..., corrected: bool = ..., stream_title: _Optional[str] = ..., track: _Optional[_Union[_resources_pb2.Track, _Mapping]] = ..., tracks: _Optional[_Iterable[_Union[_resources_pb2.Track, _Mapping]]] = ..., offset_seconds: _Optional[float] = ..., rate: _Optional[float] = ..., coverage: _Optional[float] = ..., confidence: _Optional[float] = ..., evidence: _Optional[_Union[Evidence, _Mapping]] = ..., background: bool = ..., differs: _Optional[_Iterable[_Union[Stretch, _Mapping]]] = ..., marks: _Optional[_Iterable[str]] = ..., copies: _Optional[_Iterable[str]] = ..., pitch_semitones: _Optional[int] = ..., log_micros: _Optional[int] = ..., hidden_revisions: _Optional[int] = ...) -> None: ...

class SegmentChange(_message.Message):
    __slots__ = ["before", "first_on_station", "segment", "type"]
    class Type(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
        __slots__ = []
    BEFORE_FIELD_NUMBER: _ClassVar[int]
    FIRST_ON_STATION_FIELD_NUMBER: _ClassVar[int]
    SEGMENT_FIELD_NUMBER: _ClassVar[int]
    TYPE_ADDED: SegmentChange.Type
    TYPE_FIELD_NUMBER: _ClassVar[int]
    TYPE_REPLACED: SegmentChange.Type
    TYPE_RETRACTED: SegmentChange.Type
    TYPE_UNSPECIFIED: SegmentChange.Type
    before: Segment
    first_on_station: bool
    segment: Segment
    type: SegmentChange.Type
    def __init__(self, type: _Optional[_Union[SegmentChange.Type, str]] = ..., segment: _Optional[_Union[Segment, _Mapping]] = ..., before: _Optional[_Union[Segment, _Mapping]] = ..., first_on_station: bool = ...) -> None: ...

class SegmentOutline(_message.Message):
    __slots__ = ["coverage", "kind", "length_micros", "marks", "start_micros", "station", "track_number"]
    COVERAGE_FIELD_NUMBER: _ClassVar[int]
    KIND_FIELD_NUMBER: _ClassVar[int]
    LENGTH_MICROS_FIELD_NUMBER: _ClassVar[int]
    MARKS_FIELD_NUMBER: _ClassVar[int]
    START_MICROS_FIELD_NUMBER: _ClassVar[int]
    STATION_FIELD_NUMBER: _ClassVar[int]
    TRACK_NUMBER_FIELD_NUMBER: _ClassVar[int]
    coverage: float
    kind: Segment.Kind
    length_micros: int
    marks: _containers.RepeatedScalarFieldContainer[str]
    start_micros: int
    station: str
    track_number: int
    def __init__(self, station: _Optional[str] = ..., kind: _Optional[_Union[Segment.Kind, str]] = ..., start_micros: _Optional[int] = ..., length_micros: _Optional[int] = ..., track_number: _Optional[int] = ..., coverage: _Optional[float] = ..., marks: _Optional[_Iterable[str]] = ...) -> None: ...

class Station(_message.Message):
    __slots__ = ["former_name", "heard_since", "heard_until", "id", "link", "logged_until", "name", "now_playing", "settings", "silent_seconds", "time_zone", "worker"]
    FORMER_NAME_FIELD_NUMBER: _ClassVar[int]
    HEARD_SINCE_FIELD_NUMBER: _ClassVar[int]
    HEARD_UNTIL_FIELD_NUMBER: _ClassVar[int]
    ID_FIELD_NUMBER: _ClassVar[int]
    LINK_FIELD_NUMBER: _ClassVar[int]
    LOGGED_UNTIL_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    NOW_PLAYING_FIELD_NUMBER: _ClassVar[int]
    SETTINGS_FIELD_NUMBER: _ClassVar[int]
    SILENT_SECONDS_FIELD_NUMBER: _ClassVar[int]
    TIME_ZONE_FIELD_NUMBER: _ClassVar[int]
    WORKER_FIELD_NUMBER: _ClassVar[int]
    former_name: str
    heard_since: _timestamp_pb2.Timestamp
    heard_until: _timestamp_pb2.Timestamp
    id: str
    link: Link
    logged_until: _timestamp_pb2.Timestamp
    name: str
    now_playing: Segment
    settings: StationSettings
    silent_seconds: float
    time_zone: str
    worker: str
    def __init__(self, name: _Optional[str] = ..., link: _Optional[_Union[Link, _Mapping]] = ..., now_playing: _Optional[_Union[Segment, _Mapping]] = ..., heard_until: _Optional[_Union[_timestamp_pb2.Timestamp, _Mapping]] = ..., logged_until: _Optional[_Union[_timestamp_pb2.Timestamp, _Mapping]] = ..., silent_seconds: _Optional[float] = ..., heard_since: _Optional[_Union[_timestamp_pb2.Timestamp, _Mapping]] = ..., settings: _Optional[_Union[StationSettings, _Mapping]] = ..., worker: _Optional[str] = ..., former_name: _Optional[str] = ..., id: _Optional[str] = ..., time_zone: _Optional[str] = ...) -> None: ...

class StationSettings(_message.Message):
    __slots__ = ["fields", "options", "paused", "time_zone", "urls"]
    class FieldsEntry(_message.Message):
        __slots__ = ["key", "value"]
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: str
        def __init__(self, key: _Optional[str] = ..., value: _Optional[str] = ...) -> None: ...
    FIELDS_FIELD_NUMBER: _ClassVar[int]
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    PAUSED_FIELD_NUMBER: _ClassVar[int]
    TIME_ZONE_FIELD_NUMBER: _ClassVar[int]
    URLS_FIELD_NUMBER: _ClassVar[int]
    fields: _containers.ScalarMap[str, str]
    options: StreamOptions
    paused: bool
    time_zone: str
    urls: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, urls: _Optional[_Iterable[str]] = ..., time_zone: _Optional[str] = ..., options: _Optional[_Union[StreamOptions, _Mapping]] = ..., fields: _Optional[_Mapping[str, str]] = ..., paused: bool = ...) -> None: ...

class StreamOptions(_message.Message):
    __slots__ = ["header_origins", "headers", "language", "program_date_time", "programme", "title_encoding", "user_agent", "wide"]
    HEADERS_FIELD_NUMBER: _ClassVar[int]
    HEADER_ORIGINS_FIELD_NUMBER: _ClassVar[int]
    LANGUAGE_FIELD_NUMBER: _ClassVar[int]
    PROGRAMME_FIELD_NUMBER: _ClassVar[int]
    PROGRAM_DATE_TIME_FIELD_NUMBER: _ClassVar[int]
    TITLE_ENCODING_FIELD_NUMBER: _ClassVar[int]
    USER_AGENT_FIELD_NUMBER: _ClassVar[int]
    WIDE_FIELD_NUMBER: _ClassVar[int]
    header_origins: _containers.RepeatedScalarFieldContainer[str]
    headers: _containers.RepeatedScalarFieldContainer[str]
    language: str
    program_date_time: bool
    programme: int
    title_encoding: str
    user_agent: str
    wide: bool
    def __init__(self, user_agent: _Optional[str] = ..., headers: _Optional[_Iterable[str]] = ..., programme: _Optional[int] = ..., language: _Optional[str] = ..., program_date_time: bool = ..., title_encoding: _Optional[str] = ..., header_origins: _Optional[_Iterable[str]] = ..., wide: bool = ...) -> None: ...

class StreamTitle(_message.Message):
    __slots__ = ["start_seconds", "text"]
    START_SECONDS_FIELD_NUMBER: _ClassVar[int]
    TEXT_FIELD_NUMBER: _ClassVar[int]
    start_seconds: float
    text: str
    def __init__(self, start_seconds: _Optional[float] = ..., text: _Optional[str] = ...) -> None: ...

class Stretch(_message.Message):
    __slots__ = ["end_seconds", "start_seconds"]
    END_SECONDS_FIELD_NUMBER: _ClassVar[int]
    START_SECONDS_FIELD_NUMBER: _ClassVar[int]
    end_seconds: float
    start_seconds: float
    def __init__(self, start_seconds: _Optional[float] = ..., end_seconds: _Optional[float] = ...) -> None: ...

class SurveyPlaysResponse(_message.Message):
    __slots__ = ["segments", "tracks"]
    SEGMENTS_FIELD_NUMBER: _ClassVar[int]
    TRACKS_FIELD_NUMBER: _ClassVar[int]
    segments: _containers.RepeatedCompositeFieldContainer[SegmentOutline]
    tracks: _containers.RepeatedCompositeFieldContainer[_resources_pb2.Track]
    def __init__(self, tracks: _Optional[_Iterable[_Union[_resources_pb2.Track, _Mapping]]] = ..., segments: _Optional[_Iterable[_Union[SegmentOutline, _Mapping]]] = ...) -> None: ...

class UpdatePlayRequest(_message.Message):
    __slots__ = ["account", "end_time", "id", "reason", "start_time", "track_id"]
    ACCOUNT_FIELD_NUMBER: _ClassVar[int]
    END_TIME_FIELD_NUMBER: _ClassVar[int]
    ID_FIELD_NUMBER: _ClassVar[int]
    REASON_FIELD_NUMBER: _ClassVar[int]
    START_TIME_FIELD_NUMBER: _ClassVar[int]
    TRACK_ID_FIELD_NUMBER: _ClassVar[int]
    account: str
    end_time: _timestamp_pb2.Timestamp
    id: str
    reason: str
    start_time: _timestamp_pb2.Timestamp
    track_id: str
    def __init__(self, id: _Optional[str] = ..., track_id: _Optional[str] = ..., start_time: _Optional[_Union[_timestamp_pb2.Timestamp, _Mapping]] = ..., end_time: _Optional[_Union[_timestamp_pb2.Timestamp, _Mapping]] = ..., reason: _Optional[str] = ..., account: _Optional[str] = ...) -> None: ...

class UpdateStationRequest(_message.Message):
    __slots__ = ["name", "new_name", "settings", "update_mask"]
    NAME_FIELD_NUMBER: _ClassVar[int]
    NEW_NAME_FIELD_NUMBER: _ClassVar[int]
    SETTINGS_FIELD_NUMBER: _ClassVar[int]
    UPDATE_MASK_FIELD_NUMBER: _ClassVar[int]
    name: str
    new_name: str
    settings: StationSettings
    update_mask: _field_mask_pb2.FieldMask
    def __init__(self, name: _Optional[str] = ..., settings: _Optional[_Union[StationSettings, _Mapping]] = ..., update_mask: _Optional[_Union[_field_mask_pb2.FieldMask, _Mapping]] = ..., new_name: _Optional[str] = ...) -> None: ...

class WatchPlaysRequest(_message.Message):
    __slots__ = ["filter", "resume_token", "station", "tell_firsts"]
    FILTER_FIELD_NUMBER: _ClassVar[int]
    RESUME_TOKEN_FIELD_NUMBER: _ClassVar[int]
    STATION_FIELD_NUMBER: _ClassVar[int]
    TELL_FIRSTS_FIELD_NUMBER: _ClassVar[int]
    filter: ListPlaysRequest
    resume_token: str
    station: str
    tell_firsts: bool
    def __init__(self, station: _Optional[str] = ..., resume_token: _Optional[str] = ..., filter: _Optional[_Union[ListPlaysRequest, _Mapping]] = ..., tell_firsts: bool = ...) -> None: ...

class WatchPlaysResponse(_message.Message):
    __slots__ = ["changes", "resume_token"]
    CHANGES_FIELD_NUMBER: _ClassVar[int]
    RESUME_TOKEN_FIELD_NUMBER: _ClassVar[int]
    changes: _containers.RepeatedCompositeFieldContainer[SegmentChange]
    resume_token: str
    def __init__(self, changes: _Optional[_Iterable[_Union[SegmentChange, _Mapping]]] = ..., resume_token: _Optional[str] = ...) -> None: ...
