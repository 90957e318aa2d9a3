package sparkflint.streams

import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan
import org.apache.spark.sql.internal.SQLConf

import sparkflint.common.Settings
import sparkflint.protocol.{DescribeStream, StreamDescription, StreamQuery}
import sparkflint.worker.WorkerTask

/**
 * One call over streams, which a worker has checked.
 *
 * @param name that of its observed metrics
 */
final class Step(
    val name: String,
    val stream: StreamQuery,
    val description: StreamDescription,
    lineages: Seq[StepLineage])
    extends Serializable {

  /** For each table, the name of the step whose result it is. */
  val earlierSteps: Seq[Option[String]] = lineages.map(_.stepName)

  private var isChecked = !lineages.contains(StepLineage.Hidden)

  /**
   * In analysis a WITH clause hides where a table comes from, so it counts as a stream from outside. Once Spark has
   * inlined the clause, a worker can tell whether this step relies on an order that an earlier one has lost.
   */
  def checkHiddenSteps(tables: Seq[LogicalPlan]): Unit = if (!isChecked) {
    val traced = stream.copy(tables = tables.map(table => StepLineage.of(table).describe(table)))
    WorkerTask.ask(DescribeStream(traced), Settings.of(SQLConf.get))
    isChecked = true
  }

  override def toString: String = s"[${description.summary}], buckets: ${description.buckets}"
}
