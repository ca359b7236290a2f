"""Exercises that check themselves, and the tools to hand them out and grade them."""

from osp_teach.course.checking import Result, check

__all__ = ["Result", "check"]
