package sparkflint.catalyst

import org.apache.spark.sql.catalyst.expressions.{Ascending, Attribute}
import org.apache.spark.sql.catalyst.plans.logical.{Filter, LogicalPlan, Project, Sort}

import sparkflint.plan.{FlintNode, Lineage}

/** Finds the sorts that would change nothing. */
private[catalyst] object TimeOrder {

  /** Whether it sorts by the time of a node whose rows are in that order, within each partition and across them. */
  def isRedundant(sort: Sort): Boolean = sort.order match {
    case Seq(key) if key.direction == Ascending =>
      Some(key.child).collect { case column: Attribute => column }.exists(ascends(_, sort.child))
    case _ => false
  }

  private def ascends(column: Attribute, plan: LogicalPlan): Boolean = plan match {
    case node: FlintNode => node.query.description.isSorted && column.exprId == node.output.head.exprId
    case project: Project => Lineage.below(project, column).exists(ascends(_, project.child))
    case filter: Filter => ascends(column, filter.child)
    case _ => false
  }
}
