"""Gradient-boosted trees, trained by LightGBM and written for `unigram.checker.DecisionTrees`."""

from pathlib import Path

import lightgbm
import numpy as np

from checker.tables import header


def train(features, labels, weights, count: int, leaves: int, rising=()) -> lightgbm.Booster:
    """The probability may only grow with the features whose numbers are in `rising`."""
    features = np.array(features, np.float32)
    settings = {
        "objective": "cross_entropy",
        "learning_rate": 18 / count if count > 150 else 0.07,
        "num_leaves": leaves,
        "min_data_in_leaf": 30,
        "lambda_l2": 10,
        "feature_fraction": 0.5,
        "max_bin": 127,
        "monotone_constraints": [int(n in rising) for n in range(features.shape[1])],
        "deterministic": True,
        "force_col_wise": True,
        "num_threads": 1,
        "verbose": -1,
    }
    return lightgbm.train(settings, lightgbm.Dataset(features, labels, weight=weights), count)


def write(path: Path, about: str, booster: lightgbm.Booster) -> None:
    def prefix(node) -> str:
        if "leaf_value" in node:
            return f"{node['leaf_value']:.3f}"
        split = f"{node['split_feature']}<{node['threshold']:.5g}"
        return f"{split} {prefix(node['left_child'])} {prefix(node['right_child'])}"

    lines = (prefix(tree["tree_structure"]) + "\n" for tree in booster.dump_model()["tree_info"])
    path.write_text(header(about) + "".join(lines), "utf-8", newline="\n")
