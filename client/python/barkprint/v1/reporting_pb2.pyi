from barkprint.v1 import monitoring_pb2 as _monitoring_pb2
from barkprint.v1 import resources_pb2 as _resources_pb2
from google.protobuf import timestamp_pb2 as _timestamp_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class Booking(_message.Message):
    __slots__ = ["date", "from_seconds", "group", "mark", "price", "station", "to_seconds", "track"]
    DATE_FIELD_NUMBER: _ClassVar[int]
    FROM_SECONDS_FIELD_NUMBER: _ClassVar[int]
    GROUP_FIELD_NUMBER: _ClassVar[int]
    MARK_FIELD_NUMBER: _ClassVar[int]
    PRICE_FIELD_NUMBER: _ClassVar[int]
    STATION_FIELD_NUMBER: _ClassVar[int]
    TO_SECONDS_FIELD_NUMBER: _ClassVar[int]
    TRACK_FIELD_NUMBER: _ClassVar[int]
    date: str
    from_seconds: int
    group: str
    mark: str
    price: float
    station: str
    to_seconds: int
    track: str
    def __init__(self, station: _Optional[str] = ..., track: _Optional[str] = ..., date: _Optional[str] = ..., from_seconds: _Optional[int] = ..., to_seconds: _Optional[int] = ..., mark: _Optional[str] = ..., group: _Optional[str] = ..., price: _Optional[float] = ...) -> None: ...

class BookingTotal(_message.Message):
    __slots__ = ["aired_price", "booked_price", "key", "verdicts"]
    class VerdictsEntry(_message.Message):
        __slots__ = ["key", "value"]
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: int
        value: int
        def __init__(self, key: _Optional[int] = ..., value: _Optional[int] = ...) -> None: ...
    AIRED_PRICE_FIELD_NUMBER: _ClassVar[int]
    BOOKED_PRICE_FIELD_NUMBER: _ClassVar[int]
    KEY_FIELD_NUMBER: _ClassVar[int]
    VERDICTS_FIELD_NUMBER: _ClassVar[int]
    aired_price: float
    booked_price: float
    key: str
    verdicts: _containers.ScalarMap[int, int]
    def __init__(self, key: _Optional[str] = ..., verdicts: _Optional[_Mapping[int, int]] = ..., booked_price: _Optional[float] = ..., aired_price: _Optional[float] = ...) -> None: ...

