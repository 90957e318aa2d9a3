package sparkflint.catalyst

import org.apache.spark.sql.catalyst.expressions.{Expression, IntegerLiteral, OuterReference}
import org.apache.spark.sql.catalyst.plans.logical.{Filter, Limit, LogicalPlan, Project, Sort}
import org.apache.spark.sql.catalyst.rules.Rule

import sparkflint.common.Settings
import sparkflint.inputs.Expressions.{conjuncts, isCheap}
import sparkflint.plan.{FirstRows, FirstRowsHint, FlintNode}

/** Tells a node that only its first rows are used. The limit stays, and so does all between the two. */
object PushLimits extends Rule[LogicalPlan] {
  override def apply(plan: LogicalPlan): LogicalPlan = plan.transformDown {
    case FirstRowsHint(count, child) => pushed(count, child)
    case Limit(limit @ IntegerLiteral(count), child) if child.exists(_.isInstanceOf[FlintNode]) =>
      Limit(limit, pushed(count, child))
  }

  private def pushed(count: Int, plan: LogicalPlan): LogicalPlan =
    if (Settings.takesShortcuts(conf) && count > 0 && count <= FirstRows.MostRows) limited(count, plan) else plan

  private def limited(count: Int, plan: LogicalPlan): LogicalPlan = plan match {
    case project: Project if project.projectList.forall(_.deterministic) => project.mapChildren(limited(count, _))
    case sort: Sort if TimeOrder.isRedundant(sort) => sort.mapChildren(limited(count, _))
    case Filter(condition, node: FlintNode) if canRunEarly(condition) =>
      // As in Spark's own filter, a test for null guards the conditions that may fail.
      val (safe, others) = conjuncts(condition).partition(Conditions.cannotFail)
      Filter(condition, withFirstRows(node, FirstRows(count, (safe ++ others).map(Conditions.bound(_, node.output)))))
    case node: FlintNode => withFirstRows(node, FirstRows(count, Nil))
    case other => other
  }

  private def canRunEarly(condition: Expression): Boolean =
    isCheap(condition) && !condition.exists(_.isInstanceOf[OuterReference])

  private def withFirstRows(node: FlintNode, firstRows: FirstRows): FlintNode =
    if (node.query.firstRows.exists(_.count <= firstRows.count)) node
    else node.copy(query = node.query.copy(firstRows = Some(firstRows)))(node.owner)
}
