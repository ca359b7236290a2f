from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial
from multiprocessing import get_context

import numpy as np
import pytest
from distributed import Client, LocalCluster

from osp_teach.linear.examples import example
from osp_teach.montecarlo import monte_carlo

study = partial(monte_carlo, partial(example, 1), 6, rng=3)


@pytest.mark.parametrize(
    "pool", [ThreadPoolExecutor, partial(ProcessPoolExecutor, mp_context=get_context("spawn"))]
)
def test_any_executor_gives_the_serial_numbers(pool):
    with pool(2) as executor:
        np.testing.assert_array_equal(study(executor=executor), study())


def test_a_dask_cluster_gives_the_serial_numbers():
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "threads_per_worker": 1}
    with LocalCluster(n_workers=2, **options) as cluster, Client(cluster) as client:
        np.testing.assert_array_equal(study(executor=client.get_executor()), study())


def test_runs_differ_from_one_another():
    assert len({run[0, 0] for run in study()}) == 6
