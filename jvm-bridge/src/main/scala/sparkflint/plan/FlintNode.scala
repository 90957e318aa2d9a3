package sparkflint.plan

import org.apache.spark.sql.catalyst.analysis.MultiInstanceRelation
import org.apache.spark.sql.catalyst.expressions.{Attribute, AttributeSet}
import org.apache.spark.sql.catalyst.plans.logical.{LogicalPlan, Statistics}
import org.apache.spark.sql.classic.SparkSession

import sparkflint.files.TimeOptions

/**
 * What a worker wants of one table.
 *
 * @param columns in its order; the first is the time
 * @param times the least and the greatest value of that column that it keeps, where the planner is to apply them
 */
final case class TableRead(columns: Seq[Int], times: Option[(Long, Long)], options: TimeOptions) {
  /**
   * The columns as positions in the child. A child keeps its table's order of columns, because reordering them would
   * put a row-by-row projection above the scan.
   */
  def order: Seq[Int] = columns.map(columns.sorted.indexOf(_))
}

/** What a worker has checked and will run. `wanted` are the columns of the output that are used. */
final case class FlintQuery(json: String, summary: String, reads: Seq[TableRead], wanted: Seq[Int])

/** Any number of fused operators over their tables. */
final case class FlintNode(query: FlintQuery, output: Seq[Attribute], children: Seq[LogicalPlan])(
    @transient val owner: SparkSession)
    extends OwnedNode
    with MultiInstanceRelation {

  override def nodeName: String = "Sparkflint"
  override def argString(maxFields: Int): String = s"[${query.summary}], ${output.mkString("[", ", ", "]")}"
  override def producedAttributes: AttributeSet = outputSet

  // Columns are used by position, so the optimizer may prune none of them.
  override def references: AttributeSet = inputSet

  // Spark would take a node without children for tiny, and broadcast a clock of any size.
  override def stats: Statistics = if (children.isEmpty) Statistics(BigInt(conf.defaultSizeInBytes)) else super.stats

  override def newInstance(): FlintNode = copy(output = output.map(_.newInstance()))(owner)

  override protected def withNewChildrenInternal(newChildren: IndexedSeq[LogicalPlan]): FlintNode =
    copy(children = newChildren)(owner)
}
