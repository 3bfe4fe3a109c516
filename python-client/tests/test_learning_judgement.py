"""What looks like a rule or an error and is none, beside the real thing."""

import numpy as np
import pandas as pd
import pytest

import rapidash

ROWS = 2000


@pytest.fixture
def random():
    return np.random.default_rng(7)


def joint(frame):
    rules = rapidash.learn(frame, progress=False)
    return [rule.statement or str(rule) for rule in rules if len(rule.columns) > 1]


def wrong_rows(frame):
    return rapidash.audit(frame, progress=False).rows.tolist()


def test_a_step_at_zero_is_a_condition_and_a_slope_is_not(random):
    visits = np.where(random.random(ROWS) < 0.4, 0, random.integers(1, 200, ROWS))
    step = np.where(visits > 0, random.poisson(1, ROWS), 0)
    slope = random.poisson((visits / 120) ** 2)
    assert "if visits == 0 then sold == 0" in joint(pd.DataFrame({"visits": visits, "sold": step}))
    assert not [r for r in joint(pd.DataFrame({"visits": visits, "sold": slope})) if "== 0" in r]


def test_a_rare_code_is_no_misspelling_of_a_common_one(random):
    codes = random.choice(["NY", "CA", "TX", "KY"], ROWS, p=[0.4, 0.3, 0.29, 0.01]).astype(object)
    codes[5] = "NxY"
    assert wrong_rows(pd.DataFrame({"state": codes})) == [5]


def test_exceptions_on_one_side_are_no_slips(random):
    latest = random.integers(0, 100, ROWS)
    worst = np.where(random.random(ROWS) < 0.8, latest, random.integers(latest, 130))
    assert len(wrong_rows(pd.DataFrame({"latest": latest, "worst": worst}))) <= ROWS / 200


def test_two_events_may_share_a_time_but_not_an_id(random):
    seconds = np.sort(random.choice(10**7, ROWS, replace=False))
    seconds[1:200:20] = seconds[0:200:20]
    times = pd.to_datetime(seconds, unit="s").strftime("%Y-%m-%dT%H:%M:%SZ")
    assert wrong_rows(pd.DataFrame({"at": times})) == []
    ids = [f"A{number:07}" for number in seconds]
    assert 1 <= len(wrong_rows(pd.DataFrame({"id": ids}))) <= 20


def test_a_sum_with_a_rare_term_comes_once(random):
    frame = pd.DataFrame(random.integers(100, 2000, (ROWS, 2)), columns=["net", "tax"])
    frame["fee"] = np.where(random.random(ROWS) < 0.015, random.integers(50, 900, ROWS), 0)
    frame["total"] = frame.sum(axis=1)
    assert [rule for rule in joint(frame) if "+" in rule] == ["total == net + tax + fee"]


def test_the_logarithm_of_whole_numbers_of_every_size(random):
    for _ in range(5):
        sales = np.exp(random.normal(7, 1.5, 180)).round()
        frame = pd.DataFrame({"sales": sales, "log": np.log(sales).astype("f4").astype("f8")})
        assert [rule.split(" within")[0] for rule in joint(frame)] == ["log == ln(sales)"]


def test_the_mean_of_two_nearly_equal_lengths_is_the_plain_one(random):
    x = random.uniform(4, 9, ROWS).round(2)
    y = (x + random.normal(0, 0.06, ROWS)).round(2)
    z = (x * random.normal(0.6, 0.02, ROWS)).round(2)
    frame = pd.DataFrame({"x": x, "y": y, "z": z, "depth": (200 * z / (x + y)).round(1)})
    assert [rule for rule in joint(frame) if "==" in rule and "(x + y)" in rule]


def test_exceptions_that_another_column_explains_are_no_slips(random):
    region = np.where(np.arange(ROWS) % 20 == 0, "ak", "al")
    measure = random.choice([f"measure-{number}" for number in range(80)], ROWS)
    frame = pd.DataFrame({"region": region, "measure": measure})
    frame["code"] = frame.region + "_" + frame.measure
    frame.loc[7, "code"] = "al_meaxure-1"
    assert wrong_rows(frame) == [7]


def test_rows_that_break_a_limit_with_one_value_mean_it(random):
    is_small = random.random(5 * ROWS) < 0.4
    miles = np.where(is_small, *(random.integers(100, most, 5 * ROWS) for most in (1000, 3000)))
    frame = pd.DataFrame({"plane": np.where(is_small, "small", "large"), "miles": miles})
    odd = np.flatnonzero(is_small)[:8]
    frame.loc[odd, "miles"] = np.arange(1500, 2300, 100)
    assert wrong_rows(frame) == odd.tolist()
    frame.loc[odd, "miles"] = 1500
    assert wrong_rows(frame) == []


def test_a_tail_that_crosses_zero_has_not_lost_its_sign(random):
    degrees = random.uniform(8, 70, ROWS).round(1)
    degrees[:60] = random.uniform(0.1, 8, 60).round(1)
    degrees[:6] = [-1.5, -2.5, -3, -3.5, -4, -4.5]
    degrees[6:30] = random.uniform(0.1, 1, 24).round(2)
    assert wrong_rows(pd.DataFrame({"degrees": degrees})) == []
    degrees[:6] *= 12
    assert wrong_rows(pd.DataFrame({"degrees": degrees})) == list(range(6))


def test_a_blurred_boundary_has_no_wrong_cells(random):
    shipped = random.integers(0, 2000, 10 * ROWS)
    status = np.where(shipped < 1000, "done", "open")
    frame = pd.DataFrame({"due": shipped + random.integers(-40, 40, 10 * ROWS), "status": status})
    assert wrong_rows(frame) == []
    slips = np.flatnonzero(shipped % 400 == 50)
    status[slips] = np.where(status[slips] == "done", "open", "done")
    assert wrong_rows(pd.DataFrame({"shipped": shipped, "status": status})) == slips.tolist()


@pytest.mark.parametrize(
    ("rows", "width"), [(np.tile(np.arange(300), 2), 6), (np.repeat(np.arange(300), 3), 70)]
)
def test_copies_of_rows_are_wrong_and_no_evidence(random, rows, width):
    once = pd.DataFrame(random.integers(0, 900, (300, width))).add_prefix("c")
    frame = once.iloc[rows]
    assert joint(frame) == []
    assert wrong_rows(frame) == np.flatnonzero(frame.duplicated()).tolist()


def test_a_large_minority_in_one_group_is_real(random):
    breed = np.minimum(random.integers(0, 305, 25 * ROWS), 300)
    is_cat = np.where(breed == 300, random.random(25 * ROWS) < 0.3, breed % 3 == 0)
    slip = np.flatnonzero(breed == 7)[0]
    is_cat[slip] = True
    frame = pd.DataFrame({"breed": breed.astype(str), "species": np.where(is_cat, "cat", "dog")})
    assert wrong_rows(frame) == [slip]
