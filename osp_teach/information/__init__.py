"""Chapter 4: mutual information, cost against performance, and the proven optimum.

After Xu, Guo and Saleh, "Multi-objective optimization for sensor placement: An integrated
combinatorial approach with reduced order model and Gaussian process".
"""

from osp_teach.information.baselines import predictive_variance, uniform
from osp_teach.information.exact import branch_and_bound
from osp_teach.information.frontier import Frontier, menger_curvature, pareto_frontier
from osp_teach.information.modes import ModeModel, fit_modes, polynomial_trend
from osp_teach.information.objective import WeightedMI
from osp_teach.information.reconstruction import (
    held_out_error,
    reconstruct_refitted,
    reconstruct_trained,
    rmse,
    training_covariance,
)
from osp_teach.information.stepwise import greedy, lazy_greedy, within_budget

__all__ = [
    "Frontier",
    "ModeModel",
    "WeightedMI",
    "branch_and_bound",
    "fit_modes",
    "greedy",
    "held_out_error",
    "lazy_greedy",
    "menger_curvature",
    "pareto_frontier",
    "polynomial_trend",
    "predictive_variance",
    "reconstruct_refitted",
    "reconstruct_trained",
    "rmse",
    "training_covariance",
    "uniform",
    "within_budget",
]
