"""The benchmark's own honesty: its peers simulate our model, and its check can fail."""

import driftsweep
import peer_c
import peer_numpy
import pytest
import workload
from peers import MOST_STANDARD_ERRORS, disagreement
from timing import HERE


@pytest.mark.filterwarnings("ignore::driftsweep.SweepWarning")
@pytest.mark.parametrize("peer", [peer_c, peer_numpy])
def test_peers_agree_with_us_only_on_the_same_model(peer, tmp_path):
    changes = {"slots": 2000, "seeds": 24, "V.count": 4, "vary.graph": [1, 2]}
    ours = driftsweep.run(HERE / "workloads/graphs.yaml", "out.h5", set=changes, backend="native")
    work = workload.from_results(ours)
    assert disagreement(ours, *peer.run(work, tmp_path)[1:]) < MOST_STANDARD_ERRORS
    work.rates[:, work.devices :] //= 2
    assert disagreement(ours, *peer.run(work, tmp_path)[1:]) > MOST_STANDARD_ERRORS
