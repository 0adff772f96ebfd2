"""libbarkprint, which fingerprints audio on this machine."""

import ctypes
import functools
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from barkprint.connection import Error

WIDE, CATALOG, DESCRIBE = 1, 2, 4


@functools.cache
def library() -> ctypes.CDLL | None:
    """The one that BARKPRINT_LIBRARY names, or else the system's, if there is one."""
    named = os.environ.get("BARKPRINT_LIBRARY")
    try:
        loaded = ctypes.CDLL(named or "libbarkprint.so.1")
    except OSError:
        if named:
            raise
        return None
    loaded.barkprint_new.restype = loaded.barkprint_take.restype = ctypes.c_void_p
    loaded.barkprint_error.restype = ctypes.c_char_p
    return loaded


class Fingerprinter:
    def __init__(self, loaded: ctypes.CDLL, options: int) -> None:
        self.library, self.handle = loaded, ctypes.c_void_p(loaded.barkprint_new(options))
        if not self.handle:
            raise MemoryError

    def call(self, name: str, *arguments: object) -> bytes:
        """Returns the bytes that it has made."""
        if not self.library[f"barkprint_{name}"](self.handle, *arguments):
            raise Error("INVALID_ARGUMENT", self.library.barkprint_error(self.handle).decode())
        size = ctypes.c_size_t()
        start = self.library.barkprint_take(self.handle, ctypes.byref(size))
        return ctypes.string_at(start, size.value)


@contextmanager
def fingerprinter(loaded: ctypes.CDLL, options: int) -> Iterator[Fingerprinter]:
    made = Fingerprinter(loaded, options)
    try:
        yield made
    finally:
        loaded.barkprint_free(made.handle)


def of_file(loaded: ctypes.CDLL, options: int, path: str) -> bytes:
    with fingerprinter(loaded, options) as made:
        return made.call("read_file", os.fsencode(os.path.abspath(path)))


def of_samples(loaded: ctypes.CDLL, options: int, parts: Iterable[bytes], sample_rate: int,
               channels: int, floats: bool) -> Iterator[bytes]:
    width, rest = 4 if floats else 2, b""
    with fingerprinter(loaded, options) as made:
        yield made.call("start", sample_rate, channels)
        for part in parts:
            rest += part
            count = len(rest) // width
            yield made.call("feed_float" if floats else "feed", rest, ctypes.c_size_t(count))
            rest = rest[count * width:]
        yield made.call("finish")
