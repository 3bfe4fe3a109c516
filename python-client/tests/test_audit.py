"""`audit`, on every kind of input."""

import pickle
import random
import re
from datetime import date
from decimal import Decimal

import duckdb
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import random_rules
import rapidash
from display_tables import MARKUP, Page, orders
from rapidash import DC, RuleSet

RULES = ["zip -> state", "total == net + tax"]
EVERY_KIND = [
    "unique(k, x)",
    "k -> word",
    "k, x -> y",
    "not(s.flag != t.flag and s.k == 0 and t.k == 0)",
    "not(s.k == t.k and s.x < t.x and s.y > t.y)",
    "not(s.k == t.k and s.x < t.y and t.x < s.y and s.word == t.word)",
    "not(s.`#row` < t.`#row` and s.x > t.x + 25)",
    "not(s.k == t.x and s.y < t.y - 20)",
    "z == x + y",
    "x <= y + 20",
    "word in ('ant', 'bee', 'cat')",
    "word matches '[a-z]{3}'",
    "y is not null",
    "if word == 'ant' then flag == true",
    "x is not null",
]


def random_frame(seed):
    chance = np.random.default_rng(seed)
    rows = int(chance.choice([1, 12, 200]))
    k, x, y = (
        chance.integers(0, 5, rows),
        chance.integers(0, 30, rows),
        chance.integers(0, 30, rows),
    )

    def dirty(values, others):
        return np.where(chance.random(rows) < 0.06, others, values)

    word = dirty(np.array(["ant", "bee", "cat", "ant", "bee"], object)[k], [None, "beee"][seed % 2])
    frame = pd.DataFrame({"k": k.astype("int8"), "x": x, "y": dirty(y, np.nan)})
    frame["z"] = pd.array(dirty(x + y, 99), dtype=["Int32", "int32[pyarrow]"][seed % 2])
    frame["word"] = pd.Series(word, dtype=["category", object, "string"][seed % 3])
    return frame.assign(flag=dirty(True, False))


FORMS = {
    "repeated index": lambda frame: frame.set_axis(frame.x.to_numpy() % 3),
    "levels": lambda frame: frame.set_index(["k", "word"]),
    "named index": lambda frame: frame.set_index("z"),
    "polars": pl.from_pandas,
    "arrow": pa.Table.from_pandas,
}


def contents(data):
    """The rows with their labels, and the types."""
    if isinstance(data, pd.DataFrame):
        flat, levels = data.reset_index(), getattr(data.index, "dtypes", [data.index.dtype])
        plain = flat.astype(object).where(flat.notna(), None)
        return plain.to_dict("records"), (data.dtypes.tolist(), [*levels], data.index.names)
    return data.to_pylist() if isinstance(data, pa.Table) else data.to_dicts(), data.schema


def assert_laws(data, rules, min_confidence):
    before = records, dtypes = contents(data)
    found = rapidash.audit(data, rules)
    cells, rows = found.cells, found.rows.tolist()
    good, bad = found.split()
    repaired = found.repair(min_confidence)

    assert rows == sorted(set(cells.row))
    assert cells.confidence.is_monotonic_decreasing
    assert cells.confidence.between(0, 1).all()
    assert not cells.duplicated(["row", "column"]).any()
    assert all(rule in found.rules for rule in set(cells.rule))
    assert {type(good), type(bad), type(repaired)} == {type(data)}
    assert contents(good) == ([r for at, r in enumerate(records) if at not in rows], dtypes)
    assert contents(bad) == ([records[at] for at in rows], dtypes)
    assert contents(data) == before
    for rule in rules or ():
        assert rapidash.verify(good, rule, nulls=found.rules.nulls), rule
    new, new_dtypes = contents(repaired)
    sure = cells[(cells.confidence >= min_confidence) & cells.suggestion.notna()]
    differing = {(at, n) for at, row in enumerate(new) for n in row if row[n] != records[at][n]}
    assert differing <= set(zip(sure.row, sure.column, strict=True))
    assert (len(new), new_dtypes) == (len(records), dtypes)
    return sure, new, records


@pytest.mark.filterwarnings("ignore:column .* keeps|the table has fewer")
@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("seed", range(8))
def test_the_laws_hold_for_rules_of_every_kind(form, seed):
    chance = random.Random(f"{form} {seed}")
    texts = [EVERY_KIND[2 * seed - 1], EVERY_KIND[2 * seed], *chance.sample(EVERY_KIND, seed % 3)]
    rules = RuleSet(texts, nulls=chance.choice(["skip", "value"]), tolerance=0.5)
    for given in [rules, None] if seed == 0 else [rules]:
        data = FORMS[form](random_frame(chance.randrange(1000)))
        sure, new, old = assert_laws(data, given, chance.choice([0, 0.5, 0.9]))
        for cell in sure.itertuples():
            assert old[cell.row][cell.column] == (None if pd.isna(cell.value) else cell.value)
            assert new[cell.row][cell.column] == cell.suggestion or cell.column == "word"


