"""Tables and a reader of HTML, for the tests of displays, plots and the command line."""

import re
from html.parser import HTMLParser

import numpy as np
import pandas as pd

ZIP_STATE = "not(s.zip == t.zip and s.state != t.state)"
MARKUP = "<img src=x onerror=document.title=1>"


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.text = [], ""
        self.marked = re.findall("<mark>(.*?)</mark>", html)
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)

    def handle_data(self, data):
        self.text += data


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


def orders():
    """Row 17 has a wrong state, and row 40 a wrong total."""
    random = np.random.default_rng(3)
    zips, (net, tax) = np.arange(300) % 24, random.integers(1, 900, (2, 300))
    frame = pd.DataFrame({"id": random.permutation(300), "zip": [f"z{code}" for code in zips]})
    frame = frame.assign(state=[f"s{code % 4}" for code in zips], net=net, tax=tax, total=net + tax)
    frame.loc[17, "state"] = "typo"
    frame.loc[40, "total"] += 100
    return frame


def endless():
    """Has a key, and then so many unrelated columns that an unbounded search never ends."""
    random = np.random.default_rng(2)
    frame = pd.DataFrame(random.integers(0, 2, (4000, 60)).astype(bool)).add_prefix("c")
    return frame.assign(id=[f"r{row}" for row in range(len(frame))])
