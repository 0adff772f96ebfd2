"""Calls to one of several nodes."""

import ipaddress
import queue
import time
from collections.abc import Callable, Generator, Iterable, Iterator
from pathlib import Path
from typing import Any, TypeVar

import grpc

Response = TypeVar("Response")

READY_PATIENCE_SECONDS = 10


class Error(Exception):
    """A refusal or a failure. `code` is the name of a gRPC status, such as "NOT_FOUND"."""

    def __init__(self, code: str, message: str) -> None:
        super().__init__(code, message)
        self.code, self.message = code, message

    def __str__(self) -> str:
        return self.message


def is_loopback(address: str) -> bool:
    host = address.rpartition(":")[0].strip("[]")
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


class Connection:
    def __init__(self, server: str, token: str, account: str, tls: bool, tls_ca: str,
                 insecure: bool, timeout: float | None) -> None:
        self.addresses = [address.strip() for address in server.split(",")]
        secure = tls or bool(tls_ca)
        if token and not (secure or insecure or all(map(is_loopback, self.addresses))):
            raise ValueError("the token would be sent beyond loopback without TLS: give tls, "
                             "tls_ca or insecure")
        trust = grpc.ssl_channel_credentials(Path(tls_ca).read_bytes() if tls_ca else None)
        options = [("grpc.keepalive_time_ms", 30_000), ("grpc.http2.max_pings_without_data", 0),
                   ("grpc.max_reconnect_backoff_ms", 2000),
                   ("grpc.max_receive_message_length", 64 << 20)]
        self.channels = [grpc.secure_channel(address, trust, options) if secure
                         else grpc.insecure_channel(address, options) for address in self.addresses]
        self.metadata: list[tuple[str, str | bytes]] = []
        if token:
            self.metadata.append(("authorization", f"Bearer {token}"))
        if account:
            self.metadata.append(("barkprint-account-bin", account.encode()))
        self.timeout = timeout
        self.current = 0

    def close(self) -> None:
        for channel in self.channels:
            channel.close()

    def call(self, method: str, requests: Callable[[], Iterable[Any]], response: type[Response],
             endless: bool = False) -> Generator[Response, None, None]:
        """Tries the next node while one is away, unless some of the answer has come.

        `requests` is called for each try.
        """
        give_up = time.monotonic() + READY_PATIENCE_SECONDS
        failures = 0
        while True:
            node, answered = self.current, False
            try:
                for part in self.attempt(node, method, requests(), response, endless):
                    answered = True
                    yield part
                return
            except grpc.RpcError as failure:
                code, message = failure.code().name, failure.details()
                trailers = dict(failure.trailing_metadata() or ())
            if code != "UNAVAILABLE" or answered:
                raise Error(code, message)
            self.current = (node + 1) % len(self.channels)
            failures += 1
            if "barkprint-not-ready" in trailers and time.monotonic() < give_up:
                time.sleep(0.1)
            elif failures >= len(self.channels):
                raise Error(code, f"no server answers at {', '.join(self.addresses)}: {message}")

    def attempt(self, node: int, method: str, requests: Iterable[Any], response: Any,
                endless: bool) -> Iterator[Any]:
        # gRPC would only log what goes wrong in reading the audio.
        problems: list[Exception] = []
        calls: queue.SimpleQueue[Any] = queue.SimpleQueue()

        def encoded() -> Iterator[bytes]:
            try:
                for request in requests:
                    yield request.SerializeToString()
            except Exception as problem:
                problems.append(problem)
                calls.get().cancel()

        start = self.channels[node].stream_stream(f"/barkprint.v1.{method}",
                                                  response_deserializer=response.FromString)
        call = start(encoded(), metadata=self.metadata, timeout=None if endless else self.timeout)
        calls.put(call)
        try:
            yield from call
        except grpc.RpcError:
            if problems:
                raise problems[0] from None
            raise
        finally:
            call.cancel()
