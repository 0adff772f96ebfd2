from barkprint.v1 import barkprint_pb2 as _barkprint_pb2
from barkprint.v1 import monitoring_pb2 as _monitoring_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class ExplainResponse(_message.Message):
    __slots__ = ["answer", "explanations"]
    ANSWER_FIELD_NUMBER: _ClassVar[int]
    EXPLANATIONS_FIELD_NUMBER: _ClassVar[int]
    answer: _barkprint_pb2.IdentifyResponse
    explanations: _containers.RepeatedCompositeFieldContainer[Explanation]
    def __init__(self, answer: _Optional[_Union[_barkprint_pb2.IdentifyResponse, _Mapping]] = ..., explanations: _Optional[_Iterable[_Union[Explanation, _Mapping]]] = ...) -> None: ...

class Explanation(_message.Message):
    __slots__ = ["accepted", "evidence", "match", "needed_score"]
    ACCEPTED_FIELD_NUMBER: _ClassVar[int]
    EVIDENCE_FIELD_NUMBER: _ClassVar[int]
    MATCH_FIELD_NUMBER: _ClassVar[int]
    NEEDED_SCORE_FIELD_NUMBER: _ClassVar[int]
    accepted: bool
    evidence: _monitoring_pb2.Evidence
    match: _barkprint_pb2.Match
    needed_score: float
    def __init__(self, match: _Optional[_Union[_barkprint_pb2.Match, _Mapping]] = ..., accepted: bool = ..., needed_score: _Optional[float] = ..., evidence: _Optional[_Union[_monitoring_pb2.Evidence, _Mapping]] = ...) -> None: ...
