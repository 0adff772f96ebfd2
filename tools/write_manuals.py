"""Writes manual pages and shell completion from the programs' --help, and prints their paths."""

import argparse
import gzip
import os
from itertools import groupby
from pathlib import Path
from typing import Iterator

import completion
from help_text import COMMON_GROUP, Argument, Command, output_of, read_command


def roff(text: str) -> str:
    escaped = text.replace("\\", r"\e").replace("-", r"\-").replace("'", r"\(aq")
    return r"\&" + "".join(letter if letter.isascii() else rf"\[u{ord(letter):04X}]"
                           for letter in escaped.replace("\n", " "))


def bold(text: str) -> str:
    return rf"\fB{roff(text)}\fR"


def page_name(command: Command) -> str:
    return "-".join(command.words)


def section(command: Command) -> int:
    return 8 if command.name == "barkprintd" else 1


def reference(command: Command) -> str:
    return f"{bold(page_name(command))}({section(command)})"


def value_of(option: Argument) -> str:
    return rf" \fI{roff('|'.join(option.choices) or option.value)}\fR" if option.value else ""


def synopsis(command: Command) -> str:
    words = [bold(command.name), r"[\fIOPTION\fR...]"]
    words += [bold(option.names[-1]) + value_of(option)
              for option in command.options if option.required]
    for positional in command.positionals:
        word = rf"\fI{roff(positional.names[0])}\fR{'...' if positional.repeats else ''}"
        words.append(word if positional.required else f"[{word}]")
    return " ".join(words + [r"\fICOMMAND\fR"] * bool(command.subcommands))


def option_entry(option: Argument) -> list[str]:
    facts = {"Default": option.default, "Needs": ", ".join(option.needs),
             "Not with": ", ".join(option.excludes), "Variable": option.variable}
    lines = [".TP", ", ".join(map(bold, option.names)) + value_of(option), roff(option.description)]
    for label, fact in facts.items():
        if fact:
            lines += [".br", f"{label}: {bold(fact)}"]
    return lines


def manual(command: Command, programs: list[Command], version: str) -> str:
    is_program = len(command.words) == 1
    lines = [f'.TH {page_name(command).upper()} {section(command)} "" "Barkprint {version}"',
             ".nh", ".ad l",
             ".SH NAME", rf"{page_name(command)} \- {roff(command.summary.removesuffix('.'))}",
             ".SH SYNOPSIS", synopsis(command)]
    if command.subcommands:
        lines.append(".SH COMMANDS")
        for subcommand in command.subcommands:
            lines += [".TP", bold(subcommand.words[-1]),
                      f"{roff(subcommand.summary)}. See {reference(subcommand)}."]
    if command.positionals:
        lines.append(".SH ARGUMENTS")
        for positional in command.positionals:
            lines += [".TP", rf"\fI{roff(positional.names[0])}\fR", roff(positional.description)]
    for group, options in groupby(command.options, lambda option: option.group):
        lines.append(f'.SH "{group.upper()}"')
        if group == COMMON_GROUP and not is_program:
            names = ", ".join(bold(option.names[-1]) for option in options)
            lines.append(f"{names}: see {bold(command.words[0])}(1).")
        else:
            lines += [line for option in options for line in option_entry(option)]
    lines += [".SH ENVIRONMENT", "A variable stands in for its option. The option wins, an empty "
              "variable is ignored, and a switch is 1 or 0."]
    for note in command.notes:
        lines += [".PP", roff(note)]
    lines += ['.SH "EXIT STATUS"', "0 for success, 1 for a failure, and 2 for wrong usage.",
              ".SH EXAMPLE", ".EX", *map(roff, command.examples), ".EE", '.SH "SEE ALSO"',
              ", ".join(reference(program) for program in programs if program is not command),
              ".PP", r"The whole manual is installed in \fIshare/doc/barkprint\fR."]
    return "\n".join(lines) + "\n"


def files(programs: list[Command], version: str) -> Iterator[tuple[str, bytes]]:
    for program in programs:
        for command in program.walk():
            number = section(command)
            yield (f"man/man{number}/{page_name(command)}.{number}.gz",
                   gzip.compress(manual(command, programs, version).encode(), mtime=0))
        yield f"bash-completion/completions/{program.name}", completion.bash(program).encode()
        yield f"zsh/vendor-completions/_{program.name}", completion.zsh(program).encode()
        yield f"fish/vendor_completions.d/{program.name}.fish", completion.fish(program).encode()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("share", type=Path, help="the folder to write below, as in /usr/share")
    parser.add_argument("programs", type=Path, nargs="+")
    arguments = parser.parse_args()
    version = output_of(arguments.programs[0], "--version").split()[-1]
    os.umask(0o022)
    for name, content in files([read_command(path) for path in arguments.programs], version):
        path = arguments.share / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
        print(name)


if __name__ == "__main__":
    main()
