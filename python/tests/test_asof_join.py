"""Runs Spark's own as-of joins with our takeover off and on, and compares their rows and plans."""

import contextlib
import io
import itertools
import os
import random

import pytest
from pyspark.sql import functions as F

SEED = int(os.environ.get("PROPERTY_SEED", "1"))
EFFORT = int(os.environ.get("PROPERTY_EFFORT", "1"))
SETTING = "spark.flint.asofJoin.enabled"
OURS, NOTE = "Sparkflint [asofJoin]", "AsOfJoinLeftToSpark"

# Spark may pick any of two right rows that are equally near. So these differ, and no left step lies midway between two.
RIGHT_STEPS = [3 * step for step in (0, 1, 3, 4, 9, 10, 12, 13, 27, 28, 30, 31)]
LEFT_STEPS = RIGHT_STEPS * 3 + [step for step in range(-5, 100) if step % 3]

# A left time, a right time and a tolerance, each of a number of steps. Some lie outside the years 1677 to 2262.
MICROS = "make_dt_interval(0, 0, 0, {} * 0.000001)"
FEW_MICROS = "INTERVAL '0.00000{}' SECOND"
TIMES = [
    ("1700000000000000000L + {}", "1700000000000000000L + {}", "{}L"),
    ("int({}) - 9", "int({}) - 9", "{}"),
    ("int({})", "bigint({})", "{}"),
    ("timestamp_micros(1700000000000000L + {})", "timestamp_micros(1700000000000000L + {})", FEW_MICROS),
    ("TIMESTAMP'9999-01-01' + make_dt_interval({})", "TIMESTAMP'9999-01-01' + make_dt_interval({})", "INTERVAL {} DAY"),
    (f"TIMESTAMP_NTZ'1970-01-01' + {MICROS}", f"TIMESTAMP_NTZ'1970-01-01' + {MICROS}", FEW_MICROS),
    ("date_add(DATE'1969-12-20', {})", "date_add(DATE'1969-12-20', {})", "INTERVAL {} DAY"),
    ("date_add(DATE'2500-01-01', {})", "date_add(DATE'2500-01-01', {})", "{}"),
]
KEYS = [
    ["'a'", "'A'", "''"],
    ["0", "1"],
    ["double('NaN')", "double('-0.0')", "double('0.0')"],
    ["1.50", "2.25"],
    ["true", "false"],
    ["X'00'", "X''"],
    ["DATE'1970-01-01'", "DATE'2024-01-01'"],
]
USES = {
    "all": lambda rows: rows,
    "right values": lambda rows: rows.select("l.id", "r.nested"),
    "right keys": lambda rows: rows.select("l.id", "r.a", "r.b"),
    "filter on a key": lambda rows: rows.where("l.a IS NULL OR l.id > 9").where("l.b <=> l.b AND l.id <> 3"),
    "filter on the match": lambda rows: rows.where("r.id IS NULL OR r.id > 3"),
    "count": lambda rows: rows.groupBy().count(),
}