@pytest.mark.filterwarnings("ignore:column .* keeps")
@pytest.mark.parametrize("seed", range(20))
def test_the_laws_hold_for_random_rules_on_extreme_values(seed):
    chance = random.Random(seed)
    table, make = random_rules.table(chance, 40), random_rules.Rules(chance)
    assert_laws(table, [make.statement(), make.pair_rule()], 0)


def test_cells_name_the_slips_as_the_user_knows_them():
    frame = orders().rename(columns={"state": 7}).astype({7: "category"}).iloc[::-1]
    found = rapidash.audit(frame, [DC.determines("zip", 7), RULES[1]])
    cells = found.cells
    assert list(cells) == ["row", "label", "column", "value", "suggestion", "confidence", "rule"]
    assert cells.iloc[0].tolist()[:5] == [282, 17, 7, "typo", "s1"]
    assert cells.rule[0] == str(DC.determines("zip", 7))
    assert found.rows.tolist() == [259, 282]
    assert all(frame.loc[cell.label, cell.column] == cell.value for cell in cells.itertuples())
    assert cells[cells.label == 40].confidence.sum() == pytest.approx(1, abs=0.05)
    assert found.repair().loc[17, 7] == "s1"


def test_without_rules_it_learns_them_and_a_clean_table_has_no_cell():
    found = rapidash.audit(orders())
    assert 17 in found.rows
    assert RULES[0] in found.rules
    clean = rapidash.audit(good := orders().drop([17, 40]))
    assert (clean.cells.shape, clean.rows.dtype, len(clean.split()[1])) == ((0, 7), np.int64, 0)
    pd.testing.assert_frame_equal(clean.repair(), good)
    assert repr(clean).startswith("CLEAN")


def written(write, name):
    def give(frame, folder):
        write(frame, folder / name)
        return folder / name

    return give


def loaded(frame, _):
    return rapidash.load(frame)


@pytest.mark.parametrize(
    ("give", "kind"),
    [
        (lambda frame, _: pl.from_pandas(frame).lazy(), pl.LazyFrame),
        (lambda frame, _: pa.RecordBatch.from_pandas(frame), pa.RecordBatch),
        (lambda frame, _: pa.table(frame).to_reader(50), pa.Table),
        (lambda frame, _: duckdb.from_arrow(pa.table(frame)), pa.Table),
        (loaded, pd.DataFrame),
        (written(lambda frame, path: frame.to_csv(path, index=False), "t.csv"), pd.DataFrame),
        (written(pd.DataFrame.to_feather, "t.arrow"), pd.DataFrame),
        (written(pd.DataFrame.to_parquet, "t.parquet"), pd.DataFrame),
        (
            written(lambda f, p: f.assign(part=1).to_parquet(p, partition_cols="part"), "t"),
            pd.DataFrame,
        ),
    ],
)
def test_other_inputs(give, kind, tmp_path):
    frame = orders()
    found = rapidash.audit(data := give(frame, tmp_path), RULES[0])
    if isinstance(data, rapidash.Table):
        data.close()
    assert found.cells.label.tolist()[:1] == found.rows.tolist() == [17]
    mended = frame.replace({"state": {"typo": "s1"}})
    results = *found.split(), found.repair()
    for result, expected in zip(results, [frame.drop(17), frame.loc[[17]], mended], strict=True):
        assert type(result) is kind
        if kind is pd.DataFrame:
            assert result.index.equals(expected.index)
        table = pa.table(result.collect() if kind is pl.LazyFrame else result)
        assert table.select(list(frame)).to_pydict() == expected.to_dict("list")


def test_a_table_keeps_its_labels_and_a_file_its_odd_columns(csv_file):
    frame = orders().set_index("id").assign(tags=[[1]] * 300)
    _, bad = rapidash.audit(rapidash.load(frame), RULES[0]).split()
    pd.testing.assert_frame_equal(bad, frame.iloc[[17]], check_dtype=False)
    path = csv_file("n,x,x,big,day\n1,a,b,99999999999999999999,01/02/2024\n,c,d,1,02/02/2024\n")
    good, bad = rapidash.audit(path, "n is not null").split()
    assert good.to_numpy().tolist() == [[1, "a", "b", 10**20 - 1, "01/02/2024"]]
    assert bad.dtypes.iloc[0] == "Int64"


