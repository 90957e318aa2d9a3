package sparkflint.plan

import org.apache.spark.sql.catalyst.analysis.MultiInstanceRelation
import org.apache.spark.sql.catalyst.expressions.{Attribute, AttributeSet}
import org.apache.spark.sql.catalyst.plans.logical.{LogicalPlan, Statistics}

/**
 * What a worker has checked and will run.
 *
 * @param reads for each table, the columns that the worker wants, in its order; the first is the time
 * @param wanted the columns of the output that are used
 */
final case class FlintQuery(json: String, summary: String, reads: Seq[Seq[Int]], wanted: Seq[Int]) {

  /**
   * `reads` as positions in each child. A child keeps its table's order of columns, because reordering them would put a
   * row-by-row projection above the scan.
   */
  def orders: Seq[Seq[Int]] = reads.map(read => read.map(read.sorted.indexOf(_)))
}

/** Any number of fused operators over their tables. */
final case class FlintNode(query: FlintQuery, output: Seq[Attribute], children: Seq[LogicalPlan])
    extends LogicalPlan
    with MultiInstanceRelation {

  override def nodeName: String = "Sparkflint"
  override def argString(maxFields: Int): String = s"[${query.summary}], ${output.mkString("[", ", ", "]")}"
  override def producedAttributes: AttributeSet = outputSet

  // Columns are used by position, so the optimizer may prune none of them.
  override def references: AttributeSet = inputSet

  // Spark would take a node without children for tiny, and broadcast a clock of any size.
  override def stats: Statistics = if (children.isEmpty) Statistics(BigInt(conf.defaultSizeInBytes)) else super.stats

  override def newInstance(): FlintNode = copy(output = output.map(_.newInstance()))

  override protected def withNewChildrenInternal(newChildren: IndexedSeq[LogicalPlan]): FlintNode =
    copy(children = newChildren)
}
