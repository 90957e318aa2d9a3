package sparkflint.plan

import scala.util.Try

import org.apache.spark.SparkContext
import org.apache.spark.sql.execution.SQLExecution
import org.apache.spark.sql.execution.command.ExplainCommand
import org.apache.spark.sql.execution.metric.SQLMetric

import sparkflint.common.Settings
import sparkflint.exchange.StagePlanner
import sparkflint.inputs.{ChildInput, InputPlan}

/** For `explain`: which way each input takes, and why not a faster one. */
private[plan] object InputPaths {
  private val Overlap = "its pages overlap in time, or are too large for a range"

  /** What the plan alone shows. */
  def planned(inputs: Seq[InputPlan]): Seq[String] =
    inputs.zipWithIndex.flatMap { case (input, index) => input.fallback.map(shuffled(index, _)) }

  /** Spark also describes each plan that it runs, for its UI. That is not worth reading the footers twice. */
  def areAskedFor(context: SparkContext): Boolean =
    Option(context.getLocalProperty(SQLExecution.EXECUTION_ID_KEY)).forall { id =>
      Option(SQLExecution.getQueryExecution(id.toLong)).exists(_.logical.isInstanceOf[ExplainCommand])
    }

  /** What the footers show too. Whatever is wrong with them is for the query to report. */
  def found(
      context: SparkContext,
      query: FlintQuery,
      inputs: Seq[InputPlan],
      settings: Settings,
      rowsRead: SQLMetric): Seq[String] = Try {
    val tables = inputs.zip(query.reads).map { case (input, read) =>
      ChildInput.asParquet(input, read, settings, rowsRead)
    }
    lazy val isSliced = StagePlanner.slicing(context, query.request, tables.map(_.toOption), settings)
    tables.zipWithIndex.flatMap {
      case (Left(reason), index) => Some(shuffled(index, reason))
      case (_, index) =>
        isSliced.get(index).map(if (_) s"input ${index + 1} needs no shuffle" else shuffled(index, Overlap))
    }
  }.getOrElse(planned(inputs))

  private def shuffled(index: Int, reason: String) = s"input ${index + 1} is shuffled ($reason)"
}
