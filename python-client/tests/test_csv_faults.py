"""Kinds of CSV file that are easily misread: by lost rows, by changed values, or by refusal."""

import datetime as dt

import pandas as pd
import pytest

import rapidash
from csv_reading import columns_of
from rapidash import DC, ConstraintError, DataError
from rapidash import count_violations as count

pytestmark = pytest.mark.filterwarnings("error", "ignore:.*compared as text")

KEY = "not(s.id == t.id)"


# Lines that could be data


@pytest.mark.parametrize(
    "above",
    [
        "id,qty\n1,5\n1,6\n2,7\n",
        "id,qty\n1,5\n1,6\n\n",
        "id,qty,\n1,5,\n1,6,\n",
        "id\n1\n1\n",
        "id\n1\n\n",
        "id\nann\nbob\n",
        "key,n\n1,5\n",
        "key,name\nann,x\nbob,y\n",
        "1,5\n",
        "1,5\n1,6\n\n",
        "7\n",
        "Orders\n\nid,qty\n1,5\n",
    ],
)
def test_rows_above_a_wider_header_are_not_a_title(csv_file, above):
    path = csv_file(above + "id,qty,tax\n" + "".join(f"{n},8,1\n" for n in range(3, 10)))
    with pytest.raises(DataError, match=r"header=1 or header=\d"):
        count(path, KEY)
    assert len(rapidash.load(path, header=above.count("\n") + 1)) == 7


@pytest.mark.parametrize(
    ("above", "said"),
    [
        ("Report,Sales\nOwner,Ann\n\n", "lines 1 to 2 are"),
        ("Sales report\n2024-01-31\n\n", "lines 1 to 2 are"),
        ("name\nann\nbob\n", "lines 1 to 3 are"),
        ("Orders, by name\n", "line 1 is"),
        (",Sold,\n", "line 1 is"),
        ("Key,Sold,\n", "line 1 is"),
        ("Key,Sold,Sold\n", "line 1 is"),
    ],
)
def test_a_line_that_is_left_out_on_a_guess_is_named(csv_file, above, said):
    path = csv_file(above + "id,qty,tax\n1,2,3\n4,5,6\n7,8,9\n10,11,12\n")
    with pytest.warns(match=f"{said} taken for .* left out"):
        assert columns_of(path)["id"] == [1, 4, 7, 10]
    assert columns_of(path, header=above.count("\n") + 1)["id"] == [1, 4, 7, 10]


@pytest.mark.parametrize(
    "above", ["id\n\n", "Sales by day\nAll shops\n", "Made:,2024-01-31\n", "#x\n"]
)
def test_a_plain_title_needs_no_warning(csv_file, above):
    assert columns_of(csv_file(above + "id,qty,tax\n1,2,3\n4,5,6\n"))["id"] == [1, 4]


def test_the_name_of_a_lone_column_is_not_a_title(csv_file):
    with pytest.raises(DataError, match="header=1"):
        rapidash.load(csv_file("full name\nSmith, J\nDoe, A\nRoe, B\n"))


@pytest.mark.parametrize("first", ["r0,oak,K1A0B1,X9", "top,oak,none,X"])
@pytest.mark.parametrize("index", ["", "level,"])
def test_a_header_as_pandas_writes_it_is_not_a_row_of_group_labels(csv_file, first, index):
    rows = [first, "r1,elm,10001,7", "r2,ash,10002,8", "r3,fir,10003,9"]
    header = "," * (1 + bool(index)) + "name,zip,code\n"
    table = rapidash.load(csv_file(header + "".join(f"{index}{row}\n" for row in rows)))
    assert len(table) == 4
    assert "zip" in table.columns


def test_a_first_row_that_may_be_the_names_is_read_with_a_warning(csv_file):
    with pytest.warns(match="line 2 is read as a row.*header=1 or header=2"):
        assert len(rapidash.load(csv_file(",Where,What\nname,zip,amount\nZoe,7,1\nAda,8,2\n"))) == 3


