import _thread
import datetime as dt
import warnings
from decimal import Decimal
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import rapidash
from benchmarks import storage
from engine_probes import await_rest, noise, once_working
from learn_tables import LAWS, dirty_sales, sales
from rapidash import DC, RuleSet


def facts(rules):
    return [(str(dc), dc.exceptions, dc.tolerance) for dc in rules]


def test_it_finds_the_laws_and_little_else():
    rules = rapidash.learn(sales())
    assert {DC(law) for law in LAWS} <= set(rules)
    assert list(rules[:3]) == [DC(law) for law in LAWS[:3]]
    assert len([dc for dc in rules if len(dc.columns) > 1]) <= 4
    assert (rules.min_rows, rules.tolerance) == (1, 0)
    assert all(dc.meaningful and dc.exceptions == 0 for dc in rules)
    assert rapidash.check(sales(seed=1), rules).passed


@pytest.mark.parametrize("nulls", ["skip", "value"])
def test_a_dirty_table_passes_its_rules_with_their_exceptions(nulls):
    frame = dirty_sales().astype({"tax": float})
    frame.loc[::9, "tax"] = np.nan
    rules = rapidash.learn(frame, nulls=nulls)
    assert rules.nulls == nulls
    assert rapidash.check(frame, rules).passed
    assert [dc.exceptions for dc in rules if "total == net + tax" in dc.statement] == [2]
    for dc in rules:
        assert dc.exceptions == len(rapidash.suspects(frame, dc, nulls=nulls)), dc


def test_tolerance_is_the_most_that_a_rule_may_need():
    exact = rapidash.learn(dirty_sales(), tolerance=0)
    assert "unique(id)" in exact
    assert not any(dc.exceptions or dc.tolerance for dc in exact)
    assert "zip -> state" not in rapidash.learn(dirty_sales(), tolerance=0.002)
    loose = rapidash.learn(dirty_sales(), tolerance=0.003)
    assert "zip -> state" in loose
    assert max(dc.tolerance or 0 for dc in loose) == 0.003
    assert rapidash.check(dirty_sales(), loose).passed


def test_every_kind_of_input_gives_the_same_rules(tmp_path, default_settings):
    frame = dirty_sales()
    expected = facts(rapidash.learn(frame))
    frame.to_csv(tmp_path / "t.csv", index=False)
    frame.to_parquet(tmp_path / "t.parquet", row_group_size=100)
    frame.to_feather(tmp_path / "t.feather")
    table = pa.Table.from_pandas(frame)
    for data in frame, table, pl.from_arrow(table), rapidash.load(frame), *tmp_path.iterdir():
        assert facts(rapidash.learn(data)) == expected
    rapidash.configure(threads=1)
    assert facts(rapidash.learn(frame)) == expected


def test_columns_and_max_predicates_bound_the_rules():
    rules = rapidash.learn(sales(), columns=["zip", "state"])
    assert {name for dc in rules for name in dc.columns} == {"zip", "state"}
    assert {len(dc.predicates) for dc in rapidash.learn(sales(), max_predicates=1)} == {1}
    assert "zip -> state" in rapidash.learn(sales(), max_predicates=None)


def test_a_column_that_cannot_be_compared_is_left_out_unless_it_is_named():
    frame = sales(60).assign(tags=[[1]] * 60)
    with pytest.warns(UserWarning, match="'tags'.*left out") as caught:
        assert rapidash.learn(frame) == rapidash.learn(sales(60))
    assert caught[0].filename == __file__
    with pytest.raises(rapidash.ConstraintError, match="'tags'"):
        rapidash.learn(frame, columns=["id", "tags"])
    with pytest.raises(rapidash.ConstraintError, match="Did you mean 'zip'"):
        rapidash.learn(frame, columns="zap")
    with pytest.warns(UserWarning, match="left out"):
        assert len(rapidash.learn(frame[["tags"]])) == 0


@pytest.mark.parametrize(
    "option",
    [
        {"columns": []},
        {"max_predicates": 0},
        {"tolerance": 1},
        {"nulls": "drop"},
        {"time_limit": -1},
        {"progress": "yes"},
    ],
)
def test_a_bad_option_is_named(option):
    with pytest.raises(rapidash.OptionError, match=next(iter(option))):
        rapidash.learn(sales(9), **option)


