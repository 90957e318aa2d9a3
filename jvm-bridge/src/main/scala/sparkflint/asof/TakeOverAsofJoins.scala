package sparkflint.asof

import org.apache.spark.sql.catalyst.expressions.OuterReference
import org.apache.spark.sql.catalyst.plans.logical.{AsOfJoin, LogicalPlan}
import org.apache.spark.sql.catalyst.rules.Rule
import org.apache.spark.sql.catalyst.trees.TreePattern.AS_OF_JOIN

import sparkflint.common.{FlintError, Settings}
import sparkflint.inputs.Expressions.isCheap
import sparkflint.shim.{Shim, SparkSession}

/**
 * Puts our join in place of Spark's `AsOfJoin`, wherever both give the same rows. The optimizer's first step turns the
 * node of `merge_asof` into a subquery, so to see that one the rule must run earlier.
 *
 * The node has 7 fields in Spark 4.0 and 14 in 4.3. This package reads the first 7, and never builds, copies or
 * destructures one.
 */
final class TakeOverAsofJoins(session: SparkSession) extends Rule[LogicalPlan] {
  override def apply(plan: LogicalPlan): LogicalPlan =
    if (!plan.containsPattern(AS_OF_JOIN) || !Settings.takesOverAsofJoins(session.sessionState.conf)) plan
    else Shim.withActive(session)(takenOver(plan))

  private def takenOver(plan: LogicalPlan): LogicalPlan = {
    // The rule may see its own result again.
    val told = plan.collectWithSubqueries { case note: LeftToSpark => note.reason }
    plan.transformUpWithSubqueries { case join: AsOfJoin =>
      replacement(join) match {
        case Right(ours) => ours
        case Left(reason) => if (told.contains(reason)) join else LeftToSpark(reason, join)(session)
      }
    }
  }

  private def replacement(join: AsOfJoin): Either[String, LogicalPlan] = for {
    _ <- obstacle(join).toLeft(())
    rule <- TimeMatch.of(join)
    keys <- Keys.of(join)
    ours <- unlessRefused(new Replacement(join, rule, keys).plan)
  } yield ours

  private def obstacle(join: AsOfJoin): Option[String] =
    if (join.isStreaming) Some("it reads a stream")
    else if (join.exists(dependsOnOuterRows)) Some("it depends on the rows of an outer or recursive query")
    else if (!join.expressions.forall(isCheap)) Some("a condition is random, or has a subquery or a user's function")
    else None

  /** Spark 4.0 has no class for a recursive query's reference to itself. */
  private def dependsOnOuterRows(plan: LogicalPlan): Boolean =
    plan.nodeName == "UnionLoopRef" || plan.expressions.exists(_.exists(_.isInstanceOf[OuterReference]))

  /** The bridge refuses some types of column, and a driver with no Node. Spark can still run such a join. */
  private def unlessRefused(plan: => LogicalPlan): Either[String, LogicalPlan] =
    try Right(plan)
    catch { case FlintError(failure) => Left(failure.toString) }
}
