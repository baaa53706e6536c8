import flodym
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, stats

from elemflow.stocks import (
    Lifetime,
    cohort_survival_matrix,
    inflow_driven,
    stock_driven,
    survival_matrix,
)

# Pauliuk and Heeren (2020), ODYM, Journal of Industrial Ecology 24(3): known results of its tests.
ODYM_INFLOW = np.arange(1.0, 11)
# fmt: off
ODYM_STOCKS = {
    "fixed": (Lifetime("fixed", 5), [1, 3, 6, 10, 15, 20, 25, 30, 35, 40]),
    "normal": (
        Lifetime.from_moments("normal", 5, 1.5),
        [0.99957094, 2.9953115, 5.96830193, 9.85008113, 14.4793678, 19.60865447, 24.99043368,
         30.46342411, 35.95916467, 41.45873561],
    ),
    "weibull": (
        Lifetime("weibull", 1, 1.2),
        [1, 2.367879441, 3.836279069, 5.328499576, 6.825822547, 8.324154666, 9.822673522,
         11.321225, 12.8197819, 14.31833966],
    ),
}
ODYM_OUTFLOWS = {
    "fixed": [0, 0, 0, 0, 0, 1, 2, 3, 4, 5],
    "normal": [0.000429060333, 0.0042594409, 0.0270095728, 0.118220793, 0.37071333, 0.87071333,
               1.61822079, 2.52700957, 3.50425944, 4.50042906],
    "weibull": [0, 0.632120559, 1.531600372, 2.507779493, 3.502677029, 4.50166788, 5.501481144,
                6.501448519, 7.5014431, 8.501442241],
}
ODYM_FALLING_STOCK = [0, 0, 1, 2, 3, 5, 6, 8, 8, 6, 6, 6, 6, 6, 8, 8, 8, 9, 10, 12] + [9] * 10
ODYM_CORRECTED_INFLOW = [
    0, 0, 1.0038451088, 1.0098761709, 1.0229468713, 2.0521819742, 1.0985972118, 2.1786324873,
    0.2864589384, 0, 0.4689095678, 0.6001480646, 0.7138380402, 0.7922474677, 2.8328664909,
    0.8262270094, 0.7986846781, 1.775290769, 1.776531605, 2.82222497, 0, 0.8209932689,
    0.9183009967, 1.0074176654, 1.076751858, 1.1196332737, 1.1342338847, 1.1237503822,
    1.0964833224, 1.0642624574,
]
# fmt: on


def survival(lifetime, n_years, timing="uniform"):
    return survival_matrix(lifetime.survival_by_age(n_years, timing))


@pytest.mark.parametrize("case", ODYM_STOCKS)
def test_odym_examples_in_both_directions(case):
    lifetime, stock = ODYM_STOCKS[case]
    matrix = survival(lifetime, 10, "end")
    result = inflow_driven(ODYM_INFLOW, matrix)
    assert_allclose(result.stock, stock, rtol=0, atol=1e-8)
    assert_allclose(result.outflow, ODYM_OUTFLOWS[case], rtol=0, atol=1e-8)
    assert_allclose(stock_driven(stock, matrix).inflow, ODYM_INFLOW, rtol=0, atol=2e-8)


def test_odym_falling_stock():
    matrix = survival(Lifetime.from_moments("normal", 8, 3), 30, "end")
    result = stock_driven(ODYM_FALLING_STOCK, matrix)
    assert_allclose(result.inflow, ODYM_CORRECTED_INFLOW, rtol=0, atol=1e-9)
    assert_allclose(result.stock, ODYM_FALLING_STOCK, atol=1e-12)
    assert list(np.flatnonzero(result.retired_early)) == [9, 20]


@pytest.mark.parametrize("timing", ["uniform", "end"])
def test_a_stock_that_falls_fast_retires_early(timing):
    result = stock_driven([10, 10, 4], survival(Lifetime("fixed", 5), 3, timing))
    assert_allclose(result.inflow, [10, 0, 0], atol=1e-12)
    assert_allclose(result.retired_early, [0, 0, 6])
    assert_allclose(result.outflow, [0, 0, 6], atol=1e-12)


def test_a_stock_can_empty_and_start_again():
    result = stock_driven([10, 0, 0, 3], survival(Lifetime("fixed", 5), 4))
    assert_allclose(result.inflow, [10, 0, 0, 3])
    assert_allclose(result.stock, [10, 0, 0, 3])


def test_a_lifetime_under_a_year_holds_its_share_of_the_inflow():
    result = inflow_driven([100] * 4, survival(Lifetime("fixed", 0.25), 4))
    assert_allclose(result.stock, 25)
    assert_allclose(result.outflow, [75, 100, 100, 100])


@pytest.mark.parametrize("distribution", ["lognormal", "weibull"])
@pytest.mark.parametrize(("mean", "sd"), [(0.3, 0.2), (6, 0.01), (5, 6), (40, 12)])
def test_a_steady_stock_is_inflow_times_mean_lifetime(distribution, mean, sd):
    curve = Lifetime.from_moments(distribution, mean, sd).survival_by_age(20_000)
    assert curve.sum() == pytest.approx(mean, rel=1e-9)
    assert np.all(np.diff(curve) < 1e-12)


