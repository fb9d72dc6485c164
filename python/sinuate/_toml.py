"""Python's values in the syntax of a scene file, so that they get a file's checks and messages."""

import json
import keyword
import math
from collections.abc import Iterable, Mapping
from typing import Any, SupportsFloat

import numpy as np


def scene_keys(keywords: Mapping[str, Any]) -> dict[str, Any]:
    """Keyword arguments under the names that a scene uses: `lambda_` is `lambda`."""
    keys = {}
    for name, value in keywords.items():
        key = name[:-1] if name.endswith("_") and keyword.iskeyword(name[:-1]) else name
        if key in keys:
            raise ValueError(f"found both `{key}` and `{key}_`, expected one")
        keys[key] = value
    return keys


def to_toml(value: object) -> str:
    """An inline value. A key whose value is `None` is left out."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, str | bool):
        # TOML escapes as JSON does, but for this one character.
        return json.dumps(value, ensure_ascii=False).replace("\x7f", r"\u007f")
    if isinstance(value, Mapping):
        given = ((key, it) for key, it in value.items() if it is not None)
        return "{" + ", ".join(f"{to_toml(str(key))} = {to_toml(it)}" for key, it in given) + "}"
    if isinstance(value, Iterable) and not isinstance(value, bytes | set | frozenset):
        return "[" + ", ".join(map(to_toml, value)) + "]"
    if isinstance(value, SupportsFloat) and not isinstance(value, complex | np.complexfloating):
        try:
            return repr(float(value))
        except OverflowError:
            return repr(math.inf)
    raise ValueError(f"found {value!r}, expected a real number, a text, a list or a dict")
