"""Answers' results as JSON. Unlike a pickle, reading that cannot run a student's code."""

from collections.abc import Iterable, Mapping
from numbers import Number
from typing import Any

import numpy as np

CONTAINERS = {"tuple": tuple, "set": set, "list": list, "dict": dict}
DTYPES = {"b": np.bool_, "i": np.intp, "u": np.intp, "f": np.float64}


def encode(value: Any) -> Any:
    """Plain data in a form that JSON holds, with the type of each container.

    >>> decode(encode({1: (np.float64(0.5), np.arange(2))}))
    {1: (0.5, array([0, 1]))}
    """
    if isinstance(value, np.generic):
        value = value.item()
    if value is None or isinstance(value, bool | int | float | str):
        return value
    if isinstance(value, np.ndarray) and value.dtype.kind in DTYPES:
        return ["array", value.dtype.kind, value.shape, value.ravel().tolist()]
    if isinstance(value, Mapping):
        return ["dict", [encode(item) for item in value.items()]]
    if isinstance(value, Iterable):
        kind = "tuple" if isinstance(value, tuple) else "set" if isinstance(value, set) else "list"
        return [kind, [encode(item) for item in value]]
    if isinstance(value, Number):
        return float(value)  # type: ignore[arg-type]
    raise TypeError(f"return numbers, arrays or lists, not a {type(value).__name__}")


def decode(data: Any) -> Any:
    """The inverse of ``encode``."""
    if not isinstance(data, list):
        return data
    if data[0] == "array":
        return np.array(data[3], dtype=DTYPES[data[1]]).reshape(data[2])
    return CONTAINERS[data[0]](map(decode, data[1]))