@pytest.fixture
def spark(classic, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    needed = {"spark.sql.join.asofJoin.enabled": True, "spark.sql.parquet.outputTimestampType": "TIMESTAMP_MICROS"}
    with settings(classic, needed):
        yield classic
    for view in ("l", "r", "matches"):
        classic.catalog.dropTempView(view)


def has_syntax(spark):
    return tuple(map(int, spark.version.split(".")[:2])) >= (4, 3)


@contextlib.contextmanager
def settings(spark, values):
    before = {key: spark.conf.get(key, None) for key in values}
    for key, value in values.items():
        spark.conf.set(key, value)
    try:
        yield
    finally:
        for key, value in before.items():
            spark.conf.unset(key) if value is None else spark.conf.set(key, value)


def plan_of(frame):
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        frame.explain()
    return printed.getvalue()


def run(spark, query, is_on):
    """The plan, and the rows as text, which tells -0 from 0 and holds any year."""
    with settings(spark, {SETTING: is_on}):
        frame = query()
        numbered = frame.toDF(*map("c{}".format, range(len(frame.columns))))
        texts = numbered.select(F.to_json(F.struct("*")))
        return plan_of(texts), sorted(row[0] for row in texts.collect())


def compare(spark, name, query, in_plan=OURS):
    (their_plan, theirs), (our_plan, ours) = run(spark, query, False), run(spark, query, True)
    for node in (OURS, NOTE):
        assert node not in their_plan, f"{name}, with the setting off:\n{their_plan}"
    assert in_plan in our_plan, f"{name} lacks {in_plan}:\n{our_plan}"
    assert ours == theirs, f"{name}\nonly ours: {set(ours) - set(theirs)}\nonly Spark's: {set(theirs) - set(ours)}"


def table(spark, chance, alias, steps, time, keys):
    """Columns id, t, a, b and nested: from a list of values, or from Parquet."""
    nulls = chance.choice([0, 0.1])

    def or_null(value):
        return "NULL" if chance.random() < nulls else value

    values = ", ".join(
        f"({row}, {or_null(step)}, {', '.join(or_null(chance.choice(key)) for key in keys)})"
        for row, step in enumerate(steps)
    )
    frame = spark.sql(
        f"""SELECT id, {time.format("step")} AS t, a, b, struct(array(id), map('id', id * 0.5)) AS nested
        FROM VALUES {values} AS given(id, step, a, b)"""
    )
    if chance.random() < 0.25:
        path = os.path.abspath(f"asof-{chance.getrandbits(64)}")
        frame.withColumn("nested", F.to_json("nested")).coalesce(1).write.parquet(path)
        frame = spark.read.parquet(path)
    frame.createOrReplaceTempView(alias)
    return spark.table(alias)


def random_join(spark, chance, direction, is_exact, has_tolerance, in_sql):
    left_time, right_time, tolerance = chance.choice(TIMES)
    tolerance = tolerance.format(chance.randint(1, 9)) if has_tolerance else None
    keys = chance.sample(KEYS, 2)
    left = table(spark, chance, "l", chance.choices(LEFT_STEPS, k=60), left_time, keys)
    right = table(spark, chance, "r", chance.sample(RIGHT_STEPS, len(RIGHT_STEPS)), right_time, keys)
    on = chance.choice([None, "l.a = r.a", "r.a = l.a", "l.a = r.a AND l.b = r.b", "l.id % 2 = r.id % 2 AND l.b = r.b"])
    how, use = chance.choice(["left", "inner"]), chance.choice(["all", "all", *USES])

    def joined():
        if in_sql:
            operator = (">" if direction == "backward" else "<") + ("=" if is_exact else "")
            condition = f"MATCH_CONDITION (l.t {operator} r.t) {f'ON {on}' if on else ''}"
            return spark.sql(f"SELECT * FROM l {how} ASOF JOIN r {condition}").toDF(*left.columns, *right.columns)
        options = {"allowExactMatches": is_exact, "direction": direction, "tolerance": tolerance and F.expr(tolerance)}
        return left._joinAsOf(right, left.t, right.t, on=on and F.expr(on), how=how, **options)

    name = f"seed {SEED}: {(in_sql, how, direction, is_exact, tolerance, left_time, on, keys, use)}"
    compare(spark, name, lambda: USES["all" if in_sql else use](joined()))


def test_random_joins(spark):
    chance = random.Random(SEED)
    kinds = list(itertools.product(["backward", "forward", "nearest"], [True, False], [True, False], [False]))
    if has_syntax(spark):
        kinds += itertools.product(["backward", "forward"], [True, False], [False], [True])
    # Generating code would take longer than these few rows do.
    quick = {"spark.sql.codegen.wholeStage": False, "spark.sql.adaptive.enabled": False}
    for kind in kinds * EFFORT:
        with settings(spark, {**quick, "spark.flint.rangeSize": chance.choice(["2k", "32m"])}):
            random_join(spark, chance, *kind)


def ticks(spark, alias, time="id", key="id % 2"):
    return spark.range(0, 9, 1, 1).selectExpr(f"{time} AS t", f"{key} AS k", f"id AS {alias}_id").alias(alias)


def joined_ticks(spark, time="id", key="id % 2", on="l.k = r.k", **options):
    left, right = ticks(spark, "l", time, key), ticks(spark, "r", time, key)
    return left._joinAsOf(right, left.t, right.t, on=F.expr(on), **options)


def test_explain_says_why_a_join_is_left_to_spark(spark):
    seconds = "timestamp_seconds(id)"
    declined = [
        ("a condition other than left = right", {"on": "l.k <=> r.k"}),
        ("its time has the type double", {"time": "double(id)"}),
        ("a key has the type array<bigint>", {"key": "array(id)"}),
        ("its tolerance has the type double", {"tolerance": F.lit(1.5)}),
        ("its tolerance has the type interval month", {"time": seconds, "tolerance": F.expr("INTERVAL 1 MONTH")}),
        ("its tolerance is 0", {"tolerance": F.lit(0), "allowExactMatches": False}),
    ]
    if not spark.version.startswith("3."):
        declined.append(("a key has the type string collate UTF8_LCASE", {"key": "string(id) COLLATE UTF8_LCASE"}))
    with settings(spark, {SETTING: True}):
        for reason, options in declined:
            plan = plan_of(joined_ticks(spark, **options))
            assert [text in plan for text in (NOTE, reason, OURS)] == [True, True, False], f"{reason}:\n{plan}"

    # New York's clocks go back within these hours.
    with settings(spark, {"spark.sql.session.timeZone": "America/New_York"}):
        time = "timestamp_seconds(1699160400 + 1000 * id)"
        compare(spark, "a zone", lambda: joined_ticks(spark, time), "on the clock of America/New_York")


def test_a_join_within_other_queries(spark):
    joined_ticks(spark, allowExactMatches=False).select("l_id", "r_id").createOrReplaceTempView("matches")
    twice = """WITH m AS (SELECT * FROM matches)
        SELECT *, (SELECT max(r_id) FROM matches) FROM m AS one JOIN m AS other ON one.r_id = other.l_id"""
    compare(spark, "a join that is used three times", lambda: spark.sql(twice))
    with settings(spark, {SETTING: True}):
        cached = joined_ticks(spark).cache()
        plan = plan_of(joined_ticks(spark).select("r_id"))
        cached.unpersist()
    assert "InMemoryTableScan" in plan
    assert OURS in plan


def test_merge_asof(spark):
    import pyspark.pandas as ps

    for alias, time in [("l", "3 * id"), ("r", "2 * id")]:
        ticks(spark, alias, f"timestamp_seconds({time})").write.parquet(os.path.abspath(f"asof-{alias}"))

    def merged():
        left, right = (spark.read.parquet(os.path.abspath(f"asof-{alias}")).pandas_api() for alias in "lr")
        return ps.merge_asof(left, right, on="t", by="k").to_spark()

    compare(spark, "merge_asof", merged, "input 2 needs no shuffle")
