"""Data in: the bundled sea-surface temperatures."""

from osp_teach.datasets.sst import SeaSurface, load_sst

__all__ = ["SeaSurface", "load_sst"]
