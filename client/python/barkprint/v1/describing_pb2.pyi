from barkprint.v1 import monitoring_pb2 as _monitoring_pb2
from barkprint.v1 import resources_pb2 as _resources_pb2
from google.protobuf import timestamp_pb2 as _timestamp_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class Airing(_message.Message):
    __slots__ = ["coverage", "end_time", "id", "start_time", "station", "station_id", "time_zone"]
    COVERAGE_FIELD_NUMBER: _ClassVar[int]
    END_TIME_FIELD_NUMBER: _ClassVar[int]
    ID_FIELD_NUMBER: _ClassVar[int]
    START_TIME_FIELD_NUMBER: _ClassVar[int]
    STATION_FIELD_NUMBER: _ClassVar[int]
    STATION_ID_FIELD_NUMBER: _ClassVar[int]
    TIME_ZONE_FIELD_NUMBER: _ClassVar[int]
    coverage: float
    end_time: _timestamp_pb2.Timestamp
    id: str
    start_time: _timestamp_pb2.Timestamp
    station: str
    station_id: str
    time_zone: str
    def __init__(self, id: _Optional[str] = ..., station: _Optional[str] = ..., start_time: _Optional[_Union[_timestamp_pb2.Timestamp, _Mapping]] = ..., end_time: _Optional[_Union[_timestamp_pb2.Timestamp, _Mapping]] = ..., coverage: _Optional[float] = ..., station_id: _Optional[str] = ..., time_zone: _Optional[str] = ...) -> None: ...

class FindRepeatsRequest(_message.Message):
    __slots__ = ["from_time", "period", "station", "to_time"]
    FROM_TIME_FIELD_NUMBER: _ClassVar[int]
    PERIOD_FIELD_NUMBER: _ClassVar[int]
    STATION_FIELD_NUMBER: _ClassVar[int]
    TO_TIME_FIELD_NUMBER: _ClassVar[int]
    from_time: _timestamp_pb2.Timestamp
    period: _monitoring_pb2.Period
    station: str
    to_time: _timestamp_pb2.Timestamp
    def __init__(self, station: _Optional[str] = ..., from_time: _Optional[_Union[_timestamp_pb2.Timestamp, _Mapping]] = ..., to_time: _Optional[_Union[_timestamp_pb2.Timestamp, _Mapping]] = ..., period: _Optional[_Union[_monitoring_pb2.Period, _Mapping]] = ...) -> None: ...

class FindRepeatsResponse(_message.Message):
    __slots__ = ["cut_time", "repeat", "searched_seconds", "total_seconds"]
    CUT_TIME_FIELD_NUMBER: _ClassVar[int]
    REPEAT_FIELD_NUMBER: _ClassVar[int]
    SEARCHED_SECONDS_FIELD_NUMBER: _ClassVar[int]
    TOTAL_SECONDS_FIELD_NUMBER: _ClassVar[int]
    cut_time: _timestamp_pb2.Timestamp
    repeat: Repeat
    searched_seconds: int
    total_seconds: int
    def __init__(self, searched_seconds: _Optional[int] = ..., total_seconds: _Optional[int] = ..., cut_time: _Optional[_Union[_timestamp_pb2.Timestamp, _Mapping]] = ..., repeat: _Optional[_Union[Repeat, _Mapping]] = ...) -> None: ...

class FindSimilarTracksRequest(_message.Message):
    __slots__ = ["class_field", "count", "id"]
    CLASS_FIELD_FIELD_NUMBER: _ClassVar[int]
    COUNT_FIELD_NUMBER: _ClassVar[int]
    ID_FIELD_NUMBER: _ClassVar[int]
    class_field: str
    count: int
    id: str
    def __init__(self, id: _Optional[str] = ..., count: _Optional[int] = ..., class_field: _Optional[str] = ...) -> None: ...

class FindSimilarTracksResponse(_message.Message):
    __slots__ = ["class_name", "class_share", "tracks"]
    CLASS_NAME_FIELD_NUMBER: _ClassVar[int]
    CLASS_SHARE_FIELD_NUMBER: _ClassVar[int]
    TRACKS_FIELD_NUMBER: _ClassVar[int]
    class_name: str
    class_share: float
    tracks: _containers.RepeatedCompositeFieldContainer[SimilarTrack]
    def __init__(self, tracks: _Optional[_Iterable[_Union[SimilarTrack, _Mapping]]] = ..., class_name: _Optional[str] = ..., class_share: _Optional[float] = ...) -> None: ...

