package sparkflint.streams

import java.util.concurrent.atomic.AtomicInteger

import org.apache.spark.sql.Encoders
import org.apache.spark.sql.catalyst.expressions.CurrentTimestamp
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan
import org.apache.spark.sql.catalyst.types.DataTypeUtils
import org.apache.spark.sql.classic.flint.Frames
import org.apache.spark.sql.execution.{PlanLater, SparkPlan}
import org.apache.spark.sql.internal.SQLConf
import org.apache.spark.sql.streaming.{OutputMode, TimeMode}
import org.apache.spark.sql.types.{TimestampNTZType, TimestampType}

import sparkflint.arrow.ArrowFields
import sparkflint.common.Settings
import sparkflint.orc.ZonelessOrcFormat
import sparkflint.protocol.{DescribeStream, Query, StreamQuery}
import sparkflint.shim.SparkSession
import sparkflint.worker.WorkerTask

/**
 * Operators over streams. A call becomes one step: `Route` sends the rows to their buckets, Spark's
 * `transformWithState` holds each bucket's state for a `StepProcessor`, and `StepRows` decodes the result.
 *
 * All of that is built in analysis. So Spark sees a stateful query, and its optimizer has no say in what is stored.
 */
object Streams {
  private val steps = new AtomicInteger

  /** A worker checks the query, so what cannot run on a stream is refused before the start. */
  def plan(query: Query, tables: Seq[LogicalPlan], isWallClock: Boolean): LogicalPlan = {
    val settings = Settings.of(SQLConf.get)
    val lineages = tables.map(StepLineage.of)
    val stream = StreamQuery(query, tables.zip(lineages).map { case (table, lineage) => lineage.describe(table) })
    val description = WorkerTask.ask(DescribeStream(stream), settings)
    for ((table, columns) <- tables.zip(description.reads)) ArrowFields.schemaOf(columns.map(table.output(_).dataType))

    val step = new Step(s"sparkflint-${steps.incrementAndGet()}", stream, description, lineages)
    val output = DataTypeUtils.toAttributes(description.schema.toStruct)
    // Both types are microseconds in a long. A long of nanoseconds has no zone to lose.
    val hasNoZone = isWallClock && output.head.dataType == TimestampType
    val time = if (hasNoZone) output.head.withDataType(TimestampNTZType) else output.head
    StepRows(step, time +: output.tail, stateful(step, tables, settings))
  }

  /** The tables go in after Spark has analyzed the rest, since they may refer to a WITH clause of the outer query. */
  private def stateful(step: Step, tables: Seq[LogicalPlan], settings: Settings): LogicalPlan =
    Frames
      .of(SparkSession.active, Route(step, CurrentTimestamp(), DataTypeUtils.toAttributes(Route.Columns), Nil))
      .groupBy(Route.Columns.head.name)
      .as(Encoders.scalaInt, Encoders.row(Route.Columns))
      .transformWithState(new StepProcessor(step.stream, settings), TimeMode.None(), OutputMode.Append())(
        Encoders.row(StepColumns.All))
      .observe(step.name, StepColumns.Metrics.head, StepColumns.Metrics.tail: _*)
      .queryExecution
      .analyzed
      .transformUp { case route: Route => route.copy(children = tables) }

  def planned(node: LogicalPlan): Seq[SparkPlan] = node match {
    case Route(step, batchTime, output, tables) =>
      step.checkHiddenSteps(tables)
      val inputs = tables.map(table => PlanLater(if (table.isStreaming) table else ZonelessOrcFormat.within(table)))
      Seq(RouteExec(step, batchTime, output, inputs))
    case StepRows(step, output, child) => Seq(StepRowsExec(step, output, PlanLater(child)))
    case _ => Nil
  }
}
