from barkprint.v1 import resources_pb2 as _resources_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class BackupRequest(_message.Message):
    __slots__ = []
    def __init__(self) -> None: ...

class BackupResponse(_message.Message):
    __slots__ = ["data", "path", "sha256"]
    DATA_FIELD_NUMBER: _ClassVar[int]
    PATH_FIELD_NUMBER: _ClassVar[int]
    SHA256_FIELD_NUMBER: _ClassVar[int]
    data: bytes
    path: str
    sha256: str
    def __init__(self, path: _Optional[str] = ..., data: _Optional[bytes] = ..., sha256: _Optional[str] = ...) -> None: ...

class ExportTrackRequest(_message.Message):
    __slots__ = ["id"]
    ID_FIELD_NUMBER: _ClassVar[int]
    id: str
    def __init__(self, id: _Optional[str] = ...) -> None: ...

class ExportTrackResponse(_message.Message):
    __slots__ = ["fingerprint", "track"]
    FINGERPRINT_FIELD_NUMBER: _ClassVar[int]
    TRACK_FIELD_NUMBER: _ClassVar[int]
    fingerprint: bytes
    track: _resources_pb2.Track
    def __init__(self, track: _Optional[_Union[_resources_pb2.Track, _Mapping]] = ..., fingerprint: _Optional[bytes] = ...) -> None: ...

class ListShardsRequest(_message.Message):
    __slots__ = []
    def __init__(self) -> None: ...

class ListShardsResponse(_message.Message):
    __slots__ = ["ranges"]
    RANGES_FIELD_NUMBER: _ClassVar[int]
    ranges: _containers.RepeatedCompositeFieldContainer[ShardRange]
    def __init__(self, ranges: _Optional[_Iterable[_Union[ShardRange, _Mapping]]] = ...) -> None: ...

class ShardRange(_message.Message):
    __slots__ = ["behind", "node", "shards", "state", "tracks"]
    class State(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
        __slots__ = []
    BEHIND_FIELD_NUMBER: _ClassVar[int]
    NODE_FIELD_NUMBER: _ClassVar[int]
    SHARDS_FIELD_NUMBER: _ClassVar[int]
    STATE_CUT_OFF: ShardRange.State
    STATE_FIELD_NUMBER: _ClassVar[int]
    STATE_LEAVING: ShardRange.State
    STATE_MISSING: ShardRange.State
    STATE_SERVING: ShardRange.State
    STATE_STARTING: ShardRange.State
    STATE_UNSPECIFIED: ShardRange.State
    TRACKS_FIELD_NUMBER: _ClassVar[int]
    behind: int
    node: str
    shards: str
    state: ShardRange.State
    tracks: int
    def __init__(self, shards: _Optional[str] = ..., node: _Optional[str] = ..., state: _Optional[_Union[ShardRange.State, str]] = ..., behind: _Optional[int] = ..., tracks: _Optional[int] = ...) -> None: ...
