from google.protobuf import timestamp_pb2 as _timestamp_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor
TRACK_TYPE_ADVERT: TrackType
TRACK_TYPE_JINGLE: TrackType
TRACK_TYPE_MUSIC: TrackType
TRACK_TYPE_OTHER: TrackType
TRACK_TYPE_UNSPECIFIED: TrackType

class Audio(_message.Message):
    __slots__ = ["encoded", "fingerprint", "pcm"]
    ENCODED_FIELD_NUMBER: _ClassVar[int]
    FINGERPRINT_FIELD_NUMBER: _ClassVar[int]
    PCM_FIELD_NUMBER: _ClassVar[int]
    encoded: bytes
    fingerprint: bytes
    pcm: Pcm
    def __init__(self, pcm: _Optional[_Union[Pcm, _Mapping]] = ..., encoded: _Optional[bytes] = ..., fingerprint: _Optional[bytes] = ...) -> None: ...

class Pcm(_message.Message):
    __slots__ = ["channels", "data", "encoding", "sample_rate"]
    class Encoding(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
        __slots__ = []
    CHANNELS_FIELD_NUMBER: _ClassVar[int]
    DATA_FIELD_NUMBER: _ClassVar[int]
    ENCODING_F32LE: Pcm.Encoding
    ENCODING_FIELD_NUMBER: _ClassVar[int]
    ENCODING_S16LE: Pcm.Encoding
    ENCODING_S32LE: Pcm.Encoding
    ENCODING_UNSPECIFIED: Pcm.Encoding
    SAMPLE_RATE_FIELD_NUMBER: _ClassVar[int]
    channels: int
    data: bytes
    encoding: Pcm.Encoding
    sample_rate: int
    def __init__(self, sample_rate: _Optional[int] = ..., channels: _Optional[int] = ..., encoding: _Optional[_Union[Pcm.Encoding, str]] = ..., data: _Optional[bytes] = ...) -> None: ...

class Rhythm(_message.Message):
    __slots__ = ["spectrum", "tempo_bpm", "version"]
    SPECTRUM_FIELD_NUMBER: _ClassVar[int]
    TEMPO_BPM_FIELD_NUMBER: _ClassVar[int]
    VERSION_FIELD_NUMBER: _ClassVar[int]
    spectrum: bytes
    tempo_bpm: float
    version: int
    def __init__(self, version: _Optional[int] = ..., spectrum: _Optional[bytes] = ..., tempo_bpm: _Optional[float] = ...) -> None: ...

class SearchOptions(_message.Message):
    __slots__ = ["effort", "strict", "wide"]
    class Effort(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
        __slots__ = []
    EFFORT_FAST: SearchOptions.Effort
    EFFORT_FIELD_NUMBER: _ClassVar[int]
    EFFORT_THOROUGH: SearchOptions.Effort
    EFFORT_UNSPECIFIED: SearchOptions.Effort
    STRICT_FIELD_NUMBER: _ClassVar[int]
    WIDE_FIELD_NUMBER: _ClassVar[int]
    effort: SearchOptions.Effort
    strict: bool
    wide: bool
    def __init__(self, effort: _Optional[_Union[SearchOptions.Effort, str]] = ..., wide: bool = ..., strict: bool = ...) -> None: ...

class Track(_message.Message):
    __slots__ = ["account", "album", "artist", "audio_sha256", "composer", "create_time", "duration_seconds", "fields", "has_carriers", "has_peaks", "id", "isrc", "label", "recording", "rhythm", "searchable", "source", "title", "type", "update_time"]
    class FieldsEntry(_message.Message):
        __slots__ = ["key", "value"]
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: str
        def __init__(self, key: _Optional[str] = ..., value: _Optional[str] = ...) -> None: ...
    ACCOUNT_FIELD_NUMBER: _ClassVar[int]
    ALBUM_FIELD_NUMBER: _ClassVar[int]
    ARTIST_FIELD_NUMBER: _ClassVar[int]
    AUDIO_SHA256_FIELD_NUMBER: _ClassVar[int]
    COMPOSER_FIELD_NUMBER: _ClassVar[int]
    CREATE_TIME_FIELD_NUMBER: _ClassVar[int]
    DURATION_SECONDS_FIELD_NUMBER: _ClassVar[int]
    FIELDS_FIELD_NUMBER: _ClassVar[int]
    HAS_CARRIERS_FIELD_NUMBER: _ClassVar[int]
    HAS_PEAKS_FIELD_NUMBER: _ClassVar[int]
    ID_FIELD_NUMBER: _ClassVar[int]
    ISRC_FIELD_NUMBER: _ClassVar[int]
    LABEL_FIELD_NUMBER: _ClassVar[int]
    RECORDING_FIELD_NUMBER: _ClassVar[int]
    RHYTHM_FIELD_NUMBER: _ClassVar[int]
    SEARCHABLE_FIELD_NUMBER: _ClassVar[int]
    SOURCE_FIELD_NUMBER: _ClassVar[int]
    TITLE_FIELD_NUMBER: _ClassVar[int]
    TYPE_FIELD_NUMBER: _ClassVar[int]
    UPDATE_TIME_FIELD_NUMBER: _ClassVar[int]
    account: str
    album: str
    artist: str
    audio_sha256: str
    composer: str
    create_time: _timestamp_pb2.Timestamp
    duration_seconds: float
    fields: _containers.ScalarMap[str, str]
    has_carriers: bool
    has_peaks: bool
    id: str
    isrc: str
    label: str
    recording: str
    rhythm: Rhythm
    searchable: bool
    source: str
    title: str
    type: TrackType
    update_time: _timestamp_pb2.Timestamp
    def __init__(self, id: _Optional[str] = ..., type: _Optional[_Union[TrackType, str]] = ..., title: _Optional[str] = ..., artist: _Optional[str] = ..., album: _Optional[str] = ..., composer: _Optional[str] = ..., label: _Optional[str] = ..., isrc: _Optional[str] = ..., source: _Optional[str] = ..., fields: _Optional[_Mapping[str, str]] = ..., rhythm: _Optional[_Union[Rhythm, _Mapping]] = ..., account: _Optional[str] = ..., duration_seconds: _Optional[float] = ..., audio_sha256: _Optional[str] = ..., searchable: bool = ..., has_peaks: bool = ..., has_carriers: bool = ..., recording: _Optional[str] = ..., create_time: _Optional[_Union[_timestamp_pb2.Timestamp, _Mapping]] = ..., update_time: _Optional[_Union[_timestamp_pb2.Timestamp, _Mapping]] = ...) -> None: ...

class TrackType(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = []
