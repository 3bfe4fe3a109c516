"""Real databases, each of which holds one Arrow table as `x` and runs queries on it."""

import contextlib
import glob
import os
import re
import shutil
import sqlite3
import subprocess
import tempfile
from decimal import Decimal

import duckdb
import pg8000.native
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

_POSTGRES_TYPES = {
    pa.int8(): "smallint",
    pa.int64(): "bigint",
    pa.decimal128(9, 2): "numeric(9, 2)",
    pa.float32(): "real",
    pa.float64(): "double precision",
    pa.string(): 'text COLLATE "C"',
    pa.timestamp("us"): "timestamp",
    pa.date32(): "date",
    pa.bool_(): "boolean",
}


def _quoted(name):
    return '"' + name.replace('"', '""') + '"'


def _rows(table):
    return list(zip(*(column.to_pylist() for column in table.columns), strict=True))


class DuckDb:
    dialect = "duckdb"

    def __init__(self, connection):
        self._connection = connection

    def hold(self, table):
        self._connection.register("staged", table)
        self._connection.execute("CREATE OR REPLACE TABLE x AS FROM staged")

    def run(self, query):
        return self._connection.execute(query).fetchall()


class Sqlite(DuckDb):
    dialect = "sqlite"

    def hold(self, table):
        def stored(value):
            if isinstance(value, Decimal):
                return float(value)
            return str(value) if hasattr(value, "isoformat") else value

        self.run("DROP TABLE IF EXISTS x")
        self.run(f"CREATE TABLE x ({', '.join(map(_quoted, table.column_names))})")
        insert = f"INSERT INTO x VALUES ({', '.join('?' * table.num_columns)})"
        self._connection.executemany(insert, [list(map(stored, row)) for row in _rows(table)])


class Postgres:
    dialect = "postgres"

    def __init__(self, connection):
        self._connection = connection

    def hold(self, table):
        columns = [f"{_quoted(field.name)} {_POSTGRES_TYPES[field.type]}" for field in table.schema]
        self.run(f"DROP TABLE IF EXISTS x; CREATE TABLE x ({', '.join(columns)})")
        names = [f"v{number}" for number in range(table.num_columns)]
        insert = f"INSERT INTO x VALUES (:{', :'.join(names)})"
        for row in _rows(table):
            self._connection.run(insert, **dict(zip(names, row, strict=True)))

    def run(self, query):
        return self._connection.run(query)


class Spark:
    dialect = "spark"

    def __init__(self, session, folder):
        self._session, self._folder = session.newSession(), folder
        # Plans for large tables would take most of the time.
        for setting in "adaptive.enabled", "codegen.wholeStage":
            self._session.conf.set(f"spark.sql.{setting}", False)
        self._session.conf.set("spark.sql.shuffle.partitions", 1)

    def hold(self, table):
        path = os.path.join(tempfile.mkdtemp(dir=self._folder), "x.parquet")
        pq.write_table(table, path)
        self._session.read.parquet(path).createOrReplaceTempView("x")

    def run(self, query):
        return self._session.sql(query).collect()


@contextlib.contextmanager
def in_duckdb():
    with duckdb.connect(config={"threads": 1}) as connection:
        yield DuckDb(connection)


@contextlib.contextmanager
def in_sqlite():
    with contextlib.closing(sqlite3.connect(":memory:")) as connection:
        connection.create_function(
            "regexp", 2, lambda p, text: None if text is None else bool(re.fullmatch(p, text))
        )
        yield Sqlite(connection)


@contextlib.contextmanager
def in_postgres():
    """A server of the test's own, which listens only on a socket in a private folder."""
    found = [shutil.which("initdb"), *sorted(glob.glob("/usr/lib/postgresql/*/bin/initdb"))]
    if not any(found):
        pytest.skip("PostgreSQL is not installed")
    programs = os.path.dirname(os.path.realpath(next(filter(None, found))))
    user = "nobody" if os.geteuid() == 0 else None  # The server refuses to run as root.
    with tempfile.TemporaryDirectory() as folder:  # pytest's own is closed to that user.
        if user:
            shutil.chown(folder, user)

        def run(program, *arguments):
            command = [os.path.join(programs, program), "-D", "data", *arguments]
            subprocess.run(command, cwd=folder, user=user, check=True, timeout=120)

        run("initdb", "--no-sync", "--auth=trust", "--username=test", "-E", "UTF8", "--no-locale")
        options = f"-c listen_addresses= -k '{folder}' -p 5432 -c fsync=off -c jit=off"
        run("pg_ctl", "start", "--wait", "--log=log", "-o", options)
        try:
            socket = os.path.join(folder, ".s.PGSQL.5432")
            with pg8000.native.Connection("test", database="postgres", unix_sock=socket) as opened:
                yield Postgres(opened)
        finally:
            run("pg_ctl", "stop", "--mode=immediate")
