"""Arguments that could be taken for something else."""

import numpy as np
import pandas as pd
import pytest

import rapidash
from rapidash import DC

FRAME = pd.DataFrame({"x": [1, 2], "y": [3, 3]})


@pytest.mark.parametrize(
    "text",
    [
        "not(s.x == t.x)",
        "¬{ t.x == s.x }",
        "t1&t2&EQ(t1.x,t2.x)",
        " not(s.x == t.x)\n",
        "x > 0.5",
        "x->y",
    ],
)
def test_check_takes_any_rule_that_verify_takes(text):
    assert rapidash.verify(FRAME, text)
    assert rapidash.check(FRAME, text).to_pandas().rule.tolist() == [str(DC(text))]


@pytest.mark.parametrize("name", ["rules.json", "my rules (1).txt", "checks/daily"])
def test_check_takes_a_path_and_says_when_it_is_absent(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(rapidash.RapidashError, match="no such file"):
        rapidash.check(FRAME, name)
    (tmp_path / name).parent.mkdir(exist_ok=True)
    (tmp_path / name).write_text("not(s.y == t.y)\n")
    assert not rapidash.check(FRAME, name).passed


@pytest.mark.parametrize("text", ["not(s.x == t.x", "s.x == t.x", "x is nul"])
def test_check_reports_a_mistyped_rule_as_verify_does(text):
    with pytest.raises(rapidash.ConstraintError) as expected:
        rapidash.verify(FRAME, text)
    with pytest.raises(rapidash.ConstraintError) as raised:
        rapidash.check(FRAME, text)
    assert str(raised.value) == str(expected.value)


@pytest.mark.parametrize("several", [list, set, np.array, pd.Index, dict.fromkeys])
@pytest.mark.parametrize(
    "call",
    [
        lambda names: DC.determines("zip", names),
        lambda names: DC.determines([names], "zip"),
        lambda names: DC.unique("zip", names),
        lambda names: DC.monotone(names, "y"),
        lambda names: DC.monotone("x", "y", within=[names]),
        lambda names: DC.no_overlap("start", names),
        lambda names: rapidash.discover(FRAME, columns=[names]),
    ],
)
def test_several_names_are_not_taken_for_one(call, several):
    with pytest.raises(rapidash.OptionError, match="one column's name"):
        call(several(["a", "b"]))


@pytest.mark.parametrize("several", [list, set, np.array, pd.Index, iter])
def test_a_key_takes_any_collection_of_names(several):
    assert DC.unique(several(["a", "b"])) == DC.unique("a", "b")


def test_a_tuple_is_one_label():
    assert DC.determines("zip", ("price", "min")).columns == ("zip", "('price', 'min')")