class GetAiringRequest(_message.Message):
    __slots__ = ["id"]
    ID_FIELD_NUMBER: _ClassVar[int]
    id: str
    def __init__(self, id: _Optional[str] = ...) -> None: ...

class NameRepeatRequest(_message.Message):
    __slots__ = ["from_time", "id", "only_if_unknown", "period", "station", "to_time", "track", "trim_end_seconds", "trim_start_seconds"]
    FROM_TIME_FIELD_NUMBER: _ClassVar[int]
    ID_FIELD_NUMBER: _ClassVar[int]
    ONLY_IF_UNKNOWN_FIELD_NUMBER: _ClassVar[int]
    PERIOD_FIELD_NUMBER: _ClassVar[int]
    STATION_FIELD_NUMBER: _ClassVar[int]
    TO_TIME_FIELD_NUMBER: _ClassVar[int]
    TRACK_FIELD_NUMBER: _ClassVar[int]
    TRIM_END_SECONDS_FIELD_NUMBER: _ClassVar[int]
    TRIM_START_SECONDS_FIELD_NUMBER: _ClassVar[int]
    from_time: _timestamp_pb2.Timestamp
    id: str
    only_if_unknown: bool
    period: _monitoring_pb2.Period
    station: str
    to_time: _timestamp_pb2.Timestamp
    track: _resources_pb2.Track
    trim_end_seconds: float
    trim_start_seconds: float
    def __init__(self, id: _Optional[str] = ..., track: _Optional[_Union[_resources_pb2.Track, _Mapping]] = ..., trim_start_seconds: _Optional[float] = ..., trim_end_seconds: _Optional[float] = ..., station: _Optional[str] = ..., from_time: _Optional[_Union[_timestamp_pb2.Timestamp, _Mapping]] = ..., to_time: _Optional[_Union[_timestamp_pb2.Timestamp, _Mapping]] = ..., period: _Optional[_Union[_monitoring_pb2.Period, _Mapping]] = ..., only_if_unknown: bool = ...) -> None: ...

class NameRepeatResponse(_message.Message):
    __slots__ = ["changes", "searched_seconds", "track", "warning"]
    CHANGES_FIELD_NUMBER: _ClassVar[int]
    SEARCHED_SECONDS_FIELD_NUMBER: _ClassVar[int]
    TRACK_FIELD_NUMBER: _ClassVar[int]
    WARNING_FIELD_NUMBER: _ClassVar[int]
    changes: _containers.RepeatedCompositeFieldContainer[_monitoring_pb2.SegmentChange]
    searched_seconds: int
    track: _resources_pb2.Track
    warning: str
    def __init__(self, track: _Optional[_Union[_resources_pb2.Track, _Mapping]] = ..., warning: _Optional[str] = ..., changes: _Optional[_Iterable[_Union[_monitoring_pb2.SegmentChange, _Mapping]]] = ..., searched_seconds: _Optional[int] = ...) -> None: ...

class Repeat(_message.Message):
    __slots__ = ["airing_count", "airings", "sample"]
    AIRINGS_FIELD_NUMBER: _ClassVar[int]
    AIRING_COUNT_FIELD_NUMBER: _ClassVar[int]
    SAMPLE_FIELD_NUMBER: _ClassVar[int]
    airing_count: int
    airings: _containers.RepeatedCompositeFieldContainer[Airing]
    sample: Airing
    def __init__(self, sample: _Optional[_Union[Airing, _Mapping]] = ..., airing_count: _Optional[int] = ..., airings: _Optional[_Iterable[_Union[Airing, _Mapping]]] = ...) -> None: ...

class SimilarTrack(_message.Message):
    __slots__ = ["distance", "track"]
    DISTANCE_FIELD_NUMBER: _ClassVar[int]
    TRACK_FIELD_NUMBER: _ClassVar[int]
    distance: float
    track: _resources_pb2.Track
    def __init__(self, track: _Optional[_Union[_resources_pb2.Track, _Mapping]] = ..., distance: _Optional[float] = ...) -> None: ...