@pytest.mark.parametrize("rows", [0, 1])
def test_a_tiny_table_gives_no_rules_and_a_warning(rows):
    with pytest.warns(UserWarning, match="fewer than two rows"):
        assert rapidash.learn(sales().head(rows)) == RuleSet([], min_rows=1)


@pytest.mark.parametrize("nulls", ["skip", "value"])
@pytest.mark.parametrize("rows", [2, 9, 400])
def test_columns_of_every_type_pass_their_rules_once_saved(rows, nulls, tmp_path):
    random = np.random.default_rng(rows)
    level, days = random.integers(0, 3, rows), random.integers(0, 900, rows)
    start = pd.Timestamp("2020-01-01", tz="Europe/Berlin") + pd.to_timedelta(days, "D")
    frame = pd.DataFrame(
        {
            "nothing": None,
            "no number": np.nan,
            "flag": level == 0,
            "gappy flag": pd.array(np.where(level == 1, None, level == 0), "boolean"),
            "size": pd.Categorical.from_codes(level, ["S", "M", "L"], ordered=True),
            "code": pd.Categorical(level * 10),
            "it's `odd`": np.array(["a'b", "\\d\n", "é" * 3000])[level],
            "bytes": [bytes([255, each]) for each in level],
            "start": start,
            "end": start + pd.Timedelta(hours=36),
            "day": [dt.date(1, 1, 1) + dt.timedelta(int(each)) for each in days],
            "clock": [dt.time(int(each)) for each in level],
            "length": pd.to_timedelta(days, "s"),
            "wide": [Decimal(10**30 + int(each)) for each in days],
            "huge": np.array([np.inf, -1.7e308, 5e-324])[level],
            "unsigned": np.uint64(2**64 - 1) - days.astype(np.uint64),
            "single": (days / 7).astype(np.float32),
        }
    )
    rules = rapidash.learn(frame, nulls=nulls)
    rules.save(tmp_path / "rules.json")
    rapidash.check(frame, RuleSet.load(tmp_path / "rules.json")).raise_if_violated()
    assert rows < 400 or any({"start", "end"} == {*dc.columns} for dc in rules)


@pytest.mark.parametrize("wrong", [0, 12])
def test_the_laws_of_orders_are_written_as_a_person_would(wrong):
    random, rows = np.random.default_rng(wrong), 1500
    ordered = pd.Timestamp("2023-01-01") + pd.to_timedelta(random.integers(0, 500, rows), "D")
    net, last = random.integers(100, 90_000, (2, rows)) / 100
    frame = pd.DataFrame({"ordered": ordered, "last": last, "net": net}).assign(
        shipped=ordered + pd.to_timedelta(random.integers(0, 11, rows).clip(max=7), "D"),
        due=ordered + pd.Timedelta(days=30),
        vat=(0.19 * net).round(2),
        gross=lambda df: (df.net + df.vat).round(2),
        growth=100 * (net - last) / last,
        fall=100 * (last - net) / last,
    )
    frame.loc[random.choice(rows, wrong), "vat"] += 5
    laws = {
        "vat == 0.19 * net within 0.005",
        "gross == net + vat",
        "due == ordered + interval '30 days'",
        "ordered <= shipped",
        "shipped - ordered <= interval '7 days'",
    }
    for change, other, difference in (
        ("growth", "fall", "net - last"),
        ("fall", "growth", "last - net"),
    ):
        rules = rapidash.learn(frame.drop(columns=other))
        found = {dc.statement for dc in rules if len(dc.columns) > 1}
        assert found >= {*laws, f"{change} == 100 * ({difference}) / last"}


def test_the_parts_of_a_time_are_those_of_its_zone():
    hours = np.random.default_rng(0).integers(0, 20_000, 500)
    at = pd.Timestamp("2020-01-01", tz="America/New_York") + pd.to_timedelta(hours, "h")
    table = pa.table({"at": at, "h": at.hour, "y": at.year})
    assert {DC("h == hour(at)"), DC("y == year(at)")} <= set(rapidash.learn(table))
    unknown = table.set_column(0, "at", table["at"].cast(pa.timestamp("s", "Mars/Olympus")))
    assert rapidash.check(unknown, rapidash.learn(unknown)).passed


