"""Tables for the tests of displays, plots and the command line."""

import numpy as np
import pandas as pd

ZIP_STATE = "not(s.zip == t.zip and s.state != t.state)"
MARKUP = "<img src=x onerror=document.title=1>"


def addresses(rows=300):
    """zip determines city, and city determines state. The other columns are unrelated."""
    random = np.random.default_rng(1)
    zips = random.integers(0, 24, rows)
    return pd.DataFrame(
        {
            "id": random.permutation(rows),
            "zip": [f"z{code}" for code in zips],
            "city": [f"c{code // 2}" for code in zips],
            "state": [f"s{code // 6}" for code in zips],
            "a": random.random(rows).round(3) + 1000,
            "b": random.random(rows).round(3) + 2000,
        }
    )


def endless():
    """Has a key, and then so many unrelated columns that an unbounded search never ends."""
    random = np.random.default_rng(2)
    frame = pd.DataFrame(random.integers(0, 2, (4000, 60)).astype(bool)).add_prefix("c")
    return frame.assign(id=[f"r{row}" for row in range(len(frame))])
