"""Random tables, written by other programs in their dialects, come back as they were.

RAPIDASH_CSV_SEEDS sets how many tables each writer gets.
"""

import csv
import datetime as dt
import os
import random
import re
import warnings
from decimal import Decimal

import duckdb
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

from csv_reading import columns_of
from rapidash import DataError

SEEDS = int(os.environ.get("RAPIDASH_CSV_SEEDS", "30"))
NAMES = ["id", "unit price", "a,b", "größe", 'say "x"', "x;y", "n|m", "when"]
START = dt.datetime(1950, 1, 1)


def some_text(chance, marks):
    """Starts with a letter or a mark, and is no number, no word for missing and not padded."""
    parts = [*chance.choices(marks, k=chance.randrange(3)), "w"]
    parts += chance.choices([*marks, " ", "é", "7", "k"], k=chance.randrange(4))
    return "".join(parts).strip(" \t")


def some_table(chance):
    marks = ["b", *chance.sample([*",;|\t\"\n\r\\#'", "\r\n", '""', '\\"'], chance.randrange(5))]
    kinds = [
        (pa.int64(), lambda: chance.randrange(-(2**63), 2**63) >> chance.randrange(64)),
        (pa.float64(), lambda: chance.uniform(-1, 1) * 10.0 ** chance.randint(-9, 12)),
        (pa.float64(), lambda: chance.randrange(10**6) / 100),
        (pa.decimal128(30, 9), lambda: Decimal(chance.randrange(10**26)).scaleb(-9)),
        (pa.bool_(), lambda: chance.random() < 0.5),
        (pa.date32(), lambda: START.date() + dt.timedelta(chance.randrange(40_000))),
        (pa.timestamp("us"), lambda: START + dt.timedelta(0, 1, chance.randrange(4 * 10**15))),
        (pa.string(), lambda: f"0{chance.randrange(1000)}"),
        *[(pa.string(), lambda: some_text(chance, marks))] * 5,
    ]
    rows, columns = chance.choice([1, 2, 5, 30, 130]), {}
    for name in chance.sample(NAMES, chance.choice([1, 2, 2, 3, 5])):
        (kind, make), gaps = chance.choice(kinds), chance.choice([0, 0, 0.3])
        columns[name] = pa.array(
            [None if chance.random() < gaps else make() for _ in range(rows)], kind
        )
    return pa.table(columns)


def some_csv_dialect(chance, delimiter):
    """The arguments of Python's writer, and the reader's options that say the same."""
    dialect = {"lineterminator": "\r\n"}
    dialect["quoting"] = chance.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL, csv.QUOTE_NONNUMERIC])
    if chance.random() < 0.6:
        return dialect, {"quote": '"', "escape": "none"}
    if chance.random() < 0.3:
        dialect["quoting"] = csv.QUOTE_NONE
    return dialect | {"escapechar": "\\", "doublequote": False}, {"quote": '"', "escape": "\\"}


def by_python(table, path, delimiter, chance):
    dialect, options = some_csv_dialect(chance, delimiter)
    if table.num_columns == 1 and dialect["quoting"] == csv.QUOTE_NONE:
        dialect["quoting"] = csv.QUOTE_MINIMAL  # It refuses a lone empty cell.
    encoding = chance.choice(["utf-8", "utf-8-sig", "utf-16"])
    with path.open("w", newline="", encoding=encoding) as file:
        rows = [table.column_names, *(row.values() for row in table.to_pylist())]
        csv.writer(file, delimiter=delimiter, **dialect).writerows(rows)
    return options


def by_pandas(table, path, delimiter, chance):
    dialect, options = some_csv_dialect(chance, delimiter)
    if table.num_columns == 1 and dialect["quoting"] == csv.QUOTE_NONE:
        dialect["quoting"] = csv.QUOTE_MINIMAL
    frame = table.to_pandas(types_mapper={pa.int64(): pd.Int64Dtype()}.get)
    packing = chance.choice([None, None, "gzip", "zip"])
    frame.to_csv(path, sep=delimiter, index=False, compression=packing, **dialect)
    return options