def test_the_time_limit_returns_what_holds_with_a_warning():
    with pytest.warns(UserWarning, match="time limit cut the learning short"):
        rules = rapidash.learn(sales(), time_limit=0)
    assert rules.min_rows == 1
    assert rapidash.check(sales(), rules).passed
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert rapidash.learn(sales(), time_limit=600) == rapidash.learn(sales())


def test_the_bar_shows_on_request(capsys):
    rapidash.learn(sales())
    assert capsys.readouterr() == ("", "")
    rapidash.learn(sales(), progress=True)
    out, err = capsys.readouterr()
    assert (out, "learning:" in err) == ("", True)


def test_ctrl_c_stops_it():
    wide = noise(20_000, 400)
    await_rest()
    once_working(_thread.interrupt_main)
    with pytest.raises(KeyboardInterrupt):
        rapidash.learn(wide)
    await_rest()


@pytest.fixture(scope="module")
def flights():
    """The rules of one sample, and another sample."""
    shuffled = storage.flights().sample(200_000, random_state=0, ignore_index=True)
    return rapidash.learn(shuffled[:100_000]), shuffled[100_000:]


def exchanged(first, second):
    return lambda frame: frame.rename(columns={first: second, second: first})


_SPOILED = {
    "empty": lambda frame: frame.head(0),
    "all missing": lambda frame: frame.mask(np.ones(frame.shape, bool)),
    "in kilometres": lambda frame: frame.assign(distance=frame.distance * 1.609),
    "in seconds": lambda frame: frame.assign(air_time=frame.air_time * 60),
    "in small letters": lambda frame: frame.assign(dest=frame.dest.str.lower()),
    "loaded twice": lambda frame: pd.concat([frame, frame]),
    "airports exchanged": exchanged("origin", "dest"),
    "delays exchanged": exchanged("dep_delay", "arr_delay"),
}


def test_a_further_sample_of_flights_passes(flights):
    rules, batch = flights
    rapidash.check(batch, rules).raise_if_violated()


@pytest.mark.parametrize("how", _SPOILED)
def test_a_spoiled_batch_of_flights_fails(flights, how):
    rules, batch = flights
    assert not rapidash.check(_SPOILED[how](batch), rules).passed


def test_discover_yields_the_rules_on_two_rows_of_release_0_1_and_no_new_kind():
    recorded = Path(__file__).parent / "release_0_1" / "sales_rules.txt"
    rules = rapidash.discover(sales(120)).collect()
    assert [str(dc) for dc in rules if dc.kind != "row"] == recorded.read_text().splitlines()
    assert all(len(dc.predicates) == 1 and len(dc.columns) == 2 for dc in rules if dc.kind == "row")


@pytest.mark.parametrize("tolerance", [0, 0.01])
@pytest.mark.parametrize(
    ("option", "law"), [("formulas", LAWS[1]), ("conditions", LAWS[3]), ("column_rules", LAWS[5])]
)
def test_an_option_of_discover_adds_verified_rules_at_their_level(option, law, tolerance):
    frame = dirty_sales() if tolerance else sales()
    usual = rapidash.discover(frame, tolerance=tolerance).collect()
    search = rapidash.discover(frame, tolerance=tolerance, **{option: True})
    rules = search.collect()
    added = [dc for dc in rules if dc not in usual]
    assert [dc for dc in rules if dc in usual] == list(usual)
    assert DC(law) in added
    assert len(set(rules)) == len(rules)
    lengths = [len(dc.predicates) for dc in rules]
    assert lengths == sorted(lengths)
    for dc in added:
        assert dc.meaningful
        assert dc.expected_violations is not None
        assert dc.exceptions == len(rapidash.suspects(frame, dc)) <= tolerance * len(frame)
    assert f"{option.replace('_', ' ')} works from a sample" in repr(search)
