"""Prints what a Python client is told by the server that the PG* variables name. ClientsTest compares two servers."""

import asyncio
import datetime
import decimal
import io
import os
import sys
from collections.abc import Callable

BY_CITY = "SELECT city, sum(amount) AS total, count(*) AS n, max(day) AS last FROM sales GROUP BY city ORDER BY city"
EVERYTHING = "SELECT * FROM sales ORDER BY day"
VALUES = [
    None,
    True,
    -7,
    2**40,
    1.5e-7,
    decimal.Decimal("-12345.067800"),
    "Köln's \\",
    datetime.date(1999, 12, 31),
    datetime.datetime(2024, 2, 29, 1, 2, 3, 4),
    datetime.datetime(2024, 7, 1, tzinfo=datetime.timezone(datetime.timedelta(hours=-3))),
    datetime.timedelta(days=-2, seconds=5),
    [1, None, 3],
]


def with_psycopg3() -> None:
    import psycopg

    with psycopg.connect() as connection:
        connection.execute("SET TIME ZONE 'Asia/Kolkata'")
        for binary in (False, True):
            cursor = connection.cursor(binary=binary)
            print(cursor.execute(BY_CITY).fetchall(), [(c.name, c.type_code) for c in cursor.description])
            for value in VALUES:
                print(cursor.execute("SELECT %s", [value]).fetchall())
            # The sixth execution prepares it on the server.
            for day in range(1, 9):
                sql = "SELECT sum(amount) FROM sales WHERE city = ANY (%s) AND day >= %s AND year = %s"
                print(cursor.execute(sql, [["Köln", "東京"], datetime.date(2024, 1, day), 2024]).fetchall())
        with connection.cursor("named") as cursor:
            cursor.execute(EVERYTHING)
            print(cursor.fetchmany(4), cursor.fetchall())
        with connection.cursor().copy(f"COPY ({BY_CITY}) TO STDOUT (FORMAT binary)") as copy:
            copy.set_types(["text", "numeric", "int8", "date"])
            print(list(copy.rows()))
        with connection.pipeline():
            cursors = [connection.execute("SELECT count(*) FROM sales WHERE customer = %s", [n]) for n in range(4)]
        print([cursor.fetchall() for cursor in cursors])
        for mistake in ("DELETE FROM sales", "SELECT nothing FROM sales"):
            try:
                with connection.transaction():
                    connection.execute(mistake)
            except psycopg.Error as error:
                print(type(error), error.diag.statement_position)
        connection.rollback()
        print(list(connection.cursor().stream(BY_CITY)))


def with_psycopg2() -> None:
    import psycopg2

    connection = psycopg2.connect("")
    connection.set_session(isolation_level="REPEATABLE READ", readonly=True)
    cursor = connection.cursor()
    for value in VALUES:
        cursor.execute("SELECT %s", [value])
        print(cursor.fetchall())
    csv = io.StringIO()
    cursor.copy_expert(f"COPY ({BY_CITY}) TO STDOUT WITH CSV HEADER", csv)
    print(csv.getvalue())
    held = connection.cursor("held", withhold=True)
    held.itersize = 2
    held.execute(EVERYTHING)
    connection.commit()
    print(list(held), held.description)
    connection.reset()


def with_asyncpg() -> None:
    import asyncpg

    async def ask() -> None:
        async with asyncpg.create_pool(min_size=1, max_size=1) as pool, pool.acquire() as connection:
            print(await connection.fetch(BY_CITY))
            statement = await connection.prepare("SELECT avg(amount) FROM sales WHERE day > $1 AND customer <> $2")
            print(statement.get_parameters(), await statement.fetchval(datetime.date(2024, 1, 1), 4))
            async with connection.transaction(readonly=True):
                print([row async for row in connection.cursor(EVERYTHING, prefetch=4)])

    asyncio.run(ask())


def with_odbc() -> None:
    import pyodbc

    for options in ("", "UseDeclareFetch=1;Fetch=2"):
        address = "Server={PGHOST};Port={PGPORT};Database={PGDATABASE};Uid={PGUSER}".format(**os.environ)
        cursor = pyodbc.connect(f"Driver=PostgreSQL Unicode;{address};{options}").cursor()
        print(cursor.tables(tableType="TABLE").fetchall())
        print([row[1:9] for row in cursor.columns("sales")])
        print(cursor.primaryKeys("sales").fetchall(), cursor.foreignKeys(foreignTable="sales").fetchall())
        print(cursor.statistics("sales").fetchall())
        print(cursor.execute(BY_CITY).fetchall(), cursor.description)
        sql = "SELECT sum(amount) FROM sales WHERE city = ? AND day >= ? AND customer > ?"
        print(cursor.execute(sql, "Köln", datetime.date(2024, 1, 2), 0).fetchall())


def with_sqlalchemy() -> None:
    import sqlalchemy as sa

    engine = sa.create_engine("postgresql+psycopg2://", pool_pre_ping=True)
    inspector = sa.inspect(engine)
    print(inspector.get_schema_names(), inspector.get_table_names(), inspector.get_view_names())
    print(inspector.has_table("sales"), inspector.has_table("missing"), inspector.get_columns("sales", "public"))
    sales = sa.Table("sales", sa.MetaData(), autoload_with=engine)
    month = sa.func.date_trunc("month", sales.c.day).label("month")
    query = sa.select(month, sa.func.sum(sales.c.amount)).where(sales.c.city.ilike("k%")).group_by(month)
    with engine.connect() as connection:
        print(connection.execution_options(stream_results=True).execute(query).all())


def with_pandas() -> None:
    import pandas
    import sqlalchemy

    engine = sqlalchemy.create_engine("postgresql+psycopg2://")
    for frame in (pandas.read_sql(BY_CITY, engine), pandas.read_sql_table("sales", engine).sort_values("day")):
        print(frame.to_csv(index=False), frame.dtypes)
    print([len(chunk) for chunk in pandas.read_sql(EVERYTHING, engine, chunksize=4)])


CLIENTS: dict[str, Callable[[], None]] = {
    "psycopg3": with_psycopg3,
    "psycopg2": with_psycopg2,
    "asyncpg": with_asyncpg,
    "odbc": with_odbc,
    "sqlalchemy": with_sqlalchemy,
    "pandas": with_pandas,
}
CLIENTS[sys.argv[1]]()
