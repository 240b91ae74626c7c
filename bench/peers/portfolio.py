"""Runs the targets of rows/portfolio.ts in vectorbt: one account, fills at the next open."""

import json
import statistics
import sys
import time
import warnings

import numpy as np
import pandas as pd
import vectorbt as vbt

job = json.loads(sys.argv[1])
warnings.simplefilter("ignore")
vbt.settings["engine"] = "rust"

opens, closes = (pd.DataFrame(table.T) for table in np.fromfile(job["path"]).reshape(2, job["instruments"], -1))
moves = closes.diff()
# NaN asks for no order. The targets are made before the clock starts, which favours vectorbt.
targets = ((moves > 0) * job["weight"]).where(moves * moves.shift() < 0).shift()


def run(rows):
    portfolio = vbt.Portfolio.from_orders(
        closes[:rows],
        targets[:rows],
        size_type="targetpercent",
        price=opens[:rows],
        val_price=opens[:rows],
        fees=job["fee"],
        init_cash=job["cash"],
        cash_sharing=True,
        group_by=True,
        freq="1D",
    )
    portfolio.sharpe_ratio()
    portfolio.max_drawdown()
    return portfolio.final_value()


run(50)
times = []
for _ in range(job["repeats"]):
    start = time.perf_counter()
    nav = run(len(closes))
    times.append(time.perf_counter() - start)
print(json.dumps({"seconds": statistics.median(times), "finalNav": float(nav)}))
