package sparkflint.catalyst

import org.apache.spark.sql.catalyst.expressions.Attribute
import org.apache.spark.sql.catalyst.plans.logical.{LogicalPlan, Project}
import org.apache.spark.sql.catalyst.rules.Rule

import sparkflint.common.Settings
import sparkflint.plan.{FlintNode, PlanFunction}

/**
 * Makes one node of a call in SQL and the calls whose whole results it takes, so that they share an exchange. It must
 * run before the rules that narrow a node.
 */
object FuseCalls extends Rule[LogicalPlan] {
  override def apply(plan: LogicalPlan): LogicalPlan =
    if (!Settings.takesShortcuts(conf)) plan
    else
      plan.transformUp { case node: FlintNode =>
        // From the last, since a fused call's tables move the later ones.
        node.children.indices.reverse.foldLeft(node) { (outer, input) =>
          innerCall(outer, input).flatMap(PlanFunction.fused(outer, input, _)).getOrElse(outer)
        }
      }

  /** The node whose columns the table has, each in its place. */
  private def innerCall(outer: FlintNode, input: Int): Option[FlintNode] = {
    val child = outer.children(input)
    nodeUnder(child).filter { inner =>
      val expected = outer.query.reads(input).columns.sorted.map(inner.output.lift(_).map(_.exprId))
      isWhole(outer) && isWhole(inner) && expected == child.output.map(column => Some(column.exprId))
    }
  }

  private def nodeUnder(plan: LogicalPlan): Option[FlintNode] = plan match {
    case project: Project if project.projectList.forall(_.isInstanceOf[Attribute]) => nodeUnder(project.child)
    case node: FlintNode => Some(node)
    case _ => None
  }

  private def isWhole(node: FlintNode): Boolean = {
    val query = node.query
    query.request.plan.isFromSql && query.wanted.size == node.output.size && query.request.span.isEmpty &&
    query.copied.isEmpty && query.firstRows.isEmpty
  }
}
