"""A table for the tests of learning."""

import numpy as np
import pandas as pd

LAWS = [
    "unique(id)",
    "total == net + tax",
    "zip -> state",
    "if plan == 'no' then messages == 0",
    "state is not null",
    "plan in ('no', 'yes')",
]


def sales(rows=900, seed=0):
    """Obeys `LAWS`. Its columns are otherwise unrelated."""
    random = np.random.RandomState(seed)  # Its numbers never change, and rules are recorded on it.
    zips, has_plan = random.randint(0, 30, rows), random.rand(rows) < 0.5
    net, tax = random.randint(100, 5000, rows), random.randint(0, 900, rows)
    return pd.DataFrame(
        {
            "id": [f"A{number:05}" for number in random.permutation(rows)],
            "zip": [f"z{code:02}" for code in zips],
            "state": [f"s{code % 5}" for code in zips],
            "plan": np.where(has_plan, "yes", "no"),
            "messages": np.where(has_plan, random.randint(0, 40, rows), 0),
            "net": net,
            "tax": tax,
            "total": net + tax,
        }
    )


def dirty_sales():
    """Two totals and two states are wrong."""
    frame = sales()
    frame.loc[[5, 500], "total"] += 700
    frame.loc[[7, 700], "state"] = [f"s{(int(s[1]) + 1) % 5}" for s in frame.state[[7, 700]]]
    return frame
