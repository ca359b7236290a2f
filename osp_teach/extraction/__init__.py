"""Place sensors to extract one source from correlated noise (chapter 5).

After Ghayem, Rivet, Jutten and Cabral Farias, "Gradient-based algorithm with spatial
regularization for optimal sensor placement", ICASSP 2020.
"""

from osp_teach.extraction.bounds import ceiling, relaxed_bound
from osp_teach.extraction.examples import paper_problem
from osp_teach.extraction.exploration import global_search
from osp_teach.extraction.gradient import gradient_terms, snr_gradient
from osp_teach.extraction.problem import ExtractionProblem, decibels
from osp_teach.extraction.recordings import heartbeat, measured_snr, record
from osp_teach.extraction.refinement import Refinement, refine
from osp_teach.extraction.selection import greedy
from osp_teach.extraction.spacing import difference_matrix, push_out

__all__ = [
    "ExtractionProblem",
    "Refinement",
    "ceiling",
    "decibels",
    "difference_matrix",
    "global_search",
    "gradient_terms",
    "greedy",
    "heartbeat",
    "measured_snr",
    "paper_problem",
    "push_out",
    "record",
    "refine",
    "relaxed_bound",
    "snr_gradient",
]
