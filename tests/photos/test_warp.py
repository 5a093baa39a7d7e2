import numpy as np
from scipy.stats import multivariate_normal

from texsynth.photos.geometry import warp


def test_each_smoothness_gets_the_normal_distributions_likelihood(random):
    points, strays, errors = random.uniform(0, 6, (20, 2)), random.normal(0, 0.2, 20), np.full(20, 0.02)
    covariances = warp._covariances(points, errors, warp._SMOOTHNESSES)
    expected = [multivariate_normal(cov=each).logpdf(strays) + 10 * np.log(2 * np.pi) for each in covariances]
    np.testing.assert_allclose(warp._log_likelihoods(covariances, strays), expected, rtol=1e-6)
