"""Every model. To add one, import it here and name it in `__all__`."""

from collections.abc import Mapping
from typing import Any

from recloom_jobs.core.errors import InputError
from recloom_jobs.models.als.model import Als
from recloom_jobs.models.biases import Biases
from recloom_jobs.models.estimator import Estimator
from recloom_jobs.models.forest.model import RandomForest
from recloom_jobs.models.lightfm import LightFm
from recloom_jobs.models.model import FactorModel
from recloom_jobs.models.popularity import Popularity
from recloom_jobs.models.sgd.model import Sgd

__all__ = ["Als", "Biases", "LightFm", "Popularity", "RandomForest", "Sgd"]

ESTIMATORS: Mapping[str, type[Estimator]] = {each.kind: each for each in [globals()[name] for name in __all__]}
"""By the kind under which each is keyed and saved."""


def restore_model(kind: str, params: Mapping[str, Any]) -> FactorModel:
    """The model that was saved with this `kind` and these `params`."""
    estimator = ESTIMATORS.get(kind)
    if estimator is None or not issubclass(estimator, FactorModel):
        message = f"The saved model is of the kind {kind}, which this recloom cannot read."
        raise InputError("unknown-format", message, "Use the recloom that saved it, or fit it again.")
    return estimator.from_params(params)
