"""Records a program's options, reports and values: program.py PROGRAM FOLDER"""

import json
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

# Values for the options that do not list theirs. Those that an option accepts are recorded.
EXAMPLES = {
    "COLOR": ["#202830"],
    "DEGREES": ["20", "-7.5"],
    "FILE": ["shape.json"],
    "FILE.png": ["out.png"],
    "FILE.svg": ["out.svg"],
    "KEY=A..B:N": ["u.lambda=-1..1:5"],
    "KEY=VALUE": ["u.lambda=0.5"],
    "LIST": ["0,1", "-1,0.5"],
    "NxM": ["8x6", "8X6", "8×6", "8"],
    "N[xM]": ["8x6", "8"],
    "SCENE": ["out.toml"],
    "T": ["0.01"],
    "U": ["0.5", "-0.5"],
    "U[,V]": ["0.5", "-1,0.5"],
    "WxH": ["64x48"],
    "X,Y,Z": ["-1,2,3"],
    "X,Y[,Z]": ["1,2", "-1,2,3"],
}
# The help lists these other spellings after their options.
ALIASES = ["fit --size 8x6"]
# The short flag, the long one, the name of the value, and the help with its further lines.
OPTION = re.compile(r"^  (?:(-\w), |    )(--[\w-]+)(?: <(\S+)>)?(.*(?:\n {7}.*)*)", re.MULTILINE)

# Every ninth row of this grid meets most rows and columns of it, and keeps the files small.
GRID, SURFACE_STRIDE = "11x7", 9


class Program:
    def __init__(self, path: Path, folder: Path) -> None:
        self.path, self.folder = path.resolve(), folder

    def run(self, line: str) -> subprocess.CompletedProcess[str]:
        command = [str(self.path), *line.split()]
        return subprocess.run(command, cwd=self.folder, capture_output=True, text=True, check=False)

    def output(self, line: str) -> str:
        run = self.run(line)
        if run.returncode != 0:
            sys.exit(f"`{line}` failed:\n{run.stderr}")
        return run.stdout


def options(program: Program) -> Iterator[str]:
    """Each command with each of its options, in every spelling and with every listed value."""
    listing = program.output("-h").split("Commands:")[1].split("Options:")[0]
    yield from ["--version", "-V", "-h"]
    for command in re.findall(r"^  (?!help)(\w+)", listing, re.MULTILINE):
        yield command
        for short, long, kind, about in OPTION.findall(program.output(f"{command} -h")):
            listed = re.search(r"\[possible values: (.*?)\]", " ".join(about.split()))
            values = listed[1].split(", ") if listed else EXAMPLES.get(kind, ["2" if kind else ""])
            for flag in filter(None, [short, long]):
                lines = [f"{command} {flag} {value}".strip() for value in values]
                accepted = [it for it in lines if program.run(f"{it} --help").returncode == 0]
                if not accepted:
                    sys.exit(f"`{command} {flag}` needs an example of <{kind}>")
                yield from accepted
    for line in ALIASES:
        program.output(f"{line} --help")
        yield line


def fields(value: object, path: str = "") -> Iterator[tuple[str, str]]:
    """The path and the type of a value and of everything in it."""
    if isinstance(value, dict):
        yield path, "object"
        for key, inner in value.items():
            yield from fields(inner, f"{path}/{key}")
    elif isinstance(value, list):
        yield path, "array"
        for inner in value:
            yield from fields(inner, f"{path}/*")
    elif path.endswith("/device_seconds"):
        # Whether it has a value depends on the adapter.
        yield path, "null"
    else:
        names = {type(None): "null", bool: "boolean", int: "integer", float: "number"}
        yield path, names.get(type(value), "string")


def report(program: Program, line: str) -> str:
    """A command, then its exit status and a line for each field of what it prints."""
    run = program.run(f"{line} --json")
    if run.returncode not in (0, 1):
        sys.exit(f"`{line}` failed:\n{run.stderr}")
    found = sorted(set(fields(json.loads(run.stdout))))
    return "\n".join([line, f"status {run.returncode}", *(f"{b} {a or '/'}" for a, b in found)])


def values(program: Program, scene: str) -> str:
    """Some rows of `eval`, rounded to well within the reference's allowances."""
    header, *rows = program.output(f"eval {scene} --grid {GRID} --derivatives").splitlines()
    objects: dict[str, list[list[str]]] = {}
    for row in rows:
        name, *cells = row.split(",")
        objects.setdefault(name, []).append(cells)
    kept = [header]
    for name, table in objects.items():
        is_surface = table[0][1] != ""
        for cells in table[:: SURFACE_STRIDE if is_surface else 2]:
            # u, v, x, y and z need more digits than what is derived from them.
            rounded = (it and f"{float(it):.{14 if i < 5 else 10}g}" for i, it in enumerate(cells))
            kept.append(",".join([name, *rounded]))
    return "\n".join(kept)


def main(path: Path, released: Path) -> None:
    def write(name: str, text: str) -> None:
        (released / name).write_text(text + "\n")

    with tempfile.TemporaryDirectory() as folder:
        shutil.copytree(released / "scenes", folder, dirs_exist_ok=True)
        program = Program(path, Path(folder))
        write("options.txt", "\n".join(options(program)))
        # The first line of each paragraph is its command, so a new one needs only that line.
        paragraphs = (released / "reports.txt").read_text().strip().split("\n\n")
        write("reports.txt", "\n\n".join(report(program, it.split("\n")[0]) for it in paragraphs))
        (released / "values").mkdir(exist_ok=True)
        for pattern in ["gallery/*.toml", "scenes/*.toml", "scenes/*.json"]:
            for scene in released.glob(pattern):
                shutil.copy(scene, folder)
                write(f"values/{scene.stem}.csv", values(program, scene.name))


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
