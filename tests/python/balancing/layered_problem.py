"""A made-up problem with the shape and the scales of the conserving method's."""

import numpy as np
from scipy import sparse
from scipy.optimize import LinearConstraint


def layered_problem(seed, products=300, activities=40, elements=2, density=0.25, draw=None):
    """Return the arguments of `balance`; `draw` perturbs them as Monte Carlo does."""
    rng = np.random.default_rng(seed)
    use_product, use_activity = np.nonzero(rng.random((products, activities)) < density)
    each = np.arange(products)
    product = np.concatenate([use_product, each, each, each])
    activity = np.concatenate(
        [use_activity, rng.integers(activities, size=products), np.full(2 * products, -1)]
    )
    # Use, production, imports, exports: +1 where the flow enters its product's balance.
    sign = np.repeat([-1.0, 1, 1, -1], [use_product.size, products, products, products])
    totals = 10 ** rng.uniform(0, 9, products)
    shares = rng.lognormal(0, 3, use_product.size) * rng.lognormal(0, 2, activities)[use_activity]
    shares /= np.bincount(use_product, shares, products)[use_product]
    flows = totals[product] * np.concatenate([shares, rng.lognormal(-0.7, 1, 3 * products)])
    flows = np.maximum(flows, 1e-9)
    cv = np.concatenate([np.ones(use_product.size), 10 ** rng.uniform(-2, 0, 3 * products)])
    cv[-products:][rng.random(products) < 0.1] = 0
    contents = 10 ** rng.uniform(-7, 0, (elements, products)) / (elements + 1)
    contents *= rng.random(contents.shape) < 0.4
    variance = cv**2 * flows * totals[product]
    if draw is not None:
        noise = np.random.default_rng(draw)
        flows = flows * noise.lognormal(0, 0.2 * cv)
        contents = contents * noise.uniform(0.7, 1.3, contents.shape)
    contents = np.vstack([contents, 1 - contents.sum(axis=0)])

    cells = np.arange(flows.size)
    inside = activity >= 0
    product_rows = sparse.csr_array((sign, (product, cells)))
    layers = sparse.vstack(
        [
            sparse.csr_array(
                (-(sign * content[product])[inside], (activity[inside], cells[inside])),
                shape=(activities, flows.size),
            )
            for content in contents
        ]
    )
    # Each activity and layer has waste, and an unexplained inflow and outflow with tiny priors.
    throughput = abs(layers) @ flows
    eye = sparse.eye_array(throughput.size)
    matrix = sparse.block_array(
        [[product_rows, None, None, None], [layers, -eye, eye, -eye]], format="csr"
    )
    outside = np.concatenate([0.1 * throughput, 1e-6 * throughput, 1e-6 * throughput])
    prior = np.concatenate([flows, outside])
    variance = np.concatenate([variance, outside * np.tile(throughput, 3)])

    redundant = sparse.csr_array(matrix[products:].sum(axis=0)[None, :])
    statistics = abs(matrix[rng.choice(products, 6, replace=False)])
    observed = statistics @ prior
    zeros = np.zeros(matrix.shape[0] + 1)
    lower = np.concatenate([zeros, observed * [1.5, 0.7, 1.2, 0.1, 0.1, 0.5]])
    upper = np.concatenate([zeros, observed * [1.5, 0.7, np.inf, 0.9, 10, 2]])
    return {
        "prior": prior,
        "constraints": LinearConstraint(
            sparse.vstack([matrix, redundant, statistics]), lower, upper
        ),
        "variance": variance,
        "constraint_variance": np.concatenate([zeros, (observed * [0.05, 0.05, 0, 0, 0, 0]) ** 2]),
    }
