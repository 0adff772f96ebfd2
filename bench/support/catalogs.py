"""Real recordings as PCM, clips of them, and catalogs that hold them among made-up tracks."""

import argparse
import contextlib
import pickle
import resource
import shutil
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Callable, Iterator, Optional

import numpy as np

import distortions as fx
from clips import Condition, Excerpt, cut_excerpts, hall, write_clips
from service import BIN, Service, wait_for

TOOLS = BIN.parent / "bench"
EXCERPTS_EACH = 3
RADIO = Condition("radio", fx.radio_graph(), "32k")
FASTER = Condition("faster", f"{fx.speed_graph(1.03)},{fx.radio_graph()}", "32k", rate=1.03)
ROOM = Condition("room", effect=hall, echoes=True)
# Far beyond the speeds that are searched, so that it is found nowhere.
UNKNOWN = Condition("unknown", f"{fx.speed_graph(1.3)},{fx.radio_graph()}", "32k", rate=1.3)


def cpu_of(work: Callable[[], object], service: Optional[Service] = None) -> float:
    """Seconds, of the programs that `work` runs and of the server."""
    def used() -> float:
        children = resource.getrusage(resource.RUSAGE_CHILDREN)
        return children.ru_utime + children.ru_stime + (service.cpu_seconds() if service else 0)

    before = used()
    work()
    return used() - before


def megabytes_in(folder: Path) -> float:
    return sum(path.stat().st_blocks for path in folder.rglob("*")) * 512 / 1e6


def status_megabytes(pid: int, name: str) -> float:
    status = Path(f"/proc/{pid}/status").read_text()
    return int(status.split(f"{name}:")[1].split()[0]) * 1024 / 1e6


def resident_megabytes(pid: int, peak: bool = False) -> float:
    return status_megabytes(pid, "VmHWM" if peak else "VmRSS")


def wait_for_index(service: Service) -> None:
    def settled() -> bool:
        before = service.log.read_text()
        time.sleep(3)  # The server looks at its index once a second, also right after a training.
        log = service.log.read_text()
        return log == before and log.count("training a larger index") == log.count("the index has")

    wait_for(settled, 7200)


class Workshop:
    """Makes each thing once, in `folder`. A thing has its name only when it is whole."""

    def __init__(self, music: list[Path], folder: Path) -> None:
        self.folder = folder
        self.recordings = [path for path in fx.recordings_in(music)
                           if path.stat().st_size > 200_000]

        def decode(into: Path) -> None:
            for number, recording in enumerate(self.recordings):
                (into / f"{number:05}").mkdir()
                fx.write_wav(into / f"{number:05}" / f"{recording.stem}.wav", fx.decode(recording))

        self.wavs = sorted(self.made("pcm", decode).glob("*/*.wav"))

    def made(self, name: str, make: Callable[[Path], object]) -> Path:
        path = self.folder / name
        if not path.exists():
            draft = self.folder / f"{name}.part"
            shutil.rmtree(draft, ignore_errors=True)
            draft.mkdir(parents=True)
            make(draft)
            draft.rename(path)
        return path

    def excerpts(self, each: int) -> list[Excerpt]:
        def cut(into: Path) -> None:
            (into / "pickle").write_bytes(pickle.dumps(cut_excerpts(self.wavs, each, seed=1)))

        return list(pickle.loads((self.made(f"excerpts-{each}", cut) / "pickle").read_bytes()))

    def clips(self, excerpts: list[Excerpt], condition: Condition) -> list[Path]:
        return sorted(self.made(
            f"{condition.name}-{len(excerpts)}",
            lambda into: write_clips(excerpts, condition, into, np.random.default_rng(1))
        ).iterdir())

    def catalog(self, tracks: int = 0) -> Path:
        """The folder of a stopped Service, with the recordings and at least so many tracks."""
        def ingest(into: Path) -> None:
            with Service(into) as service:
                service.run("ingest", *self.wavs)

        def pad(into: Path) -> None:
            sizes = [int(path.name) for path in self.folder.glob("[0-9]*") if path.name.isdigit()]
            held = max(size for size in sizes if size < tracks)
            shutil.copytree(self.folder / str(held) / "data", into / "data")
            with Service(into) as service:
                subprocess.run([TOOLS / "pad_catalog", service.address, str(held), str(tracks),
                                *self.wavs], check=True)
                wait_for_index(service)
                print(f"Growing from {held} to {tracks} tracks: {service.cpu_seconds():.0f} CPU s, "
                      f"at most {resident_megabytes(service.process.pid, peak=True):.0f} MB "
                      "resident", flush=True)

        real = self.made(str(len(self.wavs)), ingest)
        return self.made(str(tracks), pad) if tracks > len(self.wavs) else real


def parser_for(description: Optional[str]) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description,
                                     formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folders", nargs="+", type=Path)
    parser.add_argument("--keep", type=Path, metavar="DIR",
                        help="keep clips and catalogs here, for later runs on the same music")
    return parser


@contextlib.contextmanager
def workshop_of(options: argparse.Namespace) -> Iterator[tuple[Workshop, Path]]:
    """With a scratch folder."""
    with tempfile.TemporaryDirectory() as scratch:
        yield Workshop(options.folders, (options.keep or Path(scratch)).resolve()), Path(scratch)
