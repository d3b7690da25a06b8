import shutil

import pandas as pd
import pytest

from eegrepro.runs.verify import REFERENCE
from tools.same_findings import differences


@pytest.mark.parametrize(
    ("table", "column", "noticed"), [("results", "value", True), ("claims", "verdict", True), ("claims", "note", False)]
)
def test_only_accuracies_and_verdicts_must_agree_between_processors(table, column, noticed, tmp_path):
    copy = shutil.copytree(REFERENCE / "standard/chen2021", tmp_path / "chen2021")
    edited = pd.read_csv(copy / f"{table}.csv", dtype=str, keep_default_na=False)
    edited.loc[0, column] = "other"
    edited.to_csv(copy / f"{table}.csv", index=False)
    assert len(differences(copy, REFERENCE / "standard/chen2021")) == 2 * noticed
