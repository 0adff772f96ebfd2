from barkprint.v1 import monitoring_pb2 as _monitoring_pb2
from barkprint.v1 import resources_pb2 as _resources_pb2
from google.protobuf import empty_pb2 as _empty_pb2
from google.protobuf import field_mask_pb2 as _field_mask_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class DeleteTrackRequest(_message.Message):
    __slots__ = ["id"]
    ID_FIELD_NUMBER: _ClassVar[int]
    id: str
    def __init__(self, id: _Optional[str] = ...) -> None: ...

class Duplicates(_message.Message):
    __slots__ = ["shared_seconds", "tracks"]
    SHARED_SECONDS_FIELD_NUMBER: _ClassVar[int]
    TRACKS_FIELD_NUMBER: _ClassVar[int]
    shared_seconds: float
    tracks: _containers.RepeatedCompositeFieldContainer[_resources_pb2.Track]
    def __init__(self, tracks: _Optional[_Iterable[_Union[_resources_pb2.Track, _Mapping]]] = ..., shared_seconds: _Optional[float] = ...) -> None: ...

class FindDuplicatesRequest(_message.Message):
    __slots__ = ["only_recordings"]
    ONLY_RECORDINGS_FIELD_NUMBER: _ClassVar[int]
    only_recordings: bool
    def __init__(self, only_recordings: bool = ...) -> None: ...

class FindDuplicatesResponse(_message.Message):
    __slots__ = ["duplicates", "searched", "total"]
    DUPLICATES_FIELD_NUMBER: _ClassVar[int]
    SEARCHED_FIELD_NUMBER: _ClassVar[int]
    TOTAL_FIELD_NUMBER: _ClassVar[int]
    duplicates: _containers.RepeatedCompositeFieldContainer[Duplicates]
    searched: int
    total: int
    def __init__(self, duplicates: _Optional[_Iterable[_Union[Duplicates, _Mapping]]] = ..., searched: _Optional[int] = ..., total: _Optional[int] = ...) -> None: ...

class GetServerInfoRequest(_message.Message):
    __slots__ = []
    def __init__(self) -> None: ...

class GetTrackRequest(_message.Message):
    __slots__ = ["id", "latest"]
    ID_FIELD_NUMBER: _ClassVar[int]
    LATEST_FIELD_NUMBER: _ClassVar[int]
    id: str
    latest: bool
    def __init__(self, id: _Optional[str] = ..., latest: bool = ...) -> None: ...

class IdentifyRequest(_message.Message):
    __slots__ = ["audio", "glimpse_start_seconds", "options"]
    AUDIO_FIELD_NUMBER: _ClassVar[int]
    GLIMPSE_START_SECONDS_FIELD_NUMBER: _ClassVar[int]
    OPTIONS_FIELD_NUMBER: _ClassVar[int]
    audio: _resources_pb2.Audio
    glimpse_start_seconds: float
    options: _resources_pb2.SearchOptions
    def __init__(self, options: _Optional[_Union[_resources_pb2.SearchOptions, _Mapping]] = ..., audio: _Optional[_Union[_resources_pb2.Audio, _Mapping]] = ..., glimpse_start_seconds: _Optional[float] = ...) -> None: ...

class IdentifyResponse(_message.Message):
    __slots__ = ["closest_refused", "duration_seconds", "matches", "warning"]
    CLOSEST_REFUSED_FIELD_NUMBER: _ClassVar[int]
    DURATION_SECONDS_FIELD_NUMBER: _ClassVar[int]
    MATCHES_FIELD_NUMBER: _ClassVar[int]
    WARNING_FIELD_NUMBER: _ClassVar[int]
    closest_refused: Match
    duration_seconds: float
    matches: _containers.RepeatedCompositeFieldContainer[Match]
    warning: str
    def __init__(self, matches: _Optional[_Iterable[_Union[Match, _Mapping]]] = ..., warning: _Optional[str] = ..., duration_seconds: _Optional[float] = ..., closest_refused: _Optional[_Union[Match, _Mapping]] = ...) -> None: ...