@pytest.mark.parametrize(
    ("lifetime", "reference"),
    [
        (Lifetime("normal", 4, 0.75), stats.norm(4, 3)),
        (Lifetime("truncated_normal", 4, 0.75), stats.truncnorm(-4 / 3, np.inf, 4, 3)),
        (Lifetime("lognormal", 0.6, 0.9), stats.lognorm(0.9, scale=0.6)),
        (Lifetime("weibull", 7.6, 0.7), stats.weibull_min(0.7, scale=7.6)),
    ],
)
def test_survival_agrees_with_scipy_and_its_integral(lifetime, reference):
    assert_allclose(lifetime.survival_by_age(12, "end"), reference.sf(np.arange(12)), atol=1e-12)
    averages = [integrate.quad(reference.sf, age, age + 1)[0] for age in range(12)]
    assert_allclose(lifetime.survival_by_age(12), averages, atol=1e-9)


def test_weibull_from_moments_has_those_moments():
    lifetime = Lifetime.from_moments("weibull", [14, 9.6], [4.3, 14.1])
    reference = stats.weibull_min(lifetime.shape, scale=lifetime.scale_years)
    assert_allclose(reference.mean(), [14, 9.6])
    assert_allclose(reference.std(), [4.3, 14.1])


def random_lifetimes(rng, distribution, dims, **timing):
    """The same lifetimes, differing by cohort and series, for elemflow and for flodym."""
    mean = rng.uniform(5, 30, dims.shape)
    sd = mean * rng.uniform(0.2, 0.5, dims.shape)
    shape = rng.uniform(0.7, 4, dims.shape)
    if distribution == "weibull":
        peer = flodym.WeibullLifetime(dims=dims, weibull_scale=mean, weibull_shape=shape, **timing)
        return Lifetime("weibull", mean.T, shape.T), peer
    if distribution == "fixed":
        peer = flodym.FixedLifetime(dims=dims, mean=mean, **timing)
    else:
        model = {"normal": flodym.NormalLifetime, "lognormal": flodym.LogNormalLifetime}
        peer = model[distribution](dims=dims, mean=mean, std=sd, **timing)
    return Lifetime.from_moments(distribution, mean.T, sd.T), peer


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    ("distribution", "timing"),
    [
        ("fixed", "end"),
        ("normal", "end"),
        ("lognormal", "end"),
        ("weibull", "end"),
        # flodym integrates numerically, which is this exact only for smooth curves.
        ("normal", "uniform"),
        ("lognormal", "uniform"),
    ],
)
def test_agrees_with_flodym(distribution, timing, seed):
    rng = np.random.default_rng(seed)
    dims = flodym.DimensionSet(
        dim_list=[
            flodym.Dimension(name="time", letter="t", items=list(range(2000, 2060))),
            flodym.Dimension(name="series", letter="s", items=list("abcde")),
        ]
    )
    peer_timing = {"inflow_at": "end"} if timing == "end" else {"n_pts_per_interval": 10}
    lifetime, peer_lifetime = random_lifetimes(rng, distribution, dims, **peer_timing)
    matrix = cohort_survival_matrix(lifetime.survival_by_age(60, timing))
    inflow = rng.uniform(1, 100, dims.shape)

    forward = flodym.InflowDrivenDSM(dims=dims, lifetime_model=peer_lifetime)
    forward.inflow.values[...] = inflow
    forward.compute()
    ours = inflow_driven(inflow.T, matrix)
    assert_allclose(ours.stock.T, forward.stock.values, rtol=1e-9)
    assert_allclose(ours.outflow.T, forward.outflow.values, rtol=1e-9, atol=1e-9 * inflow.max())

    backward = flodym.StockDrivenDSM(dims=dims, lifetime_model=peer_lifetime)
    backward.stock.values[...] = forward.stock.values
    backward.compute()
    assert_allclose(stock_driven(ours.stock, matrix).inflow.T, backward.inflow.values, rtol=1e-9)


@pytest.mark.parametrize("distribution", ["fixed", "truncated_normal", "lognormal", "weibull"])
def test_stock_driven_and_inflow_driven_invert_each_other(distribution):
    rng = np.random.default_rng(0)
    mean = np.array([0.25, 1.5, 12, 60])
    matrix = survival(Lifetime.from_moments(distribution, mean, 0.3 * mean), 150)
    inflow = rng.uniform(0, 100, (3, 4, 150)) * (rng.random((3, 4, 150)) > 0.1)
    back = stock_driven(inflow_driven(inflow, matrix).stock, matrix)
    assert_allclose(back.inflow, inflow, atol=1e-8)
    assert not back.retired_early.any()
    assert_allclose(inflow_driven(back.inflow, matrix).stock, back.stock, atol=1e-8)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Lifetime("gamma", 5), "Unknown distribution"),
        (lambda: Lifetime("fixed", 0), "scale_years"),
        (lambda: Lifetime.from_moments("normal", 5), "sd_years"),
        (lambda: Lifetime("fixed", 5).survival_by_age(3, "middle"), "Unknown timing"),
        (lambda: inflow_driven([1, np.nan], survival(Lifetime("fixed", 5), 2)), "finite"),
        (lambda: stock_driven([1, -1], survival(Lifetime("fixed", 5), 2)), "not negative"),
        (lambda: inflow_driven([1, 2, 3], survival(Lifetime("fixed", 5), 2)), "3 years"),
        (lambda: stock_driven([1, 1], np.zeros((2, 2))), "outlast"),
    ],
)
def test_bad_arguments_are_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
