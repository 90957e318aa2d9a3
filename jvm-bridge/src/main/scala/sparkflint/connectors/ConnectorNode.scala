package sparkflint.connectors

import org.apache.spark.sql.catalyst.analysis.MultiInstanceRelation
import org.apache.spark.sql.catalyst.expressions.{Attribute, AttributeSet}
import org.apache.spark.sql.catalyst.plans.logical.{LogicalPlan, Statistics}

import sparkflint.plan.OwnedNode
import sparkflint.protocol.Connection
import sparkflint.shim.SparkSession

/** A task for each part, or for each partition of the one child. `wanted` are the connector's columns that it gives. */
final case class ConnectorNode(
    connection: Connection,
    wanted: Seq[Int],
    output: Seq[Attribute],
    children: Seq[LogicalPlan])(@transient val owner: SparkSession)
    extends OwnedNode
    with MultiInstanceRelation {

  override def nodeName: String = "SparkflintConnector"
  override def argString(maxFields: Int): String = s"$connection, ${output.mkString("[", ", ", "]")}"
  override def producedAttributes: AttributeSet = outputSet
  @transient override lazy val references: AttributeSet = inputSet
  override def stats: Statistics = Statistics(BigInt(conf.defaultSizeInBytes))
  override def newInstance(): ConnectorNode = copy(output = output.map(_.newInstance()))(owner)

  def narrowedTo(used: AttributeSet): ConnectorNode = {
    val kept = output.indices.filter(index => used.contains(output(index)))
    if (kept.isEmpty) copy(wanted = wanted.take(1), output = output.take(1))(owner)
    else copy(wanted = kept.map(wanted), output = kept.map(output))(owner)
  }

  override protected def withNewChildrenInternal(newChildren: IndexedSeq[LogicalPlan]): ConnectorNode =
    copy(children = newChildren)(owner)
}
