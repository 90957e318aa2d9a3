package sparkflint.catalyst

import org.apache.spark.sql.catalyst.expressions.AttributeSet
import org.apache.spark.sql.catalyst.plans.logical.{Filter, LogicalPlan, Project}
import org.apache.spark.sql.catalyst.rules.Rule

import sparkflint.connectors.ConnectorNode
import sparkflint.plan.{FlintNode, PlanFunction}

/** Tells a node which of its columns are used, so that it reads only what those take. The others come out as nulls. */
object PruneColumns extends Rule[LogicalPlan] {
  override def apply(plan: LogicalPlan): LogicalPlan = plan.transformDown { case project: Project =>
    project.withNewChildren(Seq(pruned(project.child, project.references)))
  }

  private def pruned(plan: LogicalPlan, used: AttributeSet): LogicalPlan = plan match {
    case filter: Filter => filter.withNewChildren(Seq(pruned(filter.child, used ++ filter.references)))
    case node: FlintNode =>
      val wanted = node.query.wanted.filter(index => used.contains(node.output(index)))
      if (wanted == node.query.wanted) node else PlanFunction.narrowed(node, wanted, node.query.request.span)
    case node: ConnectorNode => node.narrowedTo(used)
    case other => other
  }
}
