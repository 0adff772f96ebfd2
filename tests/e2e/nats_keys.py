"""The keys and JWTs of a NATS operator, an account and a user, as nsc would make them."""

import base64
import binascii
import json
import os
import subprocess

PKCS8_ED25519 = bytes.fromhex("302e020100300506032b657004220420")


def nkey(data):
    checked = data + binascii.crc_hqx(data, 0).to_bytes(2, "little")
    return base64.b32encode(checked).decode().rstrip("=")


def encoded(data):
    return base64.urlsafe_b64encode(data).decode().rstrip("=")


class Key:
    def __init__(self, folder, letter):
        prefix, secret = (ord(letter) - ord("A")) << 3, os.urandom(32)
        self.path = folder / f"{secret[:4].hex()}.der"
        self.path.write_bytes(PKCS8_ED25519 + secret)
        public = subprocess.check_output(["openssl", "pkey", "-inform", "DER", "-in", self.path,
                                          "-pubout", "-outform", "DER"])[-32:]
        self.public = nkey(bytes([prefix]) + public)
        self.seed = nkey(bytes([18 << 3 | prefix >> 5, (prefix & 31) << 3]) + secret)

    def issue(self, subject, kind, **claims):
        header = {"typ": "JWT", "alg": "ed25519-nkey"}
        body = {"iss": self.public, "sub": subject.public, "iat": 1,
                "nats": {"type": kind, "version": 2, **claims}}
        text = ".".join(encoded(json.dumps(part).encode()) for part in (header, body))
        message = self.path.with_suffix(".txt")
        message.write_text(text)
        return text + "." + encoded(subprocess.check_output(
            ["openssl", "pkeyutl", "-sign", "-rawin", "-keyform", "DER", "-inkey", self.path, "-in",
             message]))


def operator_and_user(folder):
    """The settings of a server that trusts the operator, and the user's .creds file."""
    operator, system, account, user = (Key(folder, letter) for letter in "OAAU")
    unlimited = {"subs": -1, "data": -1, "payload": -1}
    limits = {**unlimited, "conn": -1, "imports": -1, "exports": -1, "wildcards": True}
    streams = {"disk_storage": -1, "mem_storage": -1, "streams": -1, "consumer": -1}
    credentials = folder / "user.creds"
    credentials.write_text(
        f"-----BEGIN NATS USER JWT-----\n{account.issue(user, 'user', **unlimited)}\n"
        "------END NATS USER JWT------\n\n"
        f"-----BEGIN USER NKEY SEED-----\n{user.seed}\n------END USER NKEY SEED------\n")
    return f"""
        operator: {operator.issue(operator, "operator")}
        system_account: {system.public}
        resolver: MEMORY
        resolver_preload: {{
          {system.public}: {operator.issue(system, "account", limits=limits)}
          {account.public}: {operator.issue(account, "account", limits=limits | streams)}
        }}""", credentials
