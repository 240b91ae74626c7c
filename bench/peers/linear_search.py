"""Runs the trials of rows/linear-search.ts with NumPy, scikit-learn and vectorbt, on one thread.

Features are made once, and labels once for each horizon. All else is vectorised, except the band,
which depends on the path and is compiled by Numba before the clock starts.
"""

import functools
import json
import sys
import time
import warnings

import numba
import numpy as np
import pandas as pd
import vectorbt as vbt
from scipy.signal import lfilter
from sklearn.linear_model import Ridge
from threadpoolctl import threadpool_limits

PERIODS = [1, 2, 5, 10, 21, 63, 126, 252]
# The times for which an instrument without a bar still counts among the others.
GRACE = 10
# vectorbt lends no cash, so it trades this share of each weight. Sharpe ratios do not see a scale.
SHARE = 0.1

job = json.loads(sys.argv[1])
warnings.simplefilter("ignore")
vbt.settings["engine"] = "rust"
threadpool_limits(1)
opens, closes = (pd.DataFrame(table.T) for table in np.fromfile(job["path"]).reshape(2, job["instruments"], -1))


def on_own_bars(prices: pd.DataFrame, compute) -> pd.DataFrame:
    return prices.apply(lambda column: compute(column.dropna())).reindex(prices.index)


def volatility_of(close: pd.Series) -> pd.Series:
    estimate = np.sqrt((np.log(close).diff() ** 2).ewm(span=60).mean())
    return np.maximum(estimate, 0.3 * estimate.expanding().mean()).iloc[20:]


def trailing(values: np.ndarray) -> np.ndarray:
    return lfilter([1], [1, 2 / 251 - 1], values)


@numba.njit
def smooth(values, has_row, rate):
    """Spreads the rows' values over times and instruments, as an exponential average."""
    table, latest, row = np.empty(has_row.shape), np.zeros(has_row.shape[1]), 0
    for now in range(len(table)):
        for column in range(len(latest)):
            if has_row[now, column]:
                latest[column] += rate * (values[row] - latest[column])
                row += 1
            table[now, column] = latest[column]
    return table


@numba.njit
def outside_band(targets, widths, changes, has_row):
    """The target of each holding that has left its band, and NaN for the others."""
    orders, held = np.full(targets.shape, np.nan), np.zeros(targets.shape[1])
    for now in range(len(orders)):
        held *= (1 + changes[now]) / (1 + held @ changes[now])
        for column in range(len(held)):
            if has_row[now, column] and abs(held[column] - targets[now, column]) > widths[now, column]:
                orders[now, column] = held[column] = targets[now, column]
    return orders