def by_polars(table, path, delimiter, chance):
    style = chance.choice(["necessary", "always", "non_numeric"])
    ending = chance.choice(["\n", "\r\n"])
    pl.from_arrow(table).write_csv(
        path, separator=delimiter, quote_style=style, line_terminator=ending
    )
    return {"quote": '"', "escape": "none"}


def by_duckdb(table, path, delimiter, chance):
    escape, quoting = chance.choice('""\\'), chance.choice([None, "all"])
    if table.num_columns == 1 and escape == "\\":
        quoting = "all"  # Or a backslash that ends a line would be Python's escaped line end.
    with duckdb.connect() as connection:
        rows = connection.from_arrow(table)
        rows.write_csv(str(path), sep=delimiter, escapechar=escape, quoting=quoting, header=True)
    return {"quote": '"', "escape": escape}


def comparable(columns):
    """A float stands for its shortest decimal. The reader may give either."""
    return {
        name: [Decimal(repr(each)) if isinstance(each, float) else each for each in values]
        for name, values in columns.items()
    }


@pytest.mark.parametrize("write", [by_python, by_pandas, by_polars, by_duckdb])
@pytest.mark.parametrize("seed", range(SEEDS))
def test_a_table_comes_back_or_the_error_names_the_option(write, seed, tmp_path, small_blocks):
    chance = random.Random(f"{write.__name__} {seed}")
    table, delimiter, path = some_table(chance), chance.choice(",,;\t|"), tmp_path / "table.csv"
    told = write(table, path, delimiter, chance) | {"delimiter": delimiter, "header": 1}
    small_blocks(chance.choice([300, 1 << 20]))
    wanted = comparable(table.to_pydict())
    assert comparable(columns_of(path, empty_rows="keep", **told)) == wanted

    # Nothing in a file tells a doubled backslash from two, an escaped delimiter in every line
    # from a further column, or one column of a;b from two.
    texts = "".join(str(value) for values in wanted.values() for value in values)
    hides_escape = "\\" in texts or delimiter in "".join(table.column_names)
    needed = {"escape": "\\"} if told["escape"] == "\\" and hides_escape else {}
    if table.num_columns == 1 and re.search(r"[,;|\t]", table.column_names[0]):
        needed["delimiter"] = delimiter
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        try:
            read = comparable(columns_of(path, empty_rows="keep", **needed))
        except (DataError, UserWarning) as error:
            read = str(error)
    assert read == wanted or re.search(r"\b(header|quote)=|`delimiter`", str(read))


@pytest.mark.parametrize("seed", range(SEEDS))
def test_any_text_reads_the_same_in_blocks_and_without_arrows_reader(
    seed, csv_file, small_blocks, monkeypatch
):
    chance = random.Random(seed)
    delimiter, width = chance.choice(",;\t"), chance.choice([1, 2, 3])
    odd = ['"a"', '" a"', ' "a"', " 1 ", '""', "NA", '"NA"', '"a\nb"', '"a""b"', 'a"', '"', "\\"]
    odd += ['"\\""', "\\\\", "\\N", f'"{delimiter}"', delimiter, "\n", "\r", "\ufeff", "é", "01"]
    odd += ["1.234", "1,5", "1e400", "1/2/24", "13/1/24", "9:05", "true", "Total", "#", "-"]
    cells = ["", "1", "2", *chance.sample(odd, chance.randint(1, 4))]
    weights = [chance.choice([0.02, 1, 5]) for _ in cells]
    rows = [chance.choices(cells, weights, k=width) for _ in range(chance.choice([3, 150]))]
    lines = map(delimiter.join, ["abc"[:width], *rows])
    path = csv_file(chance.choice(["\n", "\r\n", "\r"]).join(lines) + chance.choice(["", "\n"]))
    options = {"empty_rows": chance.choice([None, "keep"]), "header": chance.choice([None, 1])}

    def outcome():
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            warnings.filterwarnings("ignore", ".*compared as text")  # Goes by the first block.
            try:
                return columns_of(path, **options), [str(each.message) for each in caught]
            except DataError:
                return None

    whole = outcome()
    small_blocks(100)
    assert outcome() == whole
    monkeypatch.setattr("rapidash._input.csv.cells._read_tidy", lambda *_: None)
    assert outcome() == whole
