"""Fits LightGBM to the samples of rows/trees.ts, binning included, and scores it on later ones."""

import json
import sys
import time

import lightgbm
import numpy as np

job = json.loads(sys.argv[1])


def read(name: str) -> tuple[np.ndarray, np.ndarray]:
    labels = np.fromfile(job[name]["labels"], np.float32)
    return np.fromfile(job[name]["features"], np.float32).reshape(len(labels), -1), labels


features, labels = read("train")
parameters = {
    "max_depth": job["depth"],
    "num_leaves": 2 ** job["depth"],
    "learning_rate": job["learningRate"],
    "min_data_in_leaf": int(job["leafShare"] * len(labels)),
    "max_bin": job["bins"],
    "lambda_l2": 1,
    "num_threads": job["threads"],
    "verbose": -1,
}
start = time.perf_counter()
model = lightgbm.train(parameters, lightgbm.Dataset(features, labels), job["trees"])
seconds = time.perf_counter() - start
features, labels = read("test")
print(json.dumps({"seconds": seconds, "error": float(np.mean((model.predict(features) - labels) ** 2))}))
