package sparkflint.functions

import org.apache.spark.sql.catalyst.expressions.{Attribute, AttributeSet}
import org.apache.spark.sql.catalyst.plans.logical.{LogicalPlan, UnaryNode}

/** Appends a column for each call, whose arguments are columns of the child. */
final case class CallNode(calls: Seq[Call], results: Seq[Attribute], child: LogicalPlan) extends UnaryNode {
  override def nodeName: String = "SparkflintFunctions"
  override def output: Seq[Attribute] = child.output ++ results
  override def producedAttributes: AttributeSet = AttributeSet(results)
  override protected def withNewChildInternal(newChild: LogicalPlan): CallNode = copy(child = newChild)
}
