"""Python values as the TOML that the solver reads."""

import json
import os
import re
from collections.abc import Mapping
from numbers import Integral, Real
from typing import Any

import numpy as np


def _quoted(text: str) -> str:
    """JSON's escapes are TOML's too. `--set` would take a bare # for the start of a comment."""
    return json.dumps(text, ensure_ascii=False).replace("#", "\\u0023").replace("\x7f", "\\u007f")


def _key(path: object) -> str:
    if not isinstance(path, str):
        raise TypeError(f"a key must be a string, and {path!r} is not")
    return ".".join(
        part if re.fullmatch(r"[\w-]+", part, re.ASCII) else _quoted(part)
        for part in path.split(".")
    )


def _value(value: object, path: str) -> str:
    if isinstance(value, (np.ndarray, np.generic)):
        value = value.tolist()
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, Integral):
        return str(int(value))
    if isinstance(value, Real):
        return repr(float(value))
    if isinstance(value, (str, os.PathLike)):
        return _quoted(os.fsdecode(value))
    if isinstance(value, Mapping):
        members = (f"{_key(key)} = {_value(item, f'{path}.{key}')}" for key, item in value.items())
        return "{" + ", ".join(members) + "}"
    if isinstance(value, (list, tuple, range)):
        return "[" + ", ".join(_value(item, path) for item in value) + "]"
    raise TypeError(
        f"{path}: expected a number, a string, a list or a dict, not {type(value).__name__}"
    )


def assignments(table: Mapping[str, Any]) -> list[str]:
    """`KEY=VALUE` for each member. Raises TypeError for what TOML cannot hold."""
    if not isinstance(table, Mapping):
        raise TypeError(f"the overrides must be a dict, not a {type(table).__name__}")
    return [f"{_key(key)}={_value(value, key)}" for key, value in table.items()]