@pytest.mark.parametrize(
    "text",
    [
        "7,2024-01-05,3.5,9S\n7,2024-01-06,4.5,4\n8,2024-01-07,5.5,5\n9,2024-01-08,6.5,6\n",
        "7,unknown\n7,4\n8,5\n9,6\n",
        "unknown,3,5\n7,4,1\n8,5,2\n9,6,3\n",
        "A1,2024-01-05\n2,2024-01-06\n3,2024-01-07\n4,2024-01-08\n",
        "oak,9S\nelm,4\nash,5\nfir,6\n",
        "oak,NA\nelm,4\nash,5\nfir,6\n",
        "oak,$5\nelm,$4\nash,$5\nfir,$6\n",
        "SKU-1,oak\nSKU-2,elm\nSKU-3,ash\nSKU-4,fir\n",
        "ann@example.org,NO\nbob@example.org,SE\ncy@example.org,DK\ndi@example.org,FI\n",
        "red,small\nblue,large\nred,large\nblue,small\n",
        "2020,2021,3.5\n2021,2022,1\n2022,2023,2\n2023,2024,3\n",
    ],
)
def test_a_row_of_values_is_not_taken_for_names(csv_file, text):
    with pytest.raises(DataError, match=r"line 1 looks like values.*header=0"):
        rapidash.load(csv_file(text))
    assert len(rapidash.load(csv_file(text), header=0)) == 4


@pytest.mark.parametrize(
    "header",
    [
        "x1,x2,x3,x4",
        "id,2022,2023,2024",
        "id,10,20,30",
        "id,n,k,7",
        "1st,2nd,3rd,4th",
        "id,NA,EU,AS",
    ],
)
def test_names_may_hold_digits(csv_file, header):
    assert list(columns_of(csv_file(header + "\n1,2,3,4\n5,6,7,8\n"))) == header.split(",")


@pytest.mark.parametrize(
    "text",
    [
        "id,v\n1,x\n,\n2,y\n",
        "id,v\n1,x\n , \n2,y\n",
        'id,v\n1,"x"\n"",""\n2,"y"\n',
        "id\tv\r\n1\tx\r\n\t\r\n2\ty\r\n",
        "id,v,w\n1,x,x\n,\n2,y,y\n",
        "id,v\n1,x\n,\n\n2,\n",
        "id\n1\n\n2\n",
        "id\r1\r\r2\r",
        '"id"\n"1"\n\n"2"\n',
        '"id\nof mine",id\n,\nx,1\ny,2',
    ],
)
def test_a_row_of_missing_values_is_skipped_with_a_warning_or_kept_on_request(csv_file, text):
    with pytest.warns(match="line 3 has no values"):
        assert len(rapidash.load(csv_file(text))) == 2
    with pytest.warns(match="line 3 has no values"):
        assert count(csv_file(text), "not(s.id is null)") == 0
    assert len(rapidash.load(csv_file(text), empty_rows="skip")) == 2
    assert count(rapidash.load(csv_file(text), empty_rows="keep"), "not(s.id is null)") == 1


def test_a_row_with_a_value_in_another_column_is_not_empty(csv_file):
    assert count(csv_file("id,v\n1,x\n,y\nNA,NA\n"), "not(s.id is null)") == 2


def test_quotes_do_not_swallow_the_rows_of_a_tab_separated_file(csv_file):
    path = csv_file('id\tterm\n1\t"red\n2\that\n2\t12"\n', "table.tsv")
    with pytest.raises(DataError, match=r"line 2 .*quote='none'"):
        count(path, KEY)
    assert columns_of(path, quote="none")["term"] == ['"red', "hat", '12"']
    assert columns_of(path, quote='"')["id"] == [1]


def test_totals_are_named_though_empty_rows_follow(csv_file):
    with pytest.warns(match="line 4 holds totals"):
        assert columns_of(csv_file("k,x\np,1.5\nq,2\nTotal,3.5\n,\n,\n"))["x"] == [1.5, 2]


# Values


