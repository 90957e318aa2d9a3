package sparkflint.plan

import org.apache.spark.rdd.RDD
import org.apache.spark.sql.catalyst.InternalRow
import org.apache.spark.sql.catalyst.expressions.Attribute
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan
import org.apache.spark.sql.execution.{LeafExecNode, SparkStrategy}
import org.apache.spark.sql.execution.adaptive.LogicalQueryStage

import sparkflint.shim.{Shim, SparkSession}

/** The strategy that plans every `OwnedNode`. */
abstract class OwnedNodeStrategy extends SparkStrategy

/**
 * A node that only our strategy can plan, and the session that made it.
 *
 * A server has one cache for all its sessions. Whoever writes to a table plans again each cached query that reads it,
 * in a session that may have nothing of ours.
 */
abstract class OwnedNode extends LogicalPlan {
  def owner: SparkSession

  override protected def otherCopyArgs: Seq[AnyRef] = Seq(owner)

  /** Spark clones a plan before it optimizes it. Another session gets a node that Spark's own strategies plan. */
  override def clone(): LogicalPlan =
    if (SparkSession.getActiveSession.forall(hasOurStrategy)) super.clone()
    else LogicalQueryStage(this, InOwnerExec(output, this))

  private def hasOurStrategy(session: SparkSession): Boolean =
    session.sessionState.planner.strategies.exists(_.isInstanceOf[OwnedNodeStrategy])
}

/** Plans and runs a node in its own session, once its rows are asked for. */
final case class InOwnerExec(output: Seq[Attribute], @transient node: OwnedNode) extends LeafExecNode {
  override def nodeName: String = "SparkflintCached"
  override def argString(maxFields: Int): String = output.mkString("[", ", ", "]")

  override protected def doExecute(): RDD[InternalRow] =
    Shim.withActive(node.owner)(node.owner.sessionState.executePlan(node).toRdd)
}