def test_later_changes_do_not_reach_an_audit(tmp_path):
    frame = orders()
    found = rapidash.audit(frame, RULES)
    shown, cells = repr(found), found.cells
    frame.loc[:, "net"] = 0
    frame.index = frame.index[::-1]
    for handed_out in found.cells, found.repair(), *found.split():
        handed_out.iloc[:, 0] = 0
    for each in found, pickle.loads(pickle.dumps(found)):
        pd.testing.assert_frame_equal(pd.concat(each.split()).sort_index(), orders())
        assert (repr(each), each.cells.equals(cells)) == (shown, True)
    orders().to_parquet(path := tmp_path / "t.parquet")
    found = rapidash.audit(path, RULES)
    frame.to_parquet(path)
    with pytest.raises(rapidash.DataError, match="has changed"):
        found.split()


def test_rules_come_as_check_takes_them_and_with_its_warnings(tmp_path):
    RuleSet(RULES[:1]).save(path := tmp_path / "rules.json")
    for rules in RULES[0], DC(RULES[0]), iter(RULES[:1]), path, str(path):
        found = rapidash.audit(orders(), rules)
        assert (found.rows.tolist(), list(found.rules)) == ([17], [DC(RULES[0])])
    assert not len(rapidash.audit(orders(), []).rows)
    with pytest.warns(UserWarning, match="looks like numbers"):
        rapidash.audit(orders().astype(str), "net <= total")


def test_a_suggestion_that_is_no_category_is_listed_but_not_put_in():
    frame = pd.DataFrame({"size": pd.Categorical(["small"] * 30 + ["medum"])})
    found = rapidash.audit(frame, "size in ('small', 'medium')")
    assert found.cells.suggestion.tolist() == ["medium"]
    with pytest.warns(UserWarning, match="column 'size' keeps 1 wrong cell"):
        pd.testing.assert_frame_equal(found.repair(0), frame)


def test_a_rule_that_reads_only_positions_blames_those():
    found = rapidash.audit(orders(), "`#row` < 299")
    assert found.cells[["row", "column", "value"]].to_numpy().tolist() == [[299, "#row", 299]]
    assert "#row: 299" in repr(found)
    pd.testing.assert_frame_equal(found.repair(), orders())


def test_columns_narrow_the_search():
    assert set(rapidash.audit(orders(), columns=["zip", "state"]).cells.column) <= {"zip", "state"}
    assert set(rapidash.audit(orders(), RULES[1], columns="total").cells.column) == {"total"}


@pytest.mark.parametrize(
    ("options", "error", "words"),
    [
        ({"rules": "zap -> state"}, rapidash.ConstraintError, "Did you mean 'zip'"),
        ({"rules": "state > 1"}, rapidash.ConstraintError, "state"),
        ({"rules": RULES, "columns": ["zap"]}, rapidash.ConstraintError, "Did you mean 'zip'"),
        ({"rules": RULES, "against": orders()[["zip"]]}, rapidash.ConstraintError, "old rows"),
        ({"against": orders().drop(columns="tax")}, rapidash.ConstraintError, "old rows.*'tax'"),
        ({"against": orders().assign(tax=[[1]] * 300)}, rapidash.ConstraintError, "old.*'tax'"),
        ({"against": orders().assign(tax="x")}, rapidash.ConstraintError, "'tax'.*old ones"),
        ({"columns": []}, rapidash.OptionError, "columns is empty"),
        ({"time_limit": "soon"}, rapidash.OptionError, "time_limit"),
        ({"progress": "yes"}, rapidash.OptionError, "progress"),
    ],
)
def test_bad_arguments(options, error, words):
    with pytest.raises(error, match=words):
        rapidash.audit(orders(), **options)


def test_min_confidence_is_a_chance():
    with pytest.raises(rapidash.OptionError, match="from 0 to 1, not 90"):
        rapidash.audit(orders(), RULES).repair(90)


def test_a_time_limit_warns_and_the_display_does_not_say_clean():
    with pytest.warns(UserWarning, match="time limit"):
        assert "cut short" in repr(rapidash.audit(orders(), time_limit=0)).lower()


@pytest.mark.parametrize("key", ["unique(id)", "not(s.id == t.id and s.id > 0 and t.id > 0)"])
def test_a_copy_of_a_row_is_sure_and_a_mere_clash_of_keys_is_not(key):
    frame = pd.DataFrame({"id": [1, 1, 2, 2], "name": ["Ann", "Ann", "Bo", "Cy"], "l": [[1]] * 4})
    cells = rapidash.audit(frame, key).cells
    assert cells.row.tolist() == [1, 3, 2]
    assert cells.confidence.tolist() == pytest.approx([1, 0.5, 0.5], abs=0.06)


