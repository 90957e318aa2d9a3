package sparkflint.inputs

import org.apache.spark.SparkEnv
import org.apache.spark.storage.RDDBlockId

import sparkflint.shim.DeterministicLevel
import sparkflint.testing.SparkSuite

/** The session has no cleaner, so whatever its owner does not free stays stored. */
class QueryStorageSuite extends SparkSuite {
  private def context = spark.sparkContext

  private def storeIn(storage: QueryStorage, level: DeterministicLevel.Value): StoredInput = {
    val input = storage.store(context.parallelize(Seq(Array[Byte](1), Array[Byte](2)), 2), level)
    assert(input.surveyed.count() == 2)
    input
  }

  private def isOnDisk(input: StoredInput): Boolean =
    SparkEnv.get.blockManager.getStatus(RDDBlockId(input.surveyed.id, 0)).isDefined

  /** Random rows must be stored, or the survey and the route stage would see different ones. */
  private val RandomTable =
    "TABLE(SELECT timestamp_seconds(CAST(rand() * 1000 AS INT)) AS time, id AS x FROM range(0, 100, 1, 2))"

  private def runningSum(table: String) = spark.sql(s"SELECT x_sum FROM flint_add_summary_columns($table, 'sum(x)')")

  /** The ids of the RDDs that are stored now, and were not when this was called. */
  private def watchStored(): () => collection.Set[Int] = {
    val before = context.getPersistentRDDs.keySet
    () => context.getPersistentRDDs.keySet.diff(before)
  }

  test("close frees all that it stored and nothing of another's, and may be called twice") {
    val (storage, other) = (new QueryStorage, new QueryStorage)
    val inputs = Seq(DeterministicLevel.DETERMINATE, DeterministicLevel.INDETERMINATE).map(storeIn(storage, _))
    val others = storeIn(other, DeterministicLevel.DETERMINATE)
    assert(inputs.forall(isOnDisk))
    storage.close()
    storage.close()
    eventually(assert(!inputs.exists(isOnDisk)))
    assert(isOnDisk(others))
    other.close()
  }

  test("a stored input is computed once") {
    val (storage, computed) = (new QueryStorage, context.longAccumulator)
    val batches = context.parallelize(1 to 3, 2).map { number =>
      computed.add(1)
      Array(number.toByte)
    }
    val input = storage.store(batches, DeterministicLevel.DETERMINATE)
    for (rdd <- Seq(input.surveyed, input.routed)) assert(rdd.collect().flatten.toSeq == Seq(1, 2, 3))
    assert(computed.sum == 3)
    storage.close()
  }

  test("owners nest, and one is left even when its body fails") {
    val (outer, inner) = (new QueryStorage, new QueryStorage)
    QueryStorage.owning(context, outer) {
      assert(QueryStorage.owning(context, inner)(QueryStorage.current(context)) eq inner)
      intercept[ArithmeticException](QueryStorage.owning[Unit](context, inner)(throw new ArithmeticException))
      assert(QueryStorage.current(context) eq outer)
    }
    assert(QueryStorage.current(context) ne outer)
  }

  test("what a query stores for an owner outlasts the query, until the owner closes") {
    val (storage, stored) = (new QueryStorage, watchStored())
    assert(QueryStorage.owning(context, storage)(runningSum(RandomTable).collect()).length == 100)
    val owned = stored()
    assert(owned.size == 1)
    // Listeners hear of queries in order, so once the next one's input is freed, the first has ended for them too.
    runningSum(RandomTable).collect()
    eventually(assert(stored() == owned))
    storage.close()
    assert(stored().isEmpty)
  }

  test("a query frees all its inputs when it ends") {
    val stored = watchStored()
    val joined = spark.sql(s"SELECT * FROM flint_asof_join($RandomTable, $RandomTable, right_alias => 'r')")
    assert(joined.collect().length == 100)
    eventually(assert(stored().isEmpty))
  }

  test("rows that are fetched after their query has ended still find its input") {
    val sums = runningSum(RandomTable).toLocalIterator()
    assert(Iterator.fill(100)(sums.next().getAs[Number](0).longValue).max == 4950)
  }

  test("a query that fails frees an input that can be read again") {
    val stored = watchStored()
    val failing = "TABLE(SELECT timestamp_seconds(id) AS time, js_positive(id - 1) AS x FROM range(0, 100, 1, 2))"
    val failures = Iterator.iterate[Throwable](intercept[Exception](runningSum(failing).collect()))(_.getCause)
    assert(failures.takeWhile(_ != null).exists(_.getMessage.contains("is not positive")))
    eventually(assert(stored().isEmpty))
  }
}
