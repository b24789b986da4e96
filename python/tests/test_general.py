import numpy as np
import pytest

import bsda


def blocks(p, q, dtype, seed=0, coupling=0.05, stack=()):
    rng = np.random.default_rng(seed)
    noise = rng.normal(size=(2, *stack, p + q, p + q))
    m = coupling * (noise[0] + 1j * noise[1] if np.dtype(dtype).kind == "c" else noise[0])
    omega = (m + m.conj().swapaxes(-1, -2) + np.diag(rng.uniform(1, 2, p + q))).astype(dtype)
    h = np.r_[np.ones(p), -np.ones(q)][:, None] * omega
    return (omega[..., :p, :p], omega[..., :p, p:], omega[..., p:, p:]), h


@pytest.mark.parametrize("dtype", [np.float32, np.float64, np.complex64, np.complex128])
@pytest.mark.parametrize("order", ["C", "F"])
@pytest.mark.parametrize(("p", "q", "coupling"), [(7, 3, 0.05), (2, 9, 1.0), (1, 4, 0.05), (5, 0, 1.0), (0, 1, 0.05)])
def test_eigenpairs_agree_with_numpy(dtype, order, p, q, coupling):
    parts, h = blocks(p, q, dtype, coupling=coupling)
    r = bsda.solve_general(*(np.array(m, order=order) for m in parts))
    tolerance = 1000 * np.finfo(dtype).eps
    assert abs(h @ r.x - r.x * r.w).max() < tolerance
    assert abs(np.linalg.eigvals(h)[:, None] - r.w).min(axis=1).max() < tolerance
    assert r.stable == (coupling < 1)
    assert np.allclose(bsda.solve_general(*parts, eigvals_only=True).w, r.w, atol=tolerance)


def test_a_stack_holds_the_single_results():
    (a, b, d), h = blocks(3, 2, float, coupling=0.5, stack=(4, 5))
    r = bsda.solve_general(a, b, d)
    assert r.x.shape == (4, 5, 5, 5)
    assert 0 < r.stable.sum() < 20
    assert abs(h @ r.x - r.x * r.w[..., None, :]).max() < 1e-13
    assert np.array_equal(bsda.solve_general(a[2, 1], b[2, 1], d[2, 1]).w, r.w[2, 1])


def test_the_report_names_the_special_forms():
    (a, _, b), _ = blocks(6, 6, complex)
    assert bsda.solve_general(a, b / 9, a).report.path == "hermitian_b"
    assert bsda.solve_general(a, (b + b.T) / 18, a.conj()).report.path == "symmetric_b"
    with pytest.raises(ValueError, match="solve_general"):
        bsda.solve(a, b)


def test_bad_input_names_its_cause():
    (a, b, d), _ = blocks(3, 2, complex)
    with pytest.raises(ValueError, match="b must be 3 x 2"):
        bsda.solve_general(a, b.T, d)
    with pytest.raises(ValueError, match="d is not Hermitian"):
        bsda.solve_general(a, b, np.tril(d))
    with pytest.raises(ValueError, match="b holds NaN"):
        bsda.solve_general(a, b * np.nan, d)
    assert np.allclose(bsda.solve_general(np.tril(a), b, np.tril(d), uplo="L").w, bsda.solve_general(a, b, d).w)


def test_a_stack_can_be_indexed():
    (a, b, d), _ = blocks(3, 2, complex, coupling=0.5, stack=(4, 5))
    r = bsda.solve_general(a, b, d)
    alone, picked = bsda.solve_general(a[2, 1], b[2, 1], d[2, 1]), r[2, 1]
    assert np.array_equal(picked.x, alone.x) and picked.report == alone.report and picked.verdict() == alone.verdict()
    for index in (3, np.s_[::-1, 1:3], np.s_[..., -1], r.stable):
        assert np.array_equal(r[index].w, r.w[np.index_exp[index] + (slice(None),)])
        assert np.array_equal(r[index].stable, r.stable[index])
    assert np.array_equal(bsda.solve_general(a[0, ::-1], b[0, ::-1], d[0, ::-1]).w, r.w[0, ::-1])
    with pytest.raises(IndexError):
        r[0, 0, 0]
    with pytest.raises(TypeError, match="only a stack"):
        picked[0]


def test_the_intensities_of_an_antiferromagnet():
    gamma = np.cos(np.linspace(0.1, 3, 40))
    r = bsda.solve_general([[1.0]], gamma[:, None, None], [[1.0]])
    expected = np.sqrt((1 - gamma) / (1 + gamma))[:, None]
    assert np.allclose(r.intensities([1, 1]), expected)
    both = np.broadcast_to([[1, 1], [1, -1]], (40, 2, 2))
    assert np.allclose(r.intensities(both), np.stack([expected, 1 / expected], axis=-1))
    assert np.isnan(bsda.solve_general([[1.0]], [[2.0]], [[1.0]]).intensities([1, 1])).all()
    for wrong in ([1, 1, 1], both[:7], 1.0):
        with pytest.raises(ValueError, match="u has the shape"):
            r.intensities(wrong)
