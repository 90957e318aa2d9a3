package sparkflint.functions

import org.apache.spark.sql.DataFrame
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan
import org.scalatest.BeforeAndAfterAll

import sparkflint.testing.SparkSuite

/** A query that calls `js_` functions must give the rows that it gives with Spark's own Scala UDFs in their place. */
class ExtractCallsSuite extends SparkSuite with BeforeAndAfterAll {
  override def beforeAll(): Unit = {
    spark.udf.register("scala_twice", (x: Long) => 2 * x)
    spark.udf.register("scala_plus", (x: Long, y: Long) => x + y)
    // It does not throw, as Spark keeps a filter's conditions in their order.
    spark.udf.register("scala_positive", (x: Long) => x)
    spark.sql("SELECT id - 3 AS x, nullif(id % 4, 3) AS k FROM range(0, 12, 1, 2)").createOrReplaceTempView("t")
  }

  /** The number of calls that run in batches, and of those that are left to run a row at a time. */
  private def countCalls(plan: LogicalPlan): (Int, Int) = {
    val counts = plan.collectWithSubqueries {
      case node: CallNode => (node.calls.size, 0)
      case node => (0, node.expressions.flatMap(_.collect { case call: Call => call }).size)
    }
    (counts.map(_._1).sum, counts.map(_._2).sum)
  }

  private def check(what: String, query: String, batched: Int, byRow: Int = 0): Unit = test(what) {
    def rows(result: DataFrame) = {
      val all = result.collect().toSeq.map(_.toString)
      if (query.contains("ORDER BY")) all else all.sorted
    }
    val (actual, expected) = (spark.sql(query), spark.sql(query.replace("js_", "scala_")))
    assert(countCalls(actual.queryExecution.optimizedPlan) == ((batched, byRow)))
    assert(actual.schema.map(_.dataType) == expected.schema.map(_.dataType))
    val wanted = rows(expected)
    assert(wanted.nonEmpty)
    assertSameRows(rows(actual), wanted)
  }

  check("calls on columns and on expressions", "SELECT x, js_twice(k), js_plus(x + 1, k) FROM t", batched = 2)

  check("a call within a call", "SELECT js_plus(js_twice(x), js_twice(js_twice(k))) FROM t", batched = 4)

  check("equal calls are made once", "SELECT js_twice(x + k), js_twice(k + x) + 1 FROM t", batched = 1)

  check("a call on local rows", "SELECT js_twice(x) FROM VALUES (1L), (2L) AS v(x)", batched = 1)

  check("a filter's other conditions come first", "SELECT k FROM t WHERE js_positive(x) < 5 AND x > 0", batched = 1)

  check("a sort's key", "SELECT x FROM t ORDER BY js_twice(-x)", batched = 1)

  check("a generator's argument", "SELECT x, explode(array(js_twice(x), k)) FROM t", batched = 1)

  check("a window's argument", "SELECT x, sum(js_twice(x)) OVER (PARTITION BY k) FROM t", batched = 1)

  check(
    "an aggregate's key, argument and result",
    "SELECT js_twice(k), sum(js_twice(x)), js_plus(max(x), count(*)) FROM t GROUP BY js_twice(k)",
    batched = 3)

  check(
    "an inner join's condition, on one side and across both",
    "SELECT * FROM t a JOIN t b ON js_twice(a.k) = b.k AND js_plus(a.x, b.x) > 4",
    batched = 2)

  check(
    "a call across the sides of an outer join runs a row at a time",
    "SELECT * FROM t a LEFT JOIN t b ON a.k = b.k AND js_plus(a.x, b.x) > 4",
    batched = 0,
    byRow = 1)

  check(
    "a call in a lambda runs a row at a time",
    "SELECT transform(array(x, k), item -> js_twice(item)) FROM t",
    batched = 0,
    byRow = 1)

  // An extension's rule runs before Spark turns the subquery into a join.
  check(
    "a call in a correlated subquery runs a row at a time",
    "SELECT x FROM t a WHERE EXISTS (SELECT 1 FROM t b WHERE b.x = a.x + 1 AND js_twice(b.x) > 4)",
    batched = 0,
    byRow = 1)

  test("calls with random arguments are not taken for equal") {
    val draw = "js_twice(CAST(rand() * 1e15 AS BIGINT))"
    val rows = spark.sql(s"SELECT $draw, $draw FROM t").collect()
    assert(rows.count(row => row.getLong(0) != row.getLong(1)) == 12)
  }
}
