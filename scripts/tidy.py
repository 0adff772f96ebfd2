"""Runs clang-tidy on each unit that the compiler builds, unless it passed with the same inputs.

    tidy.py BUILD_FOLDER [TEXT...]
"""

import hashlib
import json
import os
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
TIDY = ["clang-tidy", "--quiet", f"--config-file={ROOT / '.clang-tidy'}",
        "--extra-arg=-Wno-unknown-warning-option", "--extra-arg=-Wthread-safety"]


@cache
def digest_of(path: str) -> bytes:
    return hashlib.sha256(Path(path).read_bytes()).digest()


def key_of(unit: dict[str, str], tool: bytes) -> str:
    """Of the command, and of every file that it reads."""
    words = shlex.split(unit["command"])
    rule = subprocess.run([*words[:words.index("-o")], "-M", unit["file"]], cwd=unit["directory"],
                          capture_output=True, check=True, text=True).stdout
    key = hashlib.sha256(tool + unit["command"].encode())
    for path in shlex.split(rule.replace("\\\n", " "))[1:]:
        key.update(digest_of(os.path.join(unit["directory"], path)))
    return key.hexdigest()


def main(build: Path, texts: list[str]) -> bool:
    passed = build / "tidy-passed"
    passed.mkdir(exist_ok=True)
    tool = (subprocess.check_output([TIDY[0], "--version"]) + digest_of(__file__)
            + digest_of(str(ROOT / ".clang-tidy")))
    units = [unit for unit in json.loads((build / "compile_commands.json").read_text())
             if not unit["file"].startswith(str(build / "proto"))
             and (not texts or any(text in unit["file"] for text in texts))]

    def check(unit: dict[str, str]) -> bool:
        stamp = passed / key_of(unit, tool)
        if stamp.exists():
            return True
        done = subprocess.run([*TIDY, "-p", str(build), unit["file"]], capture_output=True,
                              text=True)
        if done.returncode:
            print(done.stdout + done.stderr, flush=True)
            return False
        stamp.touch()
        return True

    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        results = list(pool.map(check, units))
    return bool(results) and all(results)


if __name__ == "__main__":
    sys.exit(0 if main(Path(sys.argv[1]).resolve(), sys.argv[2:]) else 1)
