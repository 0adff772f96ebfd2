"""Reads a program's tree of commands from the --help that CLI11 prints."""

import os
import re
import subprocess
from dataclasses import dataclass, field
from pathlib import Path
from typing import Iterator

DESCRIPTION_COLUMN = 30
COMMON_GROUP = "Options of every command"


@dataclass
class Argument:
    names: list[str]  # Flags, or the name of a positional one.
    description: str
    group: str
    value: str = ""  # What stands for the value. Empty for a switch.
    choices: list[str] = field(default_factory=list)
    default: str = ""
    variable: str = ""
    required: bool = False
    repeats: bool = False
    needs: list[str] = field(default_factory=list)
    excludes: list[str] = field(default_factory=list)

    @property
    def is_path(self) -> bool:
        word = self.value if self.names[0].startswith("-") else self.names[0]
        return bool(re.search("FILE|PATH|DIR|FOLDER", word))


@dataclass
class Command:
    words: list[str]  # As typed, from the program's name on.
    summary: str = ""
    positionals: list[Argument] = field(default_factory=list)
    options: list[Argument] = field(default_factory=list)
    subcommands: list["Command"] = field(default_factory=list)
    examples: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    @property
    def name(self) -> str:
        return " ".join(self.words)

    def walk(self) -> Iterator["Command"]:
        yield self
        for subcommand in self.subcommands:
            yield from subcommand.walk()


def output_of(program: Path, *arguments: str) -> str:
    settings = {name: value for name, value in os.environ.items()
                if not name.startswith("BARKPRINT")}
    return subprocess.run([program, *arguments], env=settings, check=True, text=True,
                          stdout=subprocess.PIPE).stdout


def entries(lines: list[str]) -> Iterator[tuple[str, str]]:
    """Heads and their descriptions. A head that reaches the description's column stands alone."""
    margin = " " * DESCRIPTION_COLUMN
    for entry in re.split(r"\n(?=  \S)", "\n".join(lines)):
        first, *rest = entry.split("\n")
        cut = DESCRIPTION_COLUMN if first[DESCRIPTION_COLUMN - 1:DESCRIPTION_COLUMN] == " " and (
            not rest or first[:DESCRIPTION_COLUMN].endswith("  ")) else len(first)
        description = [first[cut:], *(line.removeprefix(margin) for line in rest)]
        yield first[:cut].strip(), " ".join(description).strip()


def read_argument(head: str, description: str, group: str) -> Argument:
    parts = re.fullmatch(
        r"(?P<names>\S+)(?: (?P<value>(?!REQUIRED|Needs:|Excludes:)\w.*?)"
        r"(?: \[(?P<default>[^]]*)\] ?)?(?P<repeats> \.\.\.)?)?"
        r"(?P<required> REQUIRED)?(?: \(Env:(?P<variable>\w+)\))?"
        r"(?: Needs:(?P<needs>(?: -\S+)+))?(?: Excludes:(?P<excludes>(?: -\S+)+))?", head)
    if not parts:
        raise ValueError(f"cannot read this line of --help: {head}")
    value, default = parts["value"] or "", parts["default"] or ""
    if value != "NAME=VALUE" and not default:  # CLI11 2.1 writes VALUE=DEFAULT.
        value, _, default = value.partition("=")
    choices = re.search(r":\{(.*)\}", value)
    return Argument(
        parts["names"].split(","), description, group,
        value=value[:choices.start()] if choices else value.rstrip(":"),
        choices=choices[1].split(",") if choices else [], default=default,
        variable=parts["variable"] or "", required=bool(parts["required"]),
        repeats=bool(parts["repeats"]), needs=(parts["needs"] or "").split(),
        excludes=sorted((parts["excludes"] or "").split()))


def read_command(program: Path, *words: str) -> Command:
    opening, *blocks = re.split(r"\n\n+", output_of(program, *words, "--help").strip())
    command = Command([program.name, *words], opening.partition("\nUsage:")[0])
    for block in blocks:
        title, *lines = block.split("\n")
        group = title.removesuffix(":")
        if group == title:
            command.notes.append(block)
        elif group.startswith("Example"):
            command.examples += [line.strip() for line in lines]
        elif group == "Subcommands":
            command.subcommands += [read_command(program, *words, name)
                                    for name, _ in entries(lines)]
        else:
            arguments = command.positionals if group == "Positionals" else command.options
            arguments += [read_argument(*entry, group) for entry in entries(lines)]
    return command
