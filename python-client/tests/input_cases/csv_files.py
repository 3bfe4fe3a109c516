"""Cases of CSV files: their shapes and their types."""

import bz2
import datetime as dt
import gzip
import lzma
from decimal import Decimal

import pyarrow as pa
import pyarrow.feather

from input_cases.builders import (
    BIG,
    DAY,
    INF,
    MIDNIGHT,
    NANO,
    NOON,
    TOKYO_NOON,
    UTC_NOON,
    Refused,
    case,
    cells,
    failure,
    text,
    zipped,
)
from input_cases.frames import A, B
from rapidash._errors import OptionError

# The shape of a CSV file
CLEAN = 'name,zip,amount\nZoë,01067,1234.5\n"Smith, J",10115,-2\nJosé,75001,\n'
SEMICOLONS = "name;zip;amount\nZoë;01067;1.234,5\nSmith, J;10115;-2\nJosé;75001;\n"
READ = {"name": ["Zoë", "Smith, J", "José"], "zip": ["01067", "10115", "75001"]}
READ["amount"] = [1234.5, -2, None]
for name, content in {
    **{code: CLEAN.encode(code) for code in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252")},
    **{pack.__name__: pack.compress(CLEAN.encode()) for pack in (gzip, bz2, lzma)},
    "zip": zipped({"data.csv": CLEAN}),
    "zstd": pa.compress(CLEAN.encode(), "zstd", asbytes=True),
    "utf-32": CLEAN.encode("utf-32"),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.strip(),
    "semicolons": SEMICOLONS,
    "tabs": SEMICOLONS.replace(";", "\t"),
    "bars": SEMICOLONS.replace(";", " | "),
    "Excel's hint": "sep=;\n" + SEMICOLONS,
    "title": "Orders, by name\n\n" + CLEAN,
    "padded title": "Orders;;\n;;\n" + SEMICOLONS,
    "comments": "# a, b, c, d\n# Source: shop\n" + CLEAN,
    "blank lines": CLEAN.replace("\n", "\n\n"),
    "lines of spaces": CLEAN.replace("\n", "\n  \n"),
    "padding": CLEAN.replace("\n", " \n ").replace(",1", " , 1"),
    "delimiter after each line": CLEAN.replace("\n", ",\n"),
    "delimiter after each row": CLEAN.replace("\n", ",\n").replace(",\n", "\n", 1),
    "delimiter after the header": CLEAN.replace("\n", ",\n", 1),
}.items():
    case(f"csv {name}", text(content), READ)
case("csv groups", text(",Where,\n" + CLEAN), READ, "line 1 is taken for labels")
case("csv empty rows", text(CLEAN.replace("\n", "\n\n,,\n")), READ, "line 3, like 3 more, has no")
case("csv totals", text(CLEAN + "Total,,1232.5\n"), READ, "holds totals")
case("csv units", text(CLEAN.replace("\n", "\n,,kg\n", 1)), READ, "holds units")
case("csv footer", text(CLEAN + "(3 rows)\n\n"), READ, footer=1)
case("csv header", text("a,b,c\n1,2,3\n" + CLEAN), READ, header=3)
case("csv delimiter", text(SEMICOLONS.replace(";", "~")), READ, delimiter="~")
case("csv no header", text("1,2\n4,5\n"), {"column1": A, "column2": B}, header=0)
case("csv numbered header", text("0,1\n1,2\n4,5\n"), {"0": A, "1": B})
case("csv years as names", text("2023,2024\n1,2\n4,5\n"), {"2023": A, "2024": B})
case("csv unnamed index", text(",b\n1,2\n4,5\n"), {"column1": A, "b": B})
case("csv repeated names", text("a,b,a\n1,2,3\n4,5,6\n"), {"a": Refused("several", None), "b": B})
case("csv header alone", text("a,b"), {"a": [], "b": []})
case("csv one column", text('x\na\n""\nb;c\n"d,e"\n'), {"x": ["a", None, "b;c", "d,e"]})
case("csv one column with decimal commas", text("x\n1,5\n2,25\n"), {"x": [1.5, 2.25]}, header=1)
case("csv no sum", text("k,x\np,1\nq,2\nTotal,4\n"), {"k": ["p", "q", "Total"], "x": [1, 2, 4]})
case("csv PAR1", text("PAR1,PAR2\n1,2\n4,5\n"), {"PAR1": A, "PAR2": B})
case("csv stray quotes", text('a,b\n5" nail,1\n"A" B,4\n'), {"a": ['5" nail', '"A" B'], "b": A})
WORD_IN = {"cp1251": "Москва", "cp1250": "Gdańsk", "cp932": "東京", "cp850": "Köln"}
for code, word in WORD_IN.items():
    make = text(f"a,b\n{word},1\n".encode(code))
    case(f"csv in {code}", make, {"a": [word], "b": [1]}, encoding=code)
    failure(f"csv in {code}, unsaid", make, "line 2 .*`encoding`")
failure("csv in two encodings", text(CLEAN.encode() + b"Ren\xe9,1,2\n"), "line 5 .*`encoding`")
failure("csv in another encoding", text(CLEAN.encode("cp1252")), "line 2 .*utf-8", encoding="UTF8")
failure("csv empty", text("\n\n"), "is empty")
failure("csv cut gzip", text(gzip.compress(CLEAN.encode())[:-12]), "cut short")
failure("csv short row", text(CLEAN + "Ada,1\n"), "line 5 has 2 cells")
failure("csv long row", text(CLEAN + "Ada,1,2,3\n"), "line 5 has 4 cells")
failure("csv short header", text("a,b\np,q,r\ns,t,u\n"), "header=1 or header=2")
failure("csv open quote", text('a,b\n1,"p\n2,q\n3,"r"\n'), "line 2 opens a quote")
failure("csv without names", text("p,1.5\nq,2\n"), "header=0")
failure("csv title or name", text("x\n1,5\n2,25\n"), "header=1")
failure("csv title or lists", text("the tags\na|b\nc|d\n"), "header=1")
failure("csv header too far", text(CLEAN), "header=9", OptionError, header=9)
failure("csv misspelt option", text(CLEAN), "Did you mean 'delimiter'", OptionError, delimeter=";")
failure("csv misspelt column", text(CLEAN), "Did you mean 'zip'", OptionError, types="zap=text")

# The types of a CSV file
JANUARY, FEBRUARY, LONG = dt.date(2024, 1, 31), dt.date(2024, 2, 1), "0.10000000000000000001"
for name, (spelled, expected) in {
    "leading zeros": (["7", "007"], None),
    "telephone numbers": (["+4930123456", "+12125550100"], None),
    "network addresses": (["192.168.100.200", "172.160.100.101"], None),
    "hexadecimal": (["0x10", "0x11"], None),
    "words for missing in text": (["NA", "None", "null", "DE"], None),
    "quoted text": ([" a ", "a", "two\r\nlines"], None),
    "yes and no": (["yes", "no"], None),
    "words for missing in numbers": (["1", "NA", "", "#N/A", " 2 "], [1, None, None, None, 2]),
    "nothing but NaN": (["NaN", ""], [None, None]),
    "nothing but NA": (["NA", "NA"], None),
    "booleans": (["TRUE", "false", "NULL"], [True, False, None]),
    "unsigned": ([str(2**64 - 1), str(2**64 - 2)], [2**64 - 1, 2**64 - 2]),
    "huge integers": ([str(10**30 + 1), str(10**30), "-1"], [10**30 + 1, 10**30, -1]),
    "large integers and fractions": ([str(BIG), str(BIG - 1), "0.5"], [BIG, BIG - 1, 0.5]),
    "long fractions": (["0.1", LONG], [Decimal("0.1"), Decimal(LONG)]),
    "beyond floats": (["1e400", "1E401", "-Infinity"], [10**400, 10**401, -INF]),
    "signs": (["+1.5", "\u22122", "(3)", "4-", ".5", "1.e3"], [1.5, -2, -3, -4, 0.5, 1000]),
    "thousands": (["1,234.5", "12,34,567", "1'000"], [1234.5, 1234567, 1000]),
    "thousands among commas": (["1,234", "12"], [1234, 12]),
    "decimal commas": (["1\u00a0234,5", "0,25"], [1234.5, 0.25]),
    "day first": (["31/01/2024", "1/2/2024"], [JANUARY, FEBRUARY]),
    "month first": (["1/31/24", "2/1/24"], [JANUARY, FEBRUARY]),
    "dotted dates": (["01.02.2024", "02.01.2024"], [FEBRUARY, DAY]),
    "year first": (["2024/1/31", "2024.02.01"], [JANUARY, FEBRUARY]),
    "month names": (["31-Jan-24", "1 FEBRUARY 2024", "NaT"], [JANUARY, FEBRUARY, None]),
    "American dates": (["Jan 2, 2024 12:00 AM", "January 2nd 2024 12:00 pm"], [MIDNIGHT, NOON]),
    "dates and times": (["2024-01-02", "2024-01-02T12:00"], [MIDNIGHT, NOON]),
    "nanoseconds": (["2024-01-02 12:00:00.000000001", "2024-01-02 12:00:00"], [NANO, NOON]),
    "offsets": (["2024-01-02T12:00:00Z", "2024-01-02T12:00:00+09:00"], [UTC_NOON, TOKYO_NOON]),
    "other offsets": (["2024-01-02 12:00 UTC", "2024-01-02 12:00:00+09"], [UTC_NOON, TOKYO_NOON]),
    "times": (["9:05", "1:00:30.5 PM"], [dt.time(9, 5), dt.time(13, 0, 30, 500_000)]),
}.items():
    cells(name, spelled, expected)
cells("typo", ["1", "2", "x3"], None, "row 2 holds 'x3'")
cells("units in cells", ["$5", "$10"], None, "have units")
cells("day that does not exist", ["2023-02-30", "2023-02-01"], None, "does not exist")
cells("zoned and local", ["2024-01-02 12:00Z", "2024-01-02 12:00"], None, "zoned")
cells("dayfirst", ["01/02/2024", "02/01/2024"], [FEBRUARY, DAY], dayfirst=True)
cells("dayfirst as a flag", ["01/02/2024", "02/01/2024"], [DAY, FEBRUARY], dayfirst="false")
cells("decimal", ["1,234", "2"], [1.234, 2], decimal=",")
cells("missing", ["?", "NA", "a"], [None, "NA", "a"], missing=["?"])
cells("missing number", ["-999", "1"], [None, 1], missing="-999,x")
cells("all as text", ["1", "1.0", "NA"], None, types="text")
cells("declared numbers", ["$007", "$1,200.50"], [7, 1200.5], types={"x": "number"})
cells("declared booleans", ["Yes", "n", "1"], [True, False, True], types="x=boolean")
case("csv order shown beside", text("a,b\n1/2/24,31/1/24\n"), {"a": [FEBRUARY], "b": [JANUARY]})
case("csv mark shown beside", text("a;b\n1.234;0,5\n"), {"a": [1234], "b": [0.5]})
case("csv day or month", text("a,b\n01/02/2024,1\n"), {"a": Refused("01/02.*dayfirst"), "b": [1]})
failure("csv wrong dayfirst", text("a,b\n31/01/2024,1\n"), "dayfirst=True", dayfirst=False)
case("csv fraction or thousand", text("a;b\n1.234;1\n"), {"a": Refused("1.234.*decimal"), "b": [1]})
failure("csv wrong type", text(CLEAN), "row 0 holds 'Zoë'", types={"name": "number"})
