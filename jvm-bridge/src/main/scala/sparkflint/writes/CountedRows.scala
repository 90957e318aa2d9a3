package sparkflint.writes

import scala.collection.concurrent.TrieMap

import org.apache.spark.rdd.RDD
import org.apache.spark.sql.catalyst.InternalRow
import org.apache.spark.sql.catalyst.expressions.{Attribute, SortOrder}
import org.apache.spark.sql.catalyst.plans.logical.{LogicalPlan, UnaryNode}
import org.apache.spark.sql.catalyst.plans.physical.Partitioning
import org.apache.spark.sql.execution.{SparkPlan, UnaryExecNode}
import org.apache.spark.util.LongAccumulator

import sparkflint.common.{FlintError, JobLabel}
import sparkflint.plan.PlanFunction
import sparkflint.shim.{Registries, SparkSession}

/**
 * The rows of a write, counted as they pass. Spark tells its own count only to listeners, late, and not at all when
 * their queue is full.
 */
final case class CountedRows(counter: String, child: LogicalPlan) extends UnaryNode {
  override def output: Seq[Attribute] = child.output
  override def outputOrdering: Seq[SortOrder] = child.outputOrdering

  override protected def withNewChildInternal(newChild: LogicalPlan): CountedRows = copy(child = newChild)
}

object CountedRows {
  private val Name = "flint_counted"
  private val counters = TrieMap.empty[String, LongAccumulator]

  def registration: Registries.Entry[LogicalPlan] =
    Registries.entry(Name, classOf[CountedRows], "_FUNC_(counter, TABLE(a)) - For the sparkflint client.") {
      PlanFunction.split(Name, _) match {
        case (counter, Seq(table)) if counter.isTextual =>
          // A write's entry in the UI is made before it is planned.
          JobLabel.apply(SparkSession.active.sparkContext)
          CountedRows(counter.textValue, table)
        case _ =>
          throw FlintError("INVALID_ARGUMENT", s"$Name is for the sparkflint client. It takes a name and a table.")
      }
    }

  private[writes] def accumulator(counter: String, session: SparkSession): LongAccumulator =
    counters.getOrElseUpdate(counter, session.sparkContext.longAccumulator)

  /** Gives a count, and forgets it. */
  def take(counter: String): Long = counters.remove(counter).fold(0L)(_.sum)
}

/** It runs in the write's last stage, where Spark adds up only one attempt at each task. */
final case class CountedRowsExec(counter: String, child: SparkPlan) extends UnaryExecNode {
  override def output: Seq[Attribute] = child.output
  override def outputOrdering: Seq[SortOrder] = child.outputOrdering
  override def outputPartitioning: Partitioning = child.outputPartitioning

  override protected def doExecute(): RDD[InternalRow] = {
    val count = CountedRows.accumulator(counter, session)
    child.execute().map { row =>
      count.add(1L)
      row
    }
  }

  override protected def withNewChildInternal(newChild: SparkPlan): CountedRowsExec = copy(child = newChild)
}