@pytest.mark.parametrize(
    ("rows", "unequal"),
    [
        ("19.99,19.99\n0.1,0.1\n33.33,33.333333333333333333\n", 1),
        ("0.10,0.1\n1e-1,.1\n0.1,0.10000000000000001\n", 1),
        ("0.1,0.1\n1e400,1\n", 1),
        (f"1e30,{10**30}\n0.5,1\n", 1),
        ("1.234567890123457e18,1234567890123457000\n0.5,1\n", 1),
        (f"{2**53 + 1},{2**53 + 1}\n{2**53 + 1},{2**53}\n0.5,0.5\n", 1),
        ("99999999999999.99,99999999999999.98\n1.1,1.1\n", 1),
        ("2024-01-31,31/01/2024 00:00\n2024-02-01,01/02/2024 00:01\n", 1),
    ],
)
def test_equal_cells_are_equal_and_others_differ_across_columns(csv_file, rows, unequal):
    path = csv_file("price,paid\n" + rows)
    for data in (path, rapidash.load(path)):
        assert count(data, "not(s.price != s.paid)") == unequal


def test_a_long_identifier_leaves_the_floats_beside_it_alone(csv_file):
    assert columns_of(csv_file(f"id,x\n{10**30},0.1\n"))["x"] == [0.1]


@pytest.mark.parametrize("word", ["NA", "NULL", "\\N"])
@pytest.mark.parametrize("header", ['"id","os"', "id,os"])
@pytest.mark.parametrize("gap", ["", " "])
def test_a_bare_word_among_quoted_text_is_missing(csv_file, word, header, gap):
    path = csv_file(f'{header}\n1,"linux"\n2,{gap}{word}\n{word},{word}\n4,"{word}"\n')
    assert columns_of(path) == {"id": [1, 2, None, 4], "os": ["linux", None, None, word]}
    assert count(path, "not(s.os is null)") == 2


def test_a_bare_word_among_bare_text_stays(csv_file):
    assert columns_of(csv_file('land,n\n"Korea, South",1\nNA,2\n'))["land"] == [
        "Korea, South",
        "NA",
    ]
    read = columns_of(csv_file('name,land\n"Ann",DE\nNULL,NA\n'))
    assert read == {"name": ["Ann", None], "land": ["DE", "NA"]}
    assert columns_of(csv_file('"os"\n"linux"\nNA\n'), missing=[])["os"] == ["linux", "NA"]


LAST = "9999-12-31 23:59:59.9999999"


@pytest.mark.parametrize("zone", ["", " +00:00"])
def test_the_last_instant_of_sql_server_is_a_time(csv_file, zone):
    first, second = (f"2020-01-01 00:00:00.000000{tick}{zone}" for tick in (1, 2))
    path = csv_file(f"a,b\n{first},{second}\n{second},{LAST}{zone}\n{first},{first}\n")
    for data in (path, rapidash.load(path)):
        assert count(data, "not(s.a == t.b)") == 2
        assert count(data, "not(s.a < s.b)") == 2
        shown = rapidash.violations(data, "not(s.a < s.b)")["s.b"].tolist()
        assert (shown[0].nanosecond, shown[1].year) == (200, 9999)


def test_periods_that_end_at_the_last_instant_overlap(csv_file):
    rows = f"2020-01-01 00:00:00.0000000,{LAST}\n2021-01-01 00:00:00.0000000,2022-01-01 00:00:00\n"
    assert count(csv_file("a,b\n" + rows), DC.no_overlap("a", "b")) == 2
    assert count(csv_file("a,b\n" + rows), "not(s.b > '9999-12-31')") == 1


# Dialects


@pytest.mark.parametrize(
    ("spelled", "value"),
    [
        ('"red shoes', '"red shoes'),
        ('"Red" shoes', '"Red" shoes'),
        ('a "b', 'a "b'),
        ('"', '"'),
        ('{"a": "x \\"y\\""}', '{"a": "x \\"y\\""}'),
        ("C:\\dir\\", "C:\\dir\\"),
        ('"a\tb"', "a\tb"),
        ('"a\nb"', "a\nb"),
    ],
)
def test_a_quote_in_a_tab_separated_file_may_be_a_plain_character(csv_file, spelled, value):
    path = csv_file(f"id\tterm\n1\t{spelled}\n2\that\n2\tcap\n", "table.tsv")
    assert columns_of(path)["term"] == [value, "hat", "cap"]
    assert count(path, KEY) == 2


