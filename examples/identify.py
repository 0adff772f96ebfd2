#!/usr/bin/python3
"""Streams an audio file to barkprintd and prints what it is: identify.py FILE [HOST:PORT]"""

import sys
from typing import Iterator

import grpc
from barkprint.v1 import barkprint_pb2, barkprint_pb2_grpc, resources_pb2


def requests(path: str) -> Iterator[object]:
    with open(path, "rb") as file:
        while chunk := file.read(1 << 18):
            yield barkprint_pb2.IdentifyRequest(audio=resources_pb2.Audio(encoded=chunk))


def main(path: str, server: str = "127.0.0.1:50051") -> None:
    with grpc.insecure_channel(server) as channel:
        try:
            response = barkprint_pb2_grpc.BarkprintStub(channel).Identify(requests(path))
        except grpc.RpcError as error:
            sys.exit(f"{error.code().name}: {error.details()}")
    for match in response.matches:
        print(f"{match.track.title} at {match.offset_seconds:.1f} s ({match.confidence:.3f})")
    if not response.matches:
        print("no match")


if __name__ == "__main__":
    main(*sys.argv[1:])
