"""Fits scikit-learn's ridge and LightGBM to the samples in the file named, and prints the results."""

import json
import sys
from pathlib import Path

import lightgbm
import numpy as np
from sklearn.linear_model import Ridge

Table = dict[str, np.ndarray]


def ridge(train: Table, penalty: float, decorrelate: bool) -> list[float]:
    """The weights and then the bias, which is penalised as the weight of a column of ones."""
    terms = np.column_stack([train["features"], np.ones_like(train["labels"]), train["labels"]])
    scale = np.sqrt((terms[:, :-1] ** 2).mean(axis=0))
    if decorrelate:
        # Generalised least squares is least squares on rows less a part of their time's mean.
        _, time, counts = np.unique(train["times"], return_inverse=True, return_counts=True)
        means = np.column_stack([np.bincount(time, term) / counts for term in terms.T])
        within = ((terms[:, -1] - means[time, -1]) ** 2).sum() / (len(time) - len(counts))
        between = (counts * means[:, -1] ** 2).mean()
        terms = terms - (1 - np.sqrt(within / between)) * means[time]
    model = Ridge(alpha=penalty * len(terms), fit_intercept=False)
    return (model.fit(terms[:, :-1] / scale, terms[:, -1]).coef_ / scale).tolist()


def boost(train: Table, test: Table, settings: dict[str, float]) -> list[float]:
    parameters = {
        "max_depth": settings["depth"],
        "num_leaves": 2 ** settings["depth"],
        "learning_rate": settings["learningRate"],
        "min_data_in_leaf": int(settings["leafShare"] * len(train["labels"])),
        "max_bin": settings["bins"],
        "lambda_l2": 1,
        "num_threads": 1,
        "verbose": -1,
    }
    model = lightgbm.train(parameters, lightgbm.Dataset(train["features"], train["labels"]), settings["trees"])
    return model.predict(test["features"]).tolist()


def table(stored: dict[str, list[float]]) -> Table:
    columns = {name: np.array(values) for name, values in stored.items()}
    return {**columns, "features": columns["features"].reshape(len(columns["labels"]), -1)}


job = json.loads(Path(sys.argv[1]).read_text())
train, test = table(job["train"]), table(job["test"])
ridges = [ridge(train, case["penalty"], case["decorrelate"]) for case in job["ridges"]]
print(json.dumps({"ridges": ridges, "boosted": boost(train, test, job["trees"])}))
