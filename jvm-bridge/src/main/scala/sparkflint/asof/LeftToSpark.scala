package sparkflint.asof

import org.apache.spark.rdd.RDD
import org.apache.spark.sql.catalyst.InternalRow
import org.apache.spark.sql.catalyst.expressions.{Attribute, SortOrder}
import org.apache.spark.sql.catalyst.plans.logical.{Filter, LogicalPlan, UnaryNode}
import org.apache.spark.sql.catalyst.plans.physical.Partitioning
import org.apache.spark.sql.catalyst.rules.Rule
import org.apache.spark.sql.execution.{SparkPlan, UnaryExecNode}

import sparkflint.plan.OwnedNode
import sparkflint.shim.SparkSession

/** Passes on the rows of an as-of join that Spark runs itself. It is there so that `explain` can say why. */
final case class LeftToSpark(reason: String, child: LogicalPlan)(@transient val owner: SparkSession)
    extends OwnedNode
    with UnaryNode {

  override def nodeName: String = "AsOfJoinLeftToSpark"
  override def output: Seq[Attribute] = child.output

  // So a cached join is found with the note and without it.
  override protected def doCanonicalize(): LogicalPlan = child.canonicalized

  override protected def withNewChildInternal(newChild: LogicalPlan): LeftToSpark = copy(child = newChild)(owner)
}

/** Spark moves no filter past a node that it does not know. */
object PushFiltersPastNotes extends Rule[LogicalPlan] {
  override def apply(plan: LogicalPlan): LogicalPlan = plan.transformDown { case Filter(condition, note: LeftToSpark) =>
    note.withNewChildren(Seq(Filter(condition, note.child)))
  }
}

final case class LeftToSparkExec(reason: String, child: SparkPlan) extends UnaryExecNode {
  override def nodeName: String = "AsOfJoinLeftToSpark"
  override def output: Seq[Attribute] = child.output
  override def outputOrdering: Seq[SortOrder] = child.outputOrdering
  override def outputPartitioning: Partitioning = child.outputPartitioning

  override protected def doExecute(): RDD[InternalRow] = child.execute()

  override protected def withNewChildInternal(newChild: SparkPlan): LeftToSparkExec = copy(child = newChild)
}
