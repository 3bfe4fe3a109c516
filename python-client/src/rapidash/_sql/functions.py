"""The few functions in which databases differ, and which SQLGlot does not translate faithfully.

The engine calls each `rd_` and its name here. It has already decided what a rule means.

    wide: A cell as the widest type of its kind, so that integers do not wrap.
    whole: The same for a whole number.
    is_float, is_narrow: Whether a value is a float, or one of 32 bits.
    nanoseconds, timestamp: A time as a number, and back.
    remainder: With the sign of the dividend, for fractions too.
    matches: Whether text matches a pattern, whose flags and body come apart in `anchored`.
"""

from collections.abc import Mapping
from dataclasses import dataclass

_FIELDS = {"year": "%Y", "month": "%m", "day": "%d", "hour": "%H", "minute": "%M"}


@dataclass(frozen=True)
class Traits:
    templates: Mapping[str, str]
    """`{0}` is the first argument, and `{all}` their list."""
    anchored: str
    """Makes a pattern match whole values only."""
    has_row_order: bool = False
    """Whether a scan of a table is likely to give its rows in the order of their making."""


_COMMON = {
    "wide": "{0}",
    "whole": "{0}",
    "is_narrow": "FALSE",
    "greatest": "GREATEST({all})",
    "remainder": "MOD({0}, {1})",
    "log10": "LOG10({0})",
}

_POSTGRES = {
    "wide": "({0} + CAST(0 AS NUMERIC))",
    "whole": "CAST({0} AS NUMERIC)",
    "is_float": "(CAST(PG_TYPEOF({0}) AS TEXT) IN ('real', 'double precision'))",
    "is_narrow": "(CAST(PG_TYPEOF({0}) AS TEXT) = 'real')",
    "nanoseconds": "(EXTRACT(EPOCH FROM {0}) * 1000000000)",
    "timestamp": "(TIMESTAMP '1970-01-01' + FLOOR({0} / 1000) * INTERVAL '1 microsecond')",
    "remainder": "MOD(CAST({0} AS NUMERIC), CAST({1} AS NUMERIC))",
    "matches": "({0} ~ {1})",
    **{field: f"DATE_PART('{field}', {{0}})" for field in _FIELDS},
}

# SQLite keeps times as text, of which arithmetic would silently take just the year.
_SQLITE_NANOSECONDS = "(CAST(ROUND((JULIANDAY({0}) - 2440587.5) * 86400000) AS INTEGER) * 1000000)"
_SQLITE = {
    "wide": f"IIF({{0}} LIKE '____-__-__%', {_SQLITE_NANOSECONDS}, {{0}})",
    "is_float": "(TYPEOF({0}) = 'real')",
    "nanoseconds": _SQLITE_NANOSECONDS,
    "timestamp": "DATETIME({0} / 1e9, 'unixepoch')",
    "greatest": "MAX({all})",
    "remainder": "IIF(TYPEOF({0}) = 'real' OR TYPEOF({1}) = 'real', MOD({0}, {1}), {0} % {1})",
    "matches": "({0} REGEXP {1})",
    **{field: f"CAST(STRFTIME('{code}', {{0}}) AS INTEGER)" for field, code in _FIELDS.items()},
}

_SPARK_EPOCH = "TIMESTAMP_NTZ '1970-01-01 00:00:00'"
_SPARK = {
    "wide": "({0} + CAST(0 AS DECIMAL(1, 0)))",
    "whole": "CAST({0} AS DECIMAL(30, 0))",
    "is_float": "(TYPEOF({0}) IN ('float', 'double'))",
    "is_narrow": "(TYPEOF({0}) = 'float')",
    # A time with no zone must not take the session's, whose days differ in length.
    "nanoseconds": "(CAST(IF(TYPEOF({0}) = 'timestamp', UNIX_MICROS(CAST({0} AS TIMESTAMP)), "
    f"TIMESTAMPDIFF(MICROSECOND, {_SPARK_EPOCH}, CAST({{0}} AS TIMESTAMP_NTZ))) "
    "AS DECIMAL(20, 0)) * 1000)",
    "timestamp": f"TIMESTAMPADD(MICROSECOND, CAST(FLOOR({{0}} / 1000) AS BIGINT), {_SPARK_EPOCH})",
    "matches": "({0} RLIKE {1})",
    **{field: f"{field.upper()}({{0}})" for field in _FIELDS},
}

_SNOWFLAKE = {
    "is_float": "(TYPEOF(TO_VARIANT({0})) = 'DOUBLE')",
    "nanoseconds": "DATE_PART(EPOCH_NANOSECOND, CAST({0} AS TIMESTAMP_NTZ))",
    "timestamp": "TO_TIMESTAMP_NTZ(CAST({0} AS NUMBER(38, 0)), 9)",
    "log10": "LOG(10, {0})",
    "matches": "REGEXP_LIKE({0}, {1})",
    **{field: f"{field.upper()}(CAST({{0}} AS TIMESTAMP_NTZ))" for field in _FIELDS},
}

_BIGQUERY = {
    "wide": "({0} + CAST(0 AS BIGNUMERIC))",
    "whole": "CAST({0} AS BIGNUMERIC)",
    "is_float": "(TYPEOF({0}) = 'FLOAT64')",
    "nanoseconds": "(CAST(UNIX_MICROS(CAST({0} AS TIMESTAMP)) AS BIGNUMERIC) * 1000)",
    "timestamp": "TIMESTAMP_MICROS(CAST(FLOOR({0} / 1000) AS INT64))",
    "remainder": "MOD(CAST({0} AS BIGNUMERIC), CAST({1} AS BIGNUMERIC))",
    "matches": "REGEXP_CONTAINS({0}, {1})",
    **{field: f"EXTRACT({field.upper()} FROM CAST({{0}} AS DATETIME))" for field in _FIELDS},
}

# Spark's flag d makes a dot match all but a line feed, as in RE2.
BY_DIALECT = {
    "postgres": Traits(_COMMON | _POSTGRES, "{group}^(?:{body})$", has_row_order=True),
    "sqlite": Traits(_COMMON | _SQLITE, "{group}^(?:{body})$", has_row_order=True),
    "spark": Traits(_COMMON | _SPARK, r"(?d{flags})\A(?:{body})\z"),
    "snowflake": Traits(_COMMON | _SNOWFLAKE, "{group}{body}"),
    "bigquery": Traits(_COMMON | _BIGQUERY, r"{group}\A(?:{body})\z"),
}