class BookingVerdict(_message.Message):
    __slots__ = ["booking", "end_time", "play", "problem", "start_time", "station", "status", "time_zone", "track_id"]
    class Status(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
        __slots__ = []
    BOOKING_FIELD_NUMBER: _ClassVar[int]
    END_TIME_FIELD_NUMBER: _ClassVar[int]
    PLAY_FIELD_NUMBER: _ClassVar[int]
    PROBLEM_FIELD_NUMBER: _ClassVar[int]
    START_TIME_FIELD_NUMBER: _ClassVar[int]
    STATION_FIELD_NUMBER: _ClassVar[int]
    STATUS_AIRED: BookingVerdict.Status
    STATUS_CUT_SHORT: BookingVerdict.Status
    STATUS_FIELD_NUMBER: _ClassVar[int]
    STATUS_MISSED: BookingVerdict.Status
    STATUS_NOT_HEARD: BookingVerdict.Status
    STATUS_UNBOOKED: BookingVerdict.Status
    STATUS_UNSPECIFIED: BookingVerdict.Status
    STATUS_WRONG_TIME: BookingVerdict.Status
    STATUS_WRONG_VERSION: BookingVerdict.Status
    TIME_ZONE_FIELD_NUMBER: _ClassVar[int]
    TRACK_ID_FIELD_NUMBER: _ClassVar[int]
    booking: int
    end_time: _timestamp_pb2.Timestamp
    play: _monitoring_pb2.Segment
    problem: str
    start_time: _timestamp_pb2.Timestamp
    station: str
    status: BookingVerdict.Status
    time_zone: str
    track_id: str
    def __init__(self, status: _Optional[_Union[BookingVerdict.Status, str]] = ..., booking: _Optional[int] = ..., problem: _Optional[str] = ..., station: _Optional[str] = ..., track_id: _Optional[str] = ..., time_zone: _Optional[str] = ..., start_time: _Optional[_Union[_timestamp_pb2.Timestamp, _Mapping]] = ..., end_time: _Optional[_Union[_timestamp_pb2.Timestamp, _Mapping]] = ..., play: _Optional[_Union[_monitoring_pb2.Segment, _Mapping]] = ...) -> None: ...

class Chart(_message.Message):
    __slots__ = ["entries", "notes", "week"]
    class Entry(_message.Message):
        __slots__ = ["audience", "last_plays", "last_rank", "plays", "rank", "stations", "track"]
        AUDIENCE_FIELD_NUMBER: _ClassVar[int]
        LAST_PLAYS_FIELD_NUMBER: _ClassVar[int]
        LAST_RANK_FIELD_NUMBER: _ClassVar[int]
        PLAYS_FIELD_NUMBER: _ClassVar[int]
        RANK_FIELD_NUMBER: _ClassVar[int]
        STATIONS_FIELD_NUMBER: _ClassVar[int]
        TRACK_FIELD_NUMBER: _ClassVar[int]
        audience: float
        last_plays: int
        last_rank: int
        plays: int
        rank: int
        stations: int
        track: _resources_pb2.Track
        def __init__(self, rank: _Optional[int] = ..., last_rank: _Optional[int] = ..., track: _Optional[_Union[_resources_pb2.Track, _Mapping]] = ..., plays: _Optional[int] = ..., last_plays: _Optional[int] = ..., stations: _Optional[int] = ..., audience: _Optional[float] = ...) -> None: ...
    ENTRIES_FIELD_NUMBER: _ClassVar[int]
    NOTES_FIELD_NUMBER: _ClassVar[int]
    WEEK_FIELD_NUMBER: _ClassVar[int]
    entries: _containers.RepeatedCompositeFieldContainer[Chart.Entry]
    notes: _containers.RepeatedScalarFieldContainer[str]
    week: str
    def __init__(self, week: _Optional[str] = ..., entries: _Optional[_Iterable[_Union[Chart.Entry, _Mapping]]] = ..., notes: _Optional[_Iterable[str]] = ...) -> None: ...

class GetChartRequest(_message.Message):
    __slots__ = ["plays", "size", "week", "weight"]
    PLAYS_FIELD_NUMBER: _ClassVar[int]
    SIZE_FIELD_NUMBER: _ClassVar[int]
    WEEK_FIELD_NUMBER: _ClassVar[int]
    WEIGHT_FIELD_NUMBER: _ClassVar[int]
    plays: _monitoring_pb2.ListPlaysRequest
    size: int
    week: str
    weight: str
    def __init__(self, plays: _Optional[_Union[_monitoring_pb2.ListPlaysRequest, _Mapping]] = ..., week: _Optional[str] = ..., weight: _Optional[str] = ..., size: _Optional[int] = ...) -> None: ...

class GetTotalsRequest(_message.Message):
    __slots__ = ["by", "dayparts", "most_tracks", "plays", "with_first_plays"]
    BY_FIELD_NUMBER: _ClassVar[int]
    DAYPARTS_FIELD_NUMBER: _ClassVar[int]
    MOST_TRACKS_FIELD_NUMBER: _ClassVar[int]
    PLAYS_FIELD_NUMBER: _ClassVar[int]
    WITH_FIRST_PLAYS_FIELD_NUMBER: _ClassVar[int]
    by: _containers.RepeatedScalarFieldContainer[Total.By]
    dayparts: _containers.RepeatedScalarFieldContainer[str]
    most_tracks: int
    plays: _monitoring_pb2.ListPlaysRequest
    with_first_plays: bool
    def __init__(self, plays: _Optional[_Union[_monitoring_pb2.ListPlaysRequest, _Mapping]] = ..., by: _Optional[_Iterable[_Union[Total.By, str]]] = ..., dayparts: _Optional[_Iterable[str]] = ..., most_tracks: _Optional[int] = ..., with_first_plays: bool = ...) -> None: ...

class GetTotalsResponse(_message.Message):
    __slots__ = ["field_names", "plays", "seconds", "time_zones", "totals", "track_count"]
    FIELD_NAMES_FIELD_NUMBER: _ClassVar[int]
    PLAYS_FIELD_NUMBER: _ClassVar[int]
    SECONDS_FIELD_NUMBER: _ClassVar[int]
    TIME_ZONES_FIELD_NUMBER: _ClassVar[int]
    TOTALS_FIELD_NUMBER: _ClassVar[int]
    TRACK_COUNT_FIELD_NUMBER: _ClassVar[int]
    field_names: _containers.RepeatedScalarFieldContainer[str]
    plays: int
    seconds: float
    time_zones: _containers.RepeatedScalarFieldContainer[str]
    totals: _containers.RepeatedCompositeFieldContainer[Total]
    track_count: int
    def __init__(self, totals: _Optional[_Iterable[_Union[Total, _Mapping]]] = ..., plays: _Optional[int] = ..., seconds: _Optional[float] = ..., track_count: _Optional[int] = ..., field_names: _Optional[_Iterable[str]] = ..., time_zones: _Optional[_Iterable[str]] = ...) -> None: ...

class ListChangesRequest(_message.Message):
    __slots__ = ["plays", "since"]
    PLAYS_FIELD_NUMBER: _ClassVar[int]
    SINCE_FIELD_NUMBER: _ClassVar[int]
    plays: _monitoring_pb2.ListPlaysRequest
    since: _timestamp_pb2.Timestamp
    def __init__(self, plays: _Optional[_Union[_monitoring_pb2.ListPlaysRequest, _Mapping]] = ..., since: _Optional[_Union[_timestamp_pb2.Timestamp, _Mapping]] = ...) -> None: ...

class ListChangesResponse(_message.Message):
    __slots__ = ["changes"]
    CHANGES_FIELD_NUMBER: _ClassVar[int]
    changes: _containers.RepeatedCompositeFieldContainer[_monitoring_pb2.SegmentChange]
    def __init__(self, changes: _Optional[_Iterable[_Union[_monitoring_pb2.SegmentChange, _Mapping]]] = ...) -> None: ...

class ReconcileRequest(_message.Message):
    __slots__ = ["bookings", "default_time_zone", "max_shift_hours", "min_coverage", "time_zone", "tolerance_seconds", "totals_by"]
    class TotalsBy(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
        __slots__ = []
    BOOKINGS_FIELD_NUMBER: _ClassVar[int]
    DEFAULT_TIME_ZONE_FIELD_NUMBER: _ClassVar[int]
    MAX_SHIFT_HOURS_FIELD_NUMBER: _ClassVar[int]
    MIN_COVERAGE_FIELD_NUMBER: _ClassVar[int]
    TIME_ZONE_FIELD_NUMBER: _ClassVar[int]
    TOLERANCE_SECONDS_FIELD_NUMBER: _ClassVar[int]
    TOTALS_BY_FIELD_NUMBER: _ClassVar[int]
    TOTALS_BY_GROUP: ReconcileRequest.TotalsBy
    TOTALS_BY_STATION: ReconcileRequest.TotalsBy
    TOTALS_BY_TRACK: ReconcileRequest.TotalsBy
    TOTALS_BY_UNSPECIFIED: ReconcileRequest.TotalsBy
    bookings: _containers.RepeatedCompositeFieldContainer[Booking]
    default_time_zone: str
    max_shift_hours: float
    min_coverage: float
    time_zone: str
    tolerance_seconds: float
    totals_by: ReconcileRequest.TotalsBy
    def __init__(self, bookings: _Optional[_Iterable[_Union[Booking, _Mapping]]] = ..., time_zone: _Optional[str] = ..., default_time_zone: _Optional[str] = ..., tolerance_seconds: _Optional[float] = ..., min_coverage: _Optional[float] = ..., max_shift_hours: _Optional[float] = ..., totals_by: _Optional[_Union[ReconcileRequest.TotalsBy, str]] = ...) -> None: ...

class ReconcileResponse(_message.Message):
    __slots__ = ["grand_total", "notes", "totals", "verdicts"]
    GRAND_TOTAL_FIELD_NUMBER: _ClassVar[int]
    NOTES_FIELD_NUMBER: _ClassVar[int]
    TOTALS_FIELD_NUMBER: _ClassVar[int]
    VERDICTS_FIELD_NUMBER: _ClassVar[int]
    grand_total: BookingTotal
    notes: _containers.RepeatedScalarFieldContainer[str]
    totals: _containers.RepeatedCompositeFieldContainer[BookingTotal]
    verdicts: _containers.RepeatedCompositeFieldContainer[BookingVerdict]
    def __init__(self, verdicts: _Optional[_Iterable[_Union[BookingVerdict, _Mapping]]] = ..., totals: _Optional[_Iterable[_Union[BookingTotal, _Mapping]]] = ..., grand_total: _Optional[_Union[BookingTotal, _Mapping]] = ..., notes: _Optional[_Iterable[str]] = ...) -> None: ...

class StationAir(_message.Message):
    __slots__ = ["end_time", "heard_seconds", "music_seconds", "music_share", "seconds_by_kind", "seconds_by_type", "start_time", "time_zone"]
    class SecondsByKindEntry(_message.Message):
        __slots__ = ["key", "value"]
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: int
        value: float
        def __init__(self, key: _Optional[int] = ..., value: _Optional[float] = ...) -> None: ...
    class SecondsByTypeEntry(_message.Message):
        __slots__ = ["key", "value"]
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: int
        value: float
        def __init__(self, key: _Optional[int] = ..., value: _Optional[float] = ...) -> None: ...
    END_TIME_FIELD_NUMBER: _ClassVar[int]
    HEARD_SECONDS_FIELD_NUMBER: _ClassVar[int]
    MUSIC_SECONDS_FIELD_NUMBER: _ClassVar[int]
    MUSIC_SHARE_FIELD_NUMBER: _ClassVar[int]
    SECONDS_BY_KIND_FIELD_NUMBER: _ClassVar[int]
    SECONDS_BY_TYPE_FIELD_NUMBER: _ClassVar[int]
    START_TIME_FIELD_NUMBER: _ClassVar[int]
    TIME_ZONE_FIELD_NUMBER: _ClassVar[int]
    end_time: _timestamp_pb2.Timestamp
    heard_seconds: float
    music_seconds: float
    music_share: float
    seconds_by_kind: _containers.ScalarMap[int, float]
    seconds_by_type: _containers.ScalarMap[int, float]
    start_time: _timestamp_pb2.Timestamp
    time_zone: str
    def __init__(self, seconds_by_kind: _Optional[_Mapping[int, float]] = ..., seconds_by_type: _Optional[_Mapping[int, float]] = ..., music_share: _Optional[float] = ..., music_seconds: _Optional[float] = ..., heard_seconds: _Optional[float] = ..., start_time: _Optional[_Union[_timestamp_pb2.Timestamp, _Mapping]] = ..., end_time: _Optional[_Union[_timestamp_pb2.Timestamp, _Mapping]] = ..., time_zone: _Optional[str] = ...) -> None: ...

class Total(_message.Message):
    __slots__ = ["air", "by", "key", "plays", "seconds", "stations", "track"]
    class By(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
        __slots__ = []
    class Share(_message.Message):
        __slots__ = ["first_play", "plays", "seconds", "station", "time_zone"]
        FIRST_PLAY_FIELD_NUMBER: _ClassVar[int]
        PLAYS_FIELD_NUMBER: _ClassVar[int]
        SECONDS_FIELD_NUMBER: _ClassVar[int]
        STATION_FIELD_NUMBER: _ClassVar[int]
        TIME_ZONE_FIELD_NUMBER: _ClassVar[int]
        first_play: _monitoring_pb2.Segment
        plays: int
        seconds: float
        station: str
        time_zone: str
        def __init__(self, station: _Optional[str] = ..., plays: _Optional[int] = ..., seconds: _Optional[float] = ..., time_zone: _Optional[str] = ..., first_play: _Optional[_Union[_monitoring_pb2.Segment, _Mapping]] = ...) -> None: ...
    AIR_FIELD_NUMBER: _ClassVar[int]
    BY_ARTIST: Total.By
    BY_DAY: Total.By
    BY_DAYPART: Total.By
    BY_FIELD_NUMBER: _ClassVar[int]
    BY_HOUR: Total.By
    BY_LABEL: Total.By
    BY_STATION: Total.By
    BY_TRACK: Total.By
    BY_TRACK_STATION: Total.By
    BY_UNSPECIFIED: Total.By
    BY_WEEK: Total.By
    KEY_FIELD_NUMBER: _ClassVar[int]
    PLAYS_FIELD_NUMBER: _ClassVar[int]
    SECONDS_FIELD_NUMBER: _ClassVar[int]
    STATIONS_FIELD_NUMBER: _ClassVar[int]
    TRACK_FIELD_NUMBER: _ClassVar[int]
    air: StationAir
    by: Total.By
    key: str
    plays: int
    seconds: float
    stations: _containers.RepeatedCompositeFieldContainer[Total.Share]
    track: _resources_pb2.Track
    def __init__(self, by: _Optional[_Union[Total.By, str]] = ..., key: _Optional[str] = ..., plays: _Optional[int] = ..., seconds: _Optional[float] = ..., track: _Optional[_Union[_resources_pb2.Track, _Mapping]] = ..., stations: _Optional[_Iterable[_Union[Total.Share, _Mapping]]] = ..., air: _Optional[_Union[StationAir, _Mapping]] = ...) -> None: ...
