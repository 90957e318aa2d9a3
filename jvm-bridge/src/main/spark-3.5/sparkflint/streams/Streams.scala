package sparkflint.streams

import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan
import org.apache.spark.sql.execution.SparkPlan

import sparkflint.common.FlintError
import sparkflint.protocol.Query

/** Streams keep their state in `transformWithState`, which Spark 3.5 lacks. */
object Streams {
  def plan(query: Query, tables: Seq[LogicalPlan], isWallClock: Boolean): LogicalPlan = throw FlintError(
    "VERSION_MISMATCH",
    "A series of a stream needs Spark 4, and this is Spark 3.5. Read the data as a batch, or use foreachBatch.")

  def planned(node: LogicalPlan): Seq[SparkPlan] = Nil
}
