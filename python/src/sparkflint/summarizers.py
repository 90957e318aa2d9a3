"""What to compute over a group of rows.

Here are those whose names or arguments are Flint's own. The others, such as `mean` and `ohlc`, come from the catalog.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal

from ._generated.summarizers import *  # noqa: F403
from ._terms import Summarizer as Summarizer
from ._values import Duration, Names
from .error import InvalidArgumentError

#: Flint's name for the class.
SummarizerFactory = Summarizer


def correlation(cols: Names, other: Names | None = None) -> Summarizer:
    """Adds `<x>_<y>_correlation` and `_correlationTStat` for each pair in `cols`, or from `cols` and `other`."""
    return Summarizer("correlation", {"columns": cols, "others": other})


def covariance(x_column: str, y_column: str, *, ddof: int = 0) -> Summarizer:
    """Adds `<x>_<y>_covariance`, which divides by n - ddof."""
    return Summarizer("covariance", {"x": x_column, "y": y_column, "ddof": ddof})


def dot_product(x_column: str, y_column: str) -> Summarizer:
    """Adds `<x>_<y>_dotProduct`."""
    return Summarizer("dotProduct", {"x": x_column, "y": y_column})


def ema_halflife(
    column: str,
    halflife_duration: Duration,
    time_column: str = "time",
    interpolation: Literal["previous", "current", "linear"] = "previous",
    convention: Literal["core", "convolution", "legacy"] = "legacy",
) -> Summarizer:
    """Adds `<column>_ema`, a moving average with this half life. By the convention `legacy` it starts at 0."""
    _check_time(time_column)
    options = {"halfLife": halflife_duration, "interpolation": interpolation, "convention": convention}
    return Summarizer("emaHalfLife", {"column": column, **options})


def ewma(
    column: str,
    alpha: float = 0.05,
    time_column: str = "time",
    duration_per_period: Duration = "1d",
    convention: Literal["core", "legacy"] = "legacy",
) -> Summarizer:
    """Adds `<column>_ewma`: by the convention `legacy` a decayed sum, and by `core` an average.

    :param alpha: The share of its weight that a value loses in each period.
    :param duration_per_period: A period's length, or `constant` for a period between each two rows.
    """
    _check_time(time_column)
    options = {"alpha": alpha, "durationPerPeriod": duration_per_period, "convention": convention}
    return Summarizer("ewma", {"column": column, **options})


def linear_regression(
    y_column: str,
    x_columns: Names,
    weight_column: str | None = None,
    *,
    use_intercept: bool = True,
    ignore_constants: bool = False,
    constant_error_bound: float = 1.0e-12,
) -> Summarizer:
    """Least squares, as `ols` with Flint's arguments. It adds `beta`, `intercept`, `rSquared` and more."""
    columns = {"y": y_column, "xs": x_columns, "weight": weight_column}
    constants = {"ignoreConstants": ignore_constants, "constantErrorBound": constant_error_bound}
    return Summarizer("ols", {**columns, "intercept": use_intercept, **constants})


def nth_central_moment(column: str, n: int) -> Summarizer:
    """Adds `<column>_<n>thCentralMoment`."""
    return Summarizer("nthCentralMoment", {"column": column, "k": n})


def nth_moment(column: str, n: int) -> Summarizer:
    """Adds `<column>_<n>thMoment`."""
    return Summarizer("nthMoment", {"column": column, "k": n})


def quantile(column: str, phis: float | Sequence[float]) -> Summarizer:
    """Adds `<column>_<phi>quantile` for each phi, from 0 to 1."""
    return Summarizer("quantile", {"column": column, "ps": phis})


def weighted_correlation(x_column: str, y_column: str, weight_column: str) -> Summarizer:
    """Adds `<x>_<y>_<weight>_weightedCorrelation`."""
    return Summarizer("weightedCorrelation", {"x": x_column, "y": y_column, "weight": weight_column})


def weighted_covariance(x_column: str, y_column: str, weight_column: str) -> Summarizer:
    """Adds `<x>_<y>_<weight>_weightedCovariance`, which is unbiased."""
    return Summarizer("weightedCovariance", {"x": x_column, "y": y_column, "weight": weight_column})


def weighted_mean(value_column: str, weight_column: str) -> Summarizer:
    """Adds `<value>_<weight>_weightedMean`, `_weightedStandardDeviation`, `_weightedTStat` and `_observationCount`."""
    return Summarizer("weightedMeanTest", {"x": value_column, "weight": weight_column})


def zscore(column: str, in_sample: bool) -> Summarizer:
    """Adds `<column>_zScore`, that of the last value. `in_sample` counts it in the mean and the deviation."""
    return Summarizer("zScore", {"column": column, "includeCurrent": in_sample})


def _check_time(time_column: str) -> None:
    if time_column != "time":
        raise InvalidArgumentError(f"A moving average decays by `time`. Call setTime({time_column!r}) first.")
