"""Turns what programs have of a sound into the API's messages."""

import ctypes
import functools
import itertools
import os
import tempfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import IO, TypeAlias

from barkprint import native
from barkprint.connection import Error
from barkprint.v1 import resources_pb2 as resources

PART_BYTES = 1 << 18
FINGERPRINT_START = b"BPF\x1a"


@dataclass(frozen=True)
class Pcm:
    """Interleaved little-endian samples of 16 bits, or 32-bit floats. They may come in parts."""

    data: bytes | Iterable[bytes]
    sample_rate: int
    channels: int = 1
    floats: bool = False


# A path, or the bytes of an audio or .bpf file, whole or in parts, or raw samples.
Sound: TypeAlias = str | os.PathLike[str] | bytes | IO[bytes] | Iterable[bytes] | Pcm


def parts_of(data: bytes | IO[bytes] | Iterable[bytes]) -> Iterator[bytes]:
    if hasattr(data, "read"):
        data = iter(functools.partial(getattr(data, "read1", data.read), PART_BYTES), b"")
    for part in [data] if isinstance(data, (bytes, bytearray, memoryview)) else data:
        whole = bytes(part)
        for first in range(0, len(whole), PART_BYTES):
            yield whole[first:first + PART_BYTES]


def messages_of_file(parts: Iterator[bytes]) -> Iterator[resources.Audio]:
    head = b""
    for part in parts:
        head += part
        if len(head) >= len(FINGERPRINT_START):
            break
    is_fingerprint = head.startswith(FINGERPRINT_START)
    for part in itertools.chain([head], parts):
        yield resources.Audio(fingerprint=part) if is_fingerprint else resources.Audio(encoded=part)


def fingerprint_of_file(library: ctypes.CDLL, options: int, parts: Iterator[bytes]) -> bytes:
    with tempfile.NamedTemporaryFile() as copy:  # Some formats can only be read by seeking.
        copy.writelines(parts)
        copy.flush()
        return native.of_file(library, options, copy.name)


class Upload:
    """One sound, which can be sent again to another node unless it can be read only once."""

    def __init__(self, sound: Sound, library: ctypes.CDLL | None, options: int) -> None:
        self.sound, self.library, self.options = sound, library, options
        self.started = False
        if isinstance(sound, (str, os.PathLike)):
            os.stat(sound)  # So that a wrong path is told before a server is needed.

    def messages(self) -> Iterator[resources.Audio]:
        sound = self.sound
        data = sound.data if isinstance(sound, Pcm) else sound
        if self.started and not isinstance(data, (str, os.PathLike, bytes, list)):
            raise Error("UNAVAILABLE", "the server was lost, and this sound cannot be read again")
        self.started = True
        if isinstance(sound, Pcm):
            yield from self.of_samples(sound)
        elif not isinstance(sound, (str, os.PathLike)):
            parts = parts_of(sound)
            if self.library:
                parts = parts_of(fingerprint_of_file(self.library, self.options, parts))
            yield from messages_of_file(parts)
        elif self.library:
            made = native.of_file(self.library, self.options, os.fspath(sound))
            yield from messages_of_file(parts_of(made))
        else:
            with open(sound, "rb") as file:
                yield from messages_of_file(parts_of(file))

    def of_samples(self, pcm: Pcm) -> Iterator[resources.Audio]:
        if self.library:
            for made in native.of_samples(self.library, self.options, parts_of(pcm.data),
                                          pcm.sample_rate, pcm.channels, pcm.floats):
                yield resources.Audio(fingerprint=made)
            return
        encoding = "ENCODING_F32LE" if pcm.floats else "ENCODING_S16LE"
        for part in parts_of(pcm.data):
            yield resources.Audio(pcm=resources.Pcm(
                sample_rate=pcm.sample_rate, channels=pcm.channels, encoding=encoding, data=part))
