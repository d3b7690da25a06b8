import numpy as np
import pytest
from sklearn.datasets import make_classification
from sklearn.model_selection import GridSearchCV
from sklearn.svm import SVC

from eegrepro.models import RbfSvmCV


@pytest.mark.parametrize(
    ("seed", "classes", "separation"), [(0, 2, 0.01), (1, 2, 0.7), (2, 2, 3.0), (3, 3, 1.0), (4, 4, 0.5)]
)
def test_it_chooses_what_grid_search_chooses(seed, classes, separation):
    X, y = make_classification(120, 10, n_informative=4, n_classes=classes, class_sep=separation, random_state=seed)
    Cs, gammas = 2.0 ** np.arange(-5, 12, 4), 2.0 ** np.arange(-15, 4, 4)
    ours, peer = RbfSvmCV(Cs, gammas).fit(X, y), GridSearchCV(SVC(), {"C": Cs, "gamma": gammas}).fit(X, y)
    assert (ours.best_params_, ours.best_score_) == (peer.best_params_, peer.best_score_)
    np.testing.assert_array_equal(ours.predict(X), peer.predict(X))
    for model in (ours, ours.best_estimator_):
        np.testing.assert_allclose(model.decision_function(X + 0.1), peer.decision_function(X + 0.1), atol=1e-7)


def test_the_plain_model_is_fitted_once_for_each_fit():
    X, y = make_classification(60, 10, random_state=0)
    search = RbfSvmCV().fit(X, y)
    assert search.best_estimator_ is search.best_estimator_
    assert search.fit(X[:, :4], y).best_estimator_.n_features_in_ == 4
