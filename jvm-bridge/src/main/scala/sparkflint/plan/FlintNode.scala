package sparkflint.plan

import org.apache.spark.sql.catalyst.analysis.MultiInstanceRelation
import org.apache.spark.sql.catalyst.expressions.{Attribute, AttributeSet}
import org.apache.spark.sql.catalyst.plans.logical.{LogicalPlan, Statistics}

import sparkflint.shim.SparkSession

/** Any number of fused operators over their tables. */
final case class FlintNode(query: FlintQuery, output: Seq[Attribute], children: Seq[LogicalPlan])(
    @transient val owner: SparkSession)
    extends OwnedNode
    with MultiInstanceRelation {

  override def nodeName: String = "Sparkflint"
  override def argString(maxFields: Int): String = query.explained(output).mkString(", ")
  override def producedAttributes: AttributeSet = outputSet

  // Columns are used by position, so the optimizer may prune none of them.
  @transient override lazy val references: AttributeSet = inputSet

  // Spark would take a node without children for tiny, and broadcast a clock of any size.
  override def stats: Statistics = if (children.isEmpty) Statistics(BigInt(conf.defaultSizeInBytes)) else super.stats

  override def newInstance(): FlintNode = copy(output = output.map(_.newInstance()))(owner)

  override protected def withNewChildrenInternal(newChildren: IndexedSeq[LogicalPlan]): FlintNode =
    copy(children = newChildren)(owner)
}