class IngestRequest(_message.Message):
    __slots__ = ["audio", "track", "validate_only"]
    AUDIO_FIELD_NUMBER: _ClassVar[int]
    TRACK_FIELD_NUMBER: _ClassVar[int]
    VALIDATE_ONLY_FIELD_NUMBER: _ClassVar[int]
    audio: _resources_pb2.Audio
    track: _resources_pb2.Track
    validate_only: bool
    def __init__(self, track: _Optional[_Union[_resources_pb2.Track, _Mapping]] = ..., validate_only: bool = ..., audio: _Optional[_Union[_resources_pb2.Audio, _Mapping]] = ...) -> None: ...

class IngestResponse(_message.Message):
    __slots__ = ["status", "track", "warning"]
    class Status(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
        __slots__ = []
    STATUS_ADDED: IngestResponse.Status
    STATUS_CHECKED: IngestResponse.Status
    STATUS_DUPLICATE: IngestResponse.Status
    STATUS_FIELD_NUMBER: _ClassVar[int]
    STATUS_REPLACED: IngestResponse.Status
    STATUS_UNSPECIFIED: IngestResponse.Status
    STATUS_UPDATED: IngestResponse.Status
    TRACK_FIELD_NUMBER: _ClassVar[int]
    WARNING_FIELD_NUMBER: _ClassVar[int]
    status: IngestResponse.Status
    track: _resources_pb2.Track
    warning: str
    def __init__(self, status: _Optional[_Union[IngestResponse.Status, str]] = ..., track: _Optional[_Union[_resources_pb2.Track, _Mapping]] = ..., warning: _Optional[str] = ...) -> None: ...

class ListTracksRequest(_message.Message):
    __slots__ = ["by_title", "first_title", "id_prefix", "page_size", "page_token", "query", "type", "with_rhythms"]
    BY_TITLE_FIELD_NUMBER: _ClassVar[int]
    FIRST_TITLE_FIELD_NUMBER: _ClassVar[int]
    ID_PREFIX_FIELD_NUMBER: _ClassVar[int]
    PAGE_SIZE_FIELD_NUMBER: _ClassVar[int]
    PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    QUERY_FIELD_NUMBER: _ClassVar[int]
    TYPE_FIELD_NUMBER: _ClassVar[int]
    WITH_RHYTHMS_FIELD_NUMBER: _ClassVar[int]
    by_title: bool
    first_title: str
    id_prefix: str
    page_size: int
    page_token: str
    query: str
    type: _resources_pb2.TrackType
    with_rhythms: bool
    def __init__(self, page_size: _Optional[int] = ..., page_token: _Optional[str] = ..., query: _Optional[str] = ..., type: _Optional[_Union[_resources_pb2.TrackType, str]] = ..., id_prefix: _Optional[str] = ..., with_rhythms: bool = ..., by_title: bool = ..., first_title: _Optional[str] = ...) -> None: ...

class ListTracksResponse(_message.Message):
    __slots__ = ["next_page_token", "tracks"]
    NEXT_PAGE_TOKEN_FIELD_NUMBER: _ClassVar[int]
    TRACKS_FIELD_NUMBER: _ClassVar[int]
    next_page_token: str
    tracks: _containers.RepeatedCompositeFieldContainer[_resources_pb2.Track]
    def __init__(self, tracks: _Optional[_Iterable[_Union[_resources_pb2.Track, _Mapping]]] = ..., next_page_token: _Optional[str] = ...) -> None: ...

class Match(_message.Message):
    __slots__ = ["confidence", "offset_seconds", "pitch_semitones", "rate", "score", "similarity", "track"]
    CONFIDENCE_FIELD_NUMBER: _ClassVar[int]
    OFFSET_SECONDS_FIELD_NUMBER: _ClassVar[int]
    PITCH_SEMITONES_FIELD_NUMBER: _ClassVar[int]
    RATE_FIELD_NUMBER: _ClassVar[int]
    SCORE_FIELD_NUMBER: _ClassVar[int]
    SIMILARITY_FIELD_NUMBER: _ClassVar[int]
    TRACK_FIELD_NUMBER: _ClassVar[int]
    confidence: float
    offset_seconds: float
    pitch_semitones: int
    rate: float
    score: float
    similarity: float
    track: _resources_pb2.Track
    def __init__(self, track: _Optional[_Union[_resources_pb2.Track, _Mapping]] = ..., offset_seconds: _Optional[float] = ..., rate: _Optional[float] = ..., similarity: _Optional[float] = ..., confidence: _Optional[float] = ..., score: _Optional[float] = ..., pitch_semitones: _Optional[int] = ...) -> None: ...

class ScanResponse(_message.Message):
    __slots__ = ["scanned_seconds", "uses", "warning"]
    SCANNED_SECONDS_FIELD_NUMBER: _ClassVar[int]
    USES_FIELD_NUMBER: _ClassVar[int]
    WARNING_FIELD_NUMBER: _ClassVar[int]
    scanned_seconds: float
    uses: _containers.RepeatedCompositeFieldContainer[_monitoring_pb2.Segment]
    warning: str
    def __init__(self, uses: _Optional[_Iterable[_Union[_monitoring_pb2.Segment, _Mapping]]] = ..., scanned_seconds: _Optional[float] = ..., warning: _Optional[str] = ...) -> None: ...

class ServerInfo(_message.Message):
    __slots__ = ["account", "catalog_seconds", "catching_up", "field_names", "fingerprint_version", "has_accounts", "role", "tracks", "ungrouped_tracks", "version"]
    ACCOUNT_FIELD_NUMBER: _ClassVar[int]
    CATALOG_SECONDS_FIELD_NUMBER: _ClassVar[int]
    CATCHING_UP_FIELD_NUMBER: _ClassVar[int]
    FIELD_NAMES_FIELD_NUMBER: _ClassVar[int]
    FINGERPRINT_VERSION_FIELD_NUMBER: _ClassVar[int]
    HAS_ACCOUNTS_FIELD_NUMBER: _ClassVar[int]
    ROLE_FIELD_NUMBER: _ClassVar[int]
    TRACKS_FIELD_NUMBER: _ClassVar[int]
    UNGROUPED_TRACKS_FIELD_NUMBER: _ClassVar[int]
    VERSION_FIELD_NUMBER: _ClassVar[int]
    account: str
    catalog_seconds: float
    catching_up: int
    field_names: _containers.RepeatedScalarFieldContainer[str]
    fingerprint_version: int
    has_accounts: bool
    role: str
    tracks: int
    ungrouped_tracks: int
    version: str
    def __init__(self, version: _Optional[str] = ..., fingerprint_version: _Optional[int] = ..., tracks: _Optional[int] = ..., catalog_seconds: _Optional[float] = ..., field_names: _Optional[_Iterable[str]] = ..., role: _Optional[str] = ..., catching_up: _Optional[int] = ..., account: _Optional[str] = ..., ungrouped_tracks: _Optional[int] = ..., has_accounts: bool = ...) -> None: ...

class UpdateTrackRequest(_message.Message):
    __slots__ = ["track", "update_mask"]
    TRACK_FIELD_NUMBER: _ClassVar[int]
    UPDATE_MASK_FIELD_NUMBER: _ClassVar[int]
    track: _resources_pb2.Track
    update_mask: _field_mask_pb2.FieldMask
    def __init__(self, track: _Optional[_Union[_resources_pb2.Track, _Mapping]] = ..., update_mask: _Optional[_Union[_field_mask_pb2.FieldMask, _Mapping]] = ...) -> None: ...
