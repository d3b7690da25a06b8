import pytest
from sklearn.base import BaseEstimator
from sklearn.utils.estimator_checks import check_estimator

from eegrepro import models
from eegrepro.legacy.forwards import NAMES

ESTIMATORS = [
    each
    for name in [*models.__all__, *" ".join(NAMES["models"].values()).split()]
    if isinstance(each := getattr(models, name), type)
    and issubclass(each, BaseEstimator)
    and name != "BestCandidate"  # takes three dimensions
]


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("estimator", ESTIMATORS, ids=lambda each: each.__name__)
def test_scikit_learns_checks(estimator):
    failed = [each for each in check_estimator(estimator(), on_fail=None) if each["status"] == "failed"]
    assert [(each["check_name"], each["exception"]) for each in failed] == []
