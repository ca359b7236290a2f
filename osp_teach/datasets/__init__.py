"""Data in: the bundled sea-surface temperatures, and the Intel Lab's, which are downloaded."""

from osp_teach.datasets.intel import IntelLab, fetch_intel_lab, load_intel_lab
from osp_teach.datasets.sst import SeaSurface, load_sst

__all__ = ["IntelLab", "SeaSurface", "fetch_intel_lab", "load_intel_lab", "load_sst"]
