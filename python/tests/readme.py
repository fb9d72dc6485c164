"""Runs the Python in a page of the manual, by default the README, in the working directory."""

import re
from pathlib import Path

PROJECT = Path(__file__).parents[2]


def run(page="README.md"):
    names = {}
    for block in re.findall(r"```python\n(.*?)```", (PROJECT / page).read_text("utf-8"), re.DOTALL):
        exec(block, names)  # noqa: S102
    return names


if __name__ == "__main__":
    assert run()["positions"].shape == (500, 500, 3)
