import pytest
from small_cases import tiny

import omniloc


def test_a_sweep_on_a_local_dask_cluster_gives_the_same_table():
    distributed = pytest.importorskip("distributed", reason="Dask is optional, and is not installed")
    arguments = tiny(), "Market share factor", 1.5, 3, 0.5
    with distributed.Client(
        n_workers=1, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    ) as client:
        on_cluster = omniloc.sweep(*arguments, executor=client.get_executor())
    assert len(on_cluster.runs) == 4
    assert on_cluster.table.equals(omniloc.sweep(*arguments).table)