def test_one_open_quote_shows_that_the_others_are_plain_too(csv_file):
    assert columns_of(csv_file('id\tterm\n1\t"a"\n2\t5" nail\n'))["term"] == ['"a"', '5" nail']
    assert columns_of(csv_file('term\n"a\nb\n', "one.tsv")) == {"term": ['"a', "b"]}


@pytest.mark.parametrize(
    ("spelled", "values"),
    [
        (['"the \\"big\\" one"', "small"], ['the "big" one', "small"]),
        (['"5\\""', '"6\\""'], ['5"', '6"']),
        (['"a\\",\\\\"', "C:\\dir\\"], ['a",\\', "C:\\dir\\"]),
        (['the \\"big\\" one', "a\\\\b"], ['the "big" one', "a\\b"]),
        (["a\\,b", "c\\\nd"], ["a,b", "c\nd"]),
        (['"\\"a"', "\\N"], ['"a', "\\N"]),
        (['"C:\\dir\\"', '"say ""a\\"""'], ["C:\\dir\\", 'say "a\\"']),
    ],
)
def test_quotes_may_be_escaped_by_backslash(csv_file, spelled, values):
    path = csv_file("id,name\n" + "".join(f"1,{cell}\n" for cell in spelled))
    assert columns_of(path)["name"] == values
    assert count(path, KEY) == 2


def test_a_tie_between_delimiters_goes_by_quotes_or_else_warns(csv_file):
    assert list(columns_of(csv_file('x;y,id,"a,b"\n;w,7,k\n'))) == ["x;y", "id", "a,b"]
    with pytest.warns(match="parted at ';', though ','"):
        assert columns_of(csv_file("net, EUR;tax, EUR\n1,5;2,5\n"))["net, EUR"] == [1.5]


def test_a_mark_at_the_end_of_a_lone_cell_is_text(csv_file):
    assert columns_of(csv_file("word\nwell,\n")) == {"word": ["well,"]}


def test_quote_and_escape_can_be_given(csv_file):
    assert columns_of(csv_file("a,b\n'x,''y',\"\n"), quote="'") == {"a": ["x,'y"], "b": ['"']}
    assert columns_of(csv_file('a,b\n"x^"",y^,z\n'), escape="^") == {"a": ['x"'], "b": ["y,z"]}
    assert columns_of(csv_file('a,b\n"x,y"\n'), quote="none") == {"a": ['"x'], "b": ['y"']}
    assert columns_of(csv_file('a,b\n"x""",y\n'), escape='"') == {"a": ['x"'], "b": ["y"]}
    with pytest.raises(DataError, match="line 2 opens a quote"):
        columns_of(csv_file('a,b\n1,"x\\"y"\n2,z\n'), escape="none")


# A column that could be read in two ways


@pytest.mark.parametrize(
    ("text", "option"),
    [
        ("id,odd\n1,01/02/2024\n1,03/04/2024\n2,\n", "dayfirst"),
        ("id;odd\n1;1.234\n1;5\n2;NA\n", "decimal"),
        ("id\todd\n1\t1,234\n1\t5\n2\t\n", "decimal"),
    ],
)
def test_an_ambiguous_column_stops_only_the_rules_that_name_it(csv_file, text, option):
    for data in (csv_file(text), rapidash.load(csv_file(text))):
        assert count(data, KEY) == 2
        assert count(data, "not(s.odd is null)") == 1
        for error in (DataError, ConstraintError):
            with pytest.raises(error, match=f"'odd'.*{option}="):
                rapidash.verify(data, "not(s.odd < t.odd)")
        report = rapidash.check(data, ["not(s.id > 2)", "not(s.odd == t.odd)"])
        assert report.to_pandas().passed.tolist() == [True, False]
        with pytest.warns(match=f"'odd'.*{option}=.*left out"):
            rapidash.discover(data).collect()


def test_a_column_that_no_rule_names_may_settle_another(csv_file):
    path = csv_file("a,b\n01/02/2024,01/01/2024\n01/03/2024,01/13/2024\n")
    listed = rapidash.violations(path, "not(s.a < '2024-01-03')")
    assert pd.to_datetime(listed["s.a"]).tolist() == [dt.datetime(2024, 1, 2)]
