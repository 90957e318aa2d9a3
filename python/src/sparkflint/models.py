"""The models of `forecast`, `backtest`, `fit` and `addFitted`. They are made from the catalog."""

from ._generated.models import *  # noqa: F403
from ._terms import Model as Model
