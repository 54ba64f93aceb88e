"""A pass under moved priors, against a normal posterior whose shift is known in closed form."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.special import ndtri

from nitinol.reliability import Criterion
from nitinol.reliability.verdict.prior_rules import UnlearntPriors


# A unit normal that is moved by 1 has 5 % above 2.645. One of width w is moved by w².
@pytest.mark.parametrize(
    ("width", "unsafe_above", "expected"),
    [
        (1.0, 2.5, ["pass-needs-priors"]),
        (1.0, 2.7, ["close-call"]),
        (1.0, 4.0, []),
        (0.72, 1.8, ["pass-needs-priors"]),
        (0.69, 1.8, ["close-call"]),
        (0.6, 1.8, []),
    ],
)
def test_a_pass_at_either_edge_of_the_rule_is_a_close_call(known, width, unsafe_above, expected):
    draws, scores = known(draws=4000).draws, ndtri((np.arange(4000) + 0.5) / 4000)
    prior = draws.priors["transition_width"]
    values = draws.by_chain(np.exp(prior.location + prior.width * width * scores))
    draws = replace(draws, parameters={**draws.parameters, "transition_width": values})
    log_risks = np.log(np.where(scores > unsafe_above, 0.5, 1e-4))
    grounds = UnlearntPriors(draws).can_move(log_risks, Criterion())
    assert [finding.code for ground in grounds for finding in ground.findings] == expected
