"""Generated tables that read like real ones: planted rules among unrelated columns."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.random import Generator

from benchmarks.planted import zipf
from benchmarks.workloads import Array, Columns, scatter, seeded


@dataclass(frozen=True)
class Story:
    name: str
    generate: Callable[[Generator, int], Columns]
    predicates: list[str]

    @property
    def planted(self) -> list[str]:
        return [f"not({predicates})" for predicates in self.predicates]

    def table(self, rows: int) -> pd.DataFrame:
        """Tables of different sizes share their rules and look-up tables, and no random draws."""
        random = seeded(self.name, rows)
        frame = pd.DataFrame(self.generate(random, rows) | _unrelated(random, rows))
        return frame.iloc[random.permutation(rows)].reset_index(drop=True)


def with_wrong_cells(frame: pd.DataFrame, share: float) -> pd.DataFrame:
    """In each column, this share of the cells take the value of a random row."""
    random = seeded("wrong cells")

    def sources() -> Array:
        rows = np.arange(len(frame))
        wrong = random.choice(rows, round(share * len(rows)), replace=False)
        rows[wrong] = random.integers(0, len(rows), len(wrong))
        return rows

    return pd.DataFrame({name: frame[name].array[sources()] for name in frame.columns})


def shuffled(frame: pd.DataFrame) -> pd.DataFrame:
    """Each column in an order of its own, so that no relation between columns is left."""
    random = seeded("shuffled")
    return pd.DataFrame(
        {name: frame[name].array[random.permutation(len(frame))] for name in frame.columns}
    )


def _labels(prefix: str, values: Array) -> Array:
    return np.array([f"{prefix}{value}" for value in range(values.max() + 1)], object)[values]


def _looked_up(keys: Array, values: int) -> Array:
    """A fixed, arbitrary function of the keys."""
    return scatter(keys + (values << 32)) % values


def _sparse(random: Generator, values: Array, missing: float) -> Array:
    return np.where(random.random(len(values)) < missing, np.nan, values)


def _unrelated(random: Generator, rows: int) -> Columns:
    outliers = random.normal(100, 15, rows).round(1)
    outliers[random.choice(rows, 4, replace=False)] = [-1e9, -9999, 99_999, 1e9]
    return {
        "colour": _labels("colour ", random.integers(0, 12, rows)),
        "skewed": zipf(random, 5000, rows),
        "rare_flag": random.random(rows) < 0.005,
        "mostly_zero": np.where(random.random(rows) < 0.95, 0, random.integers(1, 1000, rows)),
        "outliers": outliers,
        "sparse": _sparse(random, random.integers(0, 300, rows), 0.9),
    }


def _orders(random: Generator, rows: int) -> Columns:
    order, line = np.divmod(np.arange(rows), 4)
    customer = random.integers(0, 3000, rows)[order]
    product = zipf(random, 800, rows)
    grams = random.integers(1, 20_000, rows)
    shipped = np.datetime64("2024-01-01", "s") + random.integers(0, 700, rows) * 86_400
    origin = random.integers(0, 40, rows)
    return {
        "order_id": order,
        "line": line,
        "customer": _labels("customer ", customer),
        "product": _labels("product ", product),
        "category": _labels("category ", _looked_up(product, 25)),
        "grams": grams,
        "postage": 2.5 + grams // 500 * 0.75,
        "shipped": shipped,
        "received": shipped + random.integers(0, 15, rows) * 86_400,
        "origin": _labels("depot ", origin),
        "destination": _labels("depot ", (origin + random.integers(1, 40, rows)) % 40),
    }


def _staff(random: Generator, rows: int) -> Columns:
    zip_code = random.integers(0, 4000, rows)
    state = _looked_up(zip_code, 30)
    salary = (random.lognormal(10.8, 0.5, rows) // 100 * 100).astype(np.int64)
    hired = random.integers(1990, 2025, rows)
    return {
        "id": random.permutation(rows),
        "email": _labels("person ", random.permutation(rows)),
        "zip": _labels("zip ", zip_code),
        "state": _labels("state ", state),
        "salary": salary,
        "rate": np.minimum(salary // (6000 + 300 * state), 20) * 0.5 + _looked_up(state, 7),
        "hired": hired,
        "departed": _sparse(random, hired + random.integers(0, 12, rows), 0.7),
    }


def _readings(random: Generator, rows: int) -> Columns:
    tick, sensor = np.divmod(np.arange(rows), 200)
    channel = random.integers(0, 8, rows)
    altitude = random.integers(0, 4000, rows)
    low = random.normal(10, 8, rows).round(1)
    return {
        "sensor": _labels("sensor ", sensor),
        "tick": tick,
        "site": _labels("site ", _looked_up(sensor, 15)),
        "channel": _labels("channel ", channel),
        "gain": _looked_up(sensor * 8 + channel, 20),
        "altitude": altitude,
        "pressure": _sparse(random, (1013 * np.exp(-altitude / 8400)).round(), 0.3),
        "low": low,
        "high": low + random.integers(0, 12, rows),
    }


STORIES = [
    Story(
        "orders",
        _orders,
        [
            "s.order_id == t.order_id and s.line == t.line",
            "s.order_id == t.order_id and s.customer != t.customer",
            "s.product == t.product and s.category != t.category",
            "s.grams < t.grams and s.postage > t.postage",
            "s.shipped > s.received",
            "s.origin == s.destination",
        ],
    ),
    Story(
        "staff",
        _staff,
        [
            "s.id == t.id",
            "s.email == t.email",
            "s.zip == t.zip and s.state != t.state",
            "s.state == t.state and s.salary < t.salary and s.rate > t.rate",
            "s.hired > s.departed",
        ],
    ),
    Story(
        "readings",
        _readings,
        [
            "s.sensor == t.sensor and s.tick == t.tick",
            "s.sensor == t.sensor and s.site != t.site",
            "s.sensor == t.sensor and s.channel == t.channel and s.gain != t.gain",
            "s.altitude < t.altitude and s.pressure < t.pressure",
            "s.low > s.high",
        ],
    ),
]
