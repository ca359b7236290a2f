"""Companion package of the textbook *Optimal Sensor Placement*."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from osp_teach.constraints import Constraints
    from osp_teach.placement import Placement

__all__ = ["Constraints", "Placement"]


def __getattr__(name: str) -> Any:
    # Importing on first use keeps `osp-teach --help` from waiting for NumPy and SciPy.
    if name in __all__:
        return getattr(import_module(f"{__name__}.{name.lower()}"), name)
    module = f"{__name__}.{name}"
    try:
        return import_module(module)
    except ModuleNotFoundError as error:
        if error.name != module:
            raise
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}") from None