@pytest.mark.filterwarnings("ignore:the table has fewer")
@pytest.mark.parametrize("rules", [RULES[0], None])
@pytest.mark.parametrize(
    "give",
    [
        lambda frame, _: frame.assign(more=[[1]] * len(frame)),
        lambda frame, _: pl.from_pandas(frame),
        loaded,
        written(lambda frame, path: frame.to_parquet(path, row_group_size=50), "old.parquet"),
    ],
)
def test_old_rows_outvote_new_ones_and_are_never_listed(rules, give, tmp_path):
    clean = orders().drop([17, 40])
    new = clean.loc[[1, 1, 2]].assign(id=[900, 901, 902]).set_axis(list("abc"))
    slipped = new.assign(state=["s1x", new.state["b"], new.state["c"]])
    for frame, wanted in (slipped, ["a"]), (slipped.drop("b"), ["a"]), (new, []):
        found = rapidash.audit(frame, rules, against=give(clean, tmp_path))
        assert found.cells.label.tolist() == wanted
        pd.testing.assert_frame_equal(found.repair(), new.loc[frame.index])
        assert "against 298 old rows" in repr(found)


@pytest.mark.parametrize(
    "values",
    [
        pd.Series([2**60 + 1, 5]),
        pd.Series([0.1 + 0.2, 5]),
        pd.Series([0.1, 5], dtype="float32"),
        pd.Series([True, False]),
        pd.Series([Decimal("1.10"), Decimal("2.25")]),
        pd.Series(pd.to_datetime(["2024-03-01 10:00:00.000001"] * 2))
        + pd.to_timedelta([0, 1], "D"),
        pd.Series(pd.date_range("2024-03-01", periods=2, tz="Asia/Tokyo")),
        pd.Series([date(2024, 3, 1), date(2024, 3, 2)]),
        pd.Series(pd.to_timedelta([90, 5], "s")),
        pd.Series(["b", "a"], dtype="category"),
    ],
    ids=lambda values: str(values.dtype),
)
def test_a_value_that_only_the_old_rows_have_is_put_in_exactly(values):
    both = pd.DataFrame({"k": 1, "v": values})
    old, new = both[:1], both[1:].reset_index(drop=True)
    pd.testing.assert_frame_equal(rapidash.audit(new, "k -> v", against=old).repair(), old)


def test_a_report_against_old_rows_points_to_an_audit_against_them():
    report = rapidash.check(orders()[17:18], RULES, against=orders()[18:])
    assert "`rapidash.audit(data, rules, against=old)`" in repr(report)


def test_the_display_marks_cells_and_gives_reasons():
    found = rapidash.audit(orders().iloc[::-1], RULES[0])
    text, page = repr(found), Page(found._repr_html_())
    assert re.search(r"label +position +zip +state\n +17 +282 +\S*z17\S* +\[typo\]\n", text)
    assert re.search(r"state +1 cell +·{37}█··\n", text)
    assert "typo" in page.marked
    for each in text, page.text:
        assert re.search(r"state: typo → s1 \(\d+%\) Rows with the same zip have the same", each)


def test_a_wide_display_shows_the_wrong_columns_first_and_keeps_the_slip_in_view():
    frame = pd.DataFrame({f"c{n}": [f"{'long ' * 9}{n}"] * 40 for n in range(8)})
    frame.loc[3, "c7"] = frame.c7[0].replace("long long long long long", "long long long lXng long")
    found = rapidash.audit(frame, "c0, c1, c2, c3, c4, c5, c6 -> c7")
    assert ["lXng" in text for text in Page(found._repr_html_()).marked] == [True]
    assert max(len(line) for line in repr(found).splitlines() if "[" in line) < 100


def test_a_frequent_slip_does_not_crowd_out_a_rare_one():
    found = rapidash.audit(pd.DataFrame({"n": [-1] * 30 + [-7, 5]}), "n >= 0")
    assert Page(found._repr_html_()).marked == ["-1"] * 9 + ["-7"]


def test_the_display_is_bounded_and_escaped():
    names = [f"{MARKUP}\x1b{n}" for n in range(60)]
    frame = pd.DataFrame(f"</td>{MARKUP}\x07" * 99, index=[MARKUP] * 300, columns=names)
    found = rapidash.audit(frame, [f"length(`{name}`) < 5" for name in names[:3]])
    page = Page(found._repr_html_())
    assert len(found.cells) >= 300
    assert len(repr(found)) < 15_000
    assert len(found._repr_html_()) < 45_000
    assert "img" not in page.tags
    assert not re.search("[\x07\x1b]", page.text + repr(found))
    assert "290 more rows" in repr(found)