class Search:
    def __init__(self) -> None:
        volatility = on_own_bars(closes, volatility_of)
        self.volatility = volatility.to_numpy()
        self.has_row = np.ascontiguousarray(volatility.notna())
        self.starts = np.concatenate([[0], self.has_row.sum(1).cumsum()])
        self.per_risk = np.ascontiguousarray((1 / volatility).ffill(limit=GRACE).fillna(0))
        self.changes = np.ascontiguousarray(on_own_bars(closes, pd.Series.pct_change).fillna(0))
        self.marks = closes.ffill()
        self.known_opens = opens.fillna(self.marks)

        own, demeaned = [], []
        for period in PERIODS:
            moves = on_own_bars(np.log(closes), lambda log: log - log.shift(period, fill_value=log.iloc[0]))
            scaled = (moves / volatility / period**0.5).clip(-3, 3)
            own.append(scaled)
            demeaned.append(scaled.sub(scaled.ffill(limit=GRACE).mean(axis=1), axis=0).clip(-3, 3))
        columns = [table.to_numpy()[self.has_row] for table in own + demeaned]
        self.features = np.column_stack([*columns, np.ones(self.starts[-1])])

    @functools.cache
    def labels(self, horizon: int) -> tuple[np.ndarray, np.ndarray]:
        """Each row's scaled return from the next open, and when it is known."""
        earned = on_own_bars(opens, lambda own: own.pct_change().rolling(horizon).sum().shift(-horizon - 1))
        known = on_own_bars(opens, lambda own: own.index.to_series().shift(-horizon - 1))
        labels = (earned.to_numpy() / self.volatility / horizon**0.5).clip(-4, 4)
        return labels[self.has_row], known.to_numpy()[self.has_row]

    def forecasts(self, trial: dict, fold: dict, trust: float) -> np.ndarray:
        labels, known = self.labels(trial["horizon"])
        train_end, end = fold["train"]["end"], fold["test"]["end"]
        is_known = known < train_end
        features = self.features[is_known]
        size = np.sqrt(np.einsum("ij,ij->j", features, features) / len(features))
        features /= size
        ridge = Ridge(trial["penalty"] * len(features), fit_intercept=False, copy_X=False)
        predictions = self.features[: self.starts[end]] @ (ridge.fit(features, labels[is_known]).coef_ / size)

        rate = 1 - 2 ** (-1 / trial["smoothing"]) if trial["smoothing"] else 1.0
        raw, has_row = predictions[: self.starts[train_end]], self.has_row[:train_end]
        smoothed = smooth(raw, has_row, rate)[has_row]
        gain = 0.5 * trust / np.sqrt(max(smoothed @ smoothed, raw @ raw / 4) / len(raw))
        return smooth((gain * predictions).clip(-1, 1), self.has_row[:end], rate)

    def orders(self, forecasts: np.ndarray, band: float, start: int) -> np.ndarray:
        """Sizes by volatility from `start` on. The times before it warm up the trailing figures."""
        end = len(forecasts)
        per_risk, changes = self.per_risk[:end], self.changes[:end]
        is_active = per_risk > 0
        count, units = is_active.sum(1).clip(1), forecasts * per_risk
        squares = np.einsum("ij,ij,ij->i", forecasts, forecasts, is_active)
        earned = np.einsum("ij,ij->i", units[:-1], changes[1:])
        prior = 0.16 * count[1:]
        concentration = (trailing(earned**2) + prior * count[1:] ** 0.5) / (trailing(squares[:-1]) + prior)
        usual = np.maximum(trailing(squares / count) / trailing(np.ones(end)), 0.16)
        variance = job["periodsPerYear"] * concentration * (count * np.maximum(usual, squares / count / 4))[1:]
        scale = 0.1 / np.sqrt(variance[start - 1 :])
        scale = np.minimum(scale, job["maxLeverage"] / np.abs(units[start:]).sum(1))[:, None]
        widths = band * np.sqrt(usual[start:, None]) * per_risk[start:] * scale
        return outside_band(units[start:] * scale, widths, changes[start:], self.has_row[start:end])

    def returns(self, trial: dict, fold: dict, trust: float) -> pd.Series:
        start, end = fold["test"]["start"] - 1, fold["test"]["end"]
        orders = pd.DataFrame(self.orders(self.forecasts(trial, fold, trust), trial["band"], start), range(start, end))
        # An order waits for its instrument's next bar.
        has_bar = self.has_row[start:end]
        orders = orders.fillna(np.inf).where(has_bar).ffill().shift().where(has_bar).replace(np.inf, np.nan)
        portfolio = vbt.Portfolio.from_orders(
            self.marks[start:end],
            SHARE * orders,
            size_type="targetpercent",
            price=self.known_opens[start:end],
            val_price=self.known_opens[start:end],
            fees=job["fee"],
            cash_sharing=True,
            group_by=True,
            freq="1D",
        )
        return portfolio.returns().iloc[1:]

    def sharpe(self, trial: dict) -> float:
        returns = np.concatenate([self.returns(trial, *pair) for pair in zip(job["folds"], trial["trust"])])
        return returns.mean() / returns.std(ddof=1) * job["periodsPerYear"] ** 0.5


Search().returns(job["trials"][0], job["folds"][0], 1.0)
began = time.perf_counter()
search = Search()
sharpes = [search.sharpe(trial) for trial in job["trials"]]
print(json.dumps({"seconds": time.perf_counter() - began, "sharpes": sharpes}))
