"""Field estimation where sensors and targets lie apart (Nishida, Ueno, Koyama and Saruwatari)."""

from osp_teach.field.bounds import lower_bound, rank_bound, relax
from osp_teach.field.methods import greedy, relaxation, round_weights
from osp_teach.field.problem import FieldProblem

__all__ = [
    "FieldProblem",
    "greedy",
    "lower_bound",
    "rank_bound",
    "relax",
    "relaxation",
    "round_weights",
]
