"""Parameters of each price model, by maximum likelihood on monthly log prices."""

import math
import warnings
from typing import Any

import numpy as np

from owopt.market.processes import MONTHS
from owopt.numeric import Array

Parameters = dict[str, Any]  # by the keys of market.process
SARIMA_TERMS = ("ar", "ma", "seasonal_ar", "seasonal_ma")
_LEAST_SPREAD = 1e-6
_JUMP_PARAMETERS = 3


def fit_gbm(log_prices: Array) -> Parameters:
    changes = np.diff(log_prices)
    volatility = float(changes.std(ddof=1)) * math.sqrt(MONTHS)
    return {"volatility": volatility, "drift": float(changes.mean()) * MONTHS + volatility**2 / 2}


def fit_mean_reverting(log_prices: Array) -> Parameters:
    """The seasons are taken out first. Jumps are kept only if the Bayesian information criterion favours them."""
    from scipy.optimize import minimize

    angle = 2 * np.pi * np.arange(len(log_prices)) / MONTHS
    terms = np.column_stack([np.ones(len(angle)), np.sin(angle), np.cos(angle)])
    series = log_prices - terms[:, 1:] @ np.linalg.lstsq(terms, log_prices)[0][1:]
    centre = float(series.mean())
    before, after = series[:-1] - centre, series[1:] - centre

    def cost(parameters: Array) -> float:
        level, kept, spread, chance, jump_mean, jump_spread = parameters
        shock = after - level - kept * (before - level)
        wide = spread**2 + jump_spread**2
        calm = np.log((1 - chance) / spread) - shock**2 / (2 * spread**2)
        jumped = np.log((chance + 1e-300) / np.sqrt(wide)) - (shock - jump_mean) ** 2 / (2 * wide)
        return -float(np.logaddexp(calm, jumped).sum())

    kept = float(np.clip(before @ after / (before @ before + 1e-30), 0.01, 0.995))
    spread = max(float((after - kept * before).std()), _LEAST_SPREAD)
    best = np.array([0, kept, spread, 0, 0, 0])
    bounds = [(-1, 1), (0.01, 0.995), (spread / 10, spread), (1e-3, 0.4), (-2, 2), (spread / 10, 2)]
    fits = [minimize(cost, [0, kept, 0.7 * spread, 0.08, side * spread, 2 * spread], bounds=bounds) for side in (-1, 1)]
    with_jumps = min(fits, key=lambda fit: fit.fun)
    if 2 * (cost(best) - with_jumps.fun) > _JUMP_PARAMETERS * math.log(len(after)):
        best = with_jumps.x
    level, kept, spread, chance, jump_mean, jump_spread = best.tolist()
    reversion = -MONTHS * math.log(kept)
    return {
        "long_run_price_per_mwh": math.exp(centre + level),
        "reversion_per_year": reversion,
        "volatility": spread * math.sqrt(2 * reversion / (1 - kept**2)),
        "jumps_per_year": chance * MONTHS,
        "jump_mean": jump_mean,
        "jump_spread": jump_spread,
    }


def _sarimax(log_prices: Array, differences: int, orders: list[int]) -> Any:
    from statsmodels.tsa.statespace.sarimax import SARIMAX

    ar, ma, seasonal_ar, seasonal_ma = orders
    seasonal = (seasonal_ar, 0, seasonal_ma, MONTHS if seasonal_ar or seasonal_ma else 0)
    return SARIMAX(
        log_prices - log_prices.mean(),
        order=(ar, differences, ma),
        seasonal_order=seasonal,
        concentrate_scale=any(orders),
    )


def fit_sarima(log_prices: Array, differences: int, orders: list[int]) -> Parameters:
    """`orders` counts each of SARIMA_TERMS."""
    with warnings.catch_warnings(action="ignore"):  # about its starting values; the back-test judges the result
        fit = _sarimax(log_prices, differences, orders).fit(disp=False, maxiter=200)
    terms = np.split(fit.params[: sum(orders)], np.cumsum(orders)[:-1])
    variance = fit.scale if any(orders) else fit.params[-1]
    coefficients = {name: tuple(values.tolist()) for name, values in zip(SARIMA_TERMS, terms, strict=True)}
    return {"volatility": math.sqrt(MONTHS * variance), **coefficients}


def sarima_forecast(log_prices: Array, differences: int, terms: tuple[tuple[float, ...], ...], months: int) -> Array:
    """The expected log price in each month after the history."""
    coefficients = [value for group in terms for value in group] or [1.0]
    with warnings.catch_warnings(action="ignore"):
        model = _sarimax(log_prices, differences, [len(group) for group in terms])
        return model.filter(coefficients, cov_type="none").forecast(months) + log_prices.mean()
