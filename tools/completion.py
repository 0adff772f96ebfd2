"""Completion scripts. Each finds the command among the words so far, and offers what it takes."""

from shlex import quote

from help_text import Argument, Command


def subcommand_names(command: Command) -> list[str]:
    return [subcommand.words[-1] for subcommand in command.subcommands]


def takes_paths(command: Command) -> bool:
    return any(positional.is_path for positional in command.positionals)


def any_command(program: Command) -> str:
    return " | ".join(quote(command.name) for command in program.walk())


def bash(program: Command) -> str:
    def offer(words: list[str]) -> str:
        return f'mapfile -t COMPREPLY < <(compgen -W {quote(" ".join(words))} -- "$cur")'

    cases = []
    for command in program.walk():
        for option in command.options:
            if option.value:
                pattern = " | ".join(quote(f"{command.name}/{name}") for name in option.names)
                action = "_filedir" if option.is_path else offer(option.choices)
                cases.append(f"    {pattern}) {action} ;;")
        flags = offer([name for option in command.options for name in option.names])
        others = "_filedir" if takes_paths(command) else offer(subcommand_names(command))
        cases.append(f"    {quote(command.name)}/*) if [[ $cur == -* ]]; then {flags}; "
                     f"else {others}; fi ;;")
    return "\n".join([
        f"_{program.name}() {{",
        f"  local cur prev words cword split word command={program.name}",
        "  _init_completion -s || return",
        '  for word in "${words[@]:1:cword-1}"; do',
        f'    case "$command $word" in {any_command(program)}) command+=" $word" ;; esac',
        "  done",
        '  case "$command/$prev" in', *cases, "  esac",
        "}",
        f"complete -F _{program.name} {program.name}\n"])


def zsh(program: Command) -> str:
    def escaped(text: str) -> str:
        return "".join("\\" + letter if letter in "\\[]:" else letter for letter in text)

    def specs(option: Argument) -> list[str]:
        action = "_files" if option.is_path else f"({' '.join(option.choices)})"
        value = f":{escaped(option.value)}:{action}" if option.value else ""
        return [f"*{name}{'=' if value and name.startswith('--') else ''}"
                f"[{escaped(option.description)}]{value}" for name in option.names]

    cases = []
    for command in program.walk():
        others = "_files" if takes_paths(command) else f"({' '.join(subcommand_names(command))})"
        all_specs = [spec for option in command.options for spec in specs(option)]
        cases.append(f"  {quote(command.name)}) _arguments "
                     f"{' '.join(map(quote, all_specs))} {quote('*: :' + others)} ;;")
    return "\n".join([
        f"#compdef {program.name}",
        f"local word command={program.name}",
        "for word in $words[2,CURRENT-1]; do",
        f'  case "$command $word" in {any_command(program)}) command+=" $word" ;; esac',
        "done",
        "case $command in", *cases, "esac\n"])


def fish(program: Command) -> str:
    def quoted(text: str) -> str:
        return "'" + text.replace("\\", "\\\\").replace("'", "\\'") + "'"

    known = " ".join(quoted(command.name) for command in program.walk())
    lines = [f"function __{program.name}_at",
             f"  set -l command {program.name}",
             "  for word in (commandline -opc)[2..]",
             f'    contains -- "$command $word" {known}; and set command "$command $word"',
             "  end",
             '  test "$command" = "$argv"',
             "end"]
    for command in program.walk():
        start = f"complete -c {program.name} -n '__{program.name}_at {command.name}'"
        if not takes_paths(command):
            lines.append(f"{start} -f")
        for subcommand in command.subcommands:
            lines.append(f"{start} -a {subcommand.words[-1]} -d {quoted(subcommand.summary)}")
        for option in command.options:
            names = " ".join(f"-l {name[2:]}" if name.startswith("--") else f"-s {name[1:]}"
                             for name in option.names)
            value = " -rF" if option.is_path else f" -xa {quoted(' '.join(option.choices))}"
            lines.append(f"{start} {names}{value if option.value else ''} "
                         f"-d {quoted(option.description)}")
    return "\n".join(lines) + "\n"
