#!/usr/bin/python3
"""The time and the memory that totals of a month take, with 10 stations and with 100.

    bench/speed/month_totals.py [--stations 100]
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parents[1] / "support"))

from service import BIN, Service  # noqa: E402

TOTALS = ("--by station", "--by track", "--by track-station", "--by day",
          "--by daypart --field Advertiser=none")


def cost(service: Service, flags: str) -> tuple[float, float]:
    """Seconds, and the client's peak memory in MB."""
    start = time.perf_counter()
    client = subprocess.Popen([str(BIN / "barkprint"), "report", "--from", "2026-03", "--to",
                               "2026-03", "--format", "csv", *flags.split()],
                              env=service.env, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(client.pid, 0)
    assert status == 0
    return time.perf_counter() - start, usage.ru_maxrss / 1000


def measure(stations: int) -> list[tuple[float, float]]:
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([BIN.parent / "bench/fill_log", f"{folder}/data", str(stations), "0"],
                       check=True)
        with Service(Path(folder)) as service:
            costs = [cost(service, flags) for flags in TOTALS]
            status = Path(f"/proc/{service.process.pid}/status").read_text()
    peak = int(status.split("VmHWM:")[1].split()[0]) / 1000
    print(f"With {stations} stations, the server's memory peaked at {peak:.0f} MB.")
    return costs


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--stations", type=int, default=100)
    stations = parser.parse_args().stations
    small, large = measure(stations // 10), measure(stations)
    print(f"| Totals | {stations // 10} stations | {stations} stations | Ratio of times |")
    print("|---|---|---|---|")
    for flags, few, many in zip(TOTALS, small, large):
        cells = " | ".join(f"{seconds:.1f} s, {memory:.0f} MB" for seconds, memory in (few, many))
        print(f"| `{flags}` | {cells} | {many[0] / few[0]:.1f} |")


if __name__ == "__main__":
    main()
