from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.spatial.transform import Rotation

from nitinol.mechanics import NoSolution, UnphysicalInput, tensors
from nitinol.mechanics.strain_fields import alternating_and_mean, mesh_convergence, transformed_size

seeds = st.integers(0, 2**32 - 1)


def test_tensile_mean_strain_with_lateral_contraction():
    cycle = np.outer([0.03, 0.034, 0.031, 0.026], [1, -0.45, -0.45, 0, 0, 0])
    result = alternating_and_mean(cycle)
    assert_allclose([result.amplitude, result.mean], [0.004, 0.03])
    assert result.instants.tolist() == [1, 3]


def test_turning_axes_have_an_amplitude_though_principal_values_stand_still():
    reversed_shear = tensors.from_engineering_shear([[0, 0, 0, 0.01, 0, 0], [0, 0, 0, -0.01, 0, 0]])
    assert alternating_and_mean(reversed_shear).amplitude == pytest.approx(0.005)


@given(seeds)
def test_equals_a_search_over_all_pairs(seed):
    path = np.random.default_rng(seed).normal(0, 0.01, (7, 6))
    candidates = []
    for one, other in combinations(tensors.to_matrix(path), 2):
        values, axes = np.linalg.eigh((one - other) / 2)
        axis = axes[:, np.abs(values).argmax()]
        candidates.append((np.abs(values).max(), axis @ (one + other) @ axis / 2))
    result = alternating_and_mean(path)
    assert_allclose([result.amplitude, result.mean], max(candidates))


@pytest.mark.parametrize(
    ("alternating", "mean"), [([3, 1, 0], 2), ([1, -1, 0], 5), ([2, 2, -1], 5), ([0, 0, 0], 9)]
)
@given(seeds)
def test_rotation_invariance_also_with_tied_directions(alternating, mean, seed):
    turn = Rotation.random(rng=np.random.default_rng(seed)).as_matrix()
    ends = np.array([np.diag([2, 5, 9]) + sign * np.diag(alternating) for sign in (-1, 1)])
    result = alternating_and_mean(tensors.from_matrix(turn @ ends @ turn.T))
    assert_allclose([result.amplitude, result.mean], [max(alternating), mean], atol=1e-12)


def test_transformed_size_counts_tension_only():
    fraction = [[0.2, 0.9], [0.5, 0.1], [1.0, 1.0]]
    assert transformed_size([1, 2, 4], fraction, [[5, -5], [1, 1], [-1, 0]]) == pytest.approx(1.2)
    with pytest.raises(UnphysicalInput, match="size"):
        transformed_size([1, -2, 4], fraction, 1)


def test_richardson_recovers_a_power_law():
    order = np.array([1.0, 2.0])
    fine, medium, coarse = (7 - 3 * size**order for size in (0.1, 0.15, 0.225))
    result = mesh_convergence(fine, medium, coarse, 1.5)
    assert_allclose(result.order, order)
    assert_allclose(result.extrapolated, 7)
    assert_allclose(result.convergence_index, 1.25 * (7 - fine) / fine)


@pytest.mark.parametrize("results", [(1, 2, 1.5), (1, 1, 2), (1, 3, 4)])
def test_results_that_do_not_converge_have_no_order(results):
    with pytest.raises(NoSolution):
        mesh_convergence(*results, 2)
