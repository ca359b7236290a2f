"""Pictures, sliders and listings. Each chapter's own plots are in a module named after it."""

from osp_teach.display.figures import show
from osp_teach.display.listings import show_source, show_table
from osp_teach.display.sliders import explore
from osp_teach.display.theme import COLORS, figure, mark_sensors, style, use_style

__all__ = [
    "COLORS",
    "explore",
    "figure",
    "mark_sensors",
    "show",
    "show_source",
    "show_table",
    "style",
    "use_style",
]
