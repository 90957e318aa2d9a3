package sparkflint.plan

import org.apache.spark.sql.catalyst.expressions.{Alias, Attribute}
import org.apache.spark.sql.catalyst.plans.logical.{LogicalPlan, Project, Union}

/** Where a plan's column comes from. */
object Lineage {

  /** The column of the projection's child that it passes on as `column`, under any name. */
  def below(project: Project, column: Attribute): Option[Attribute] =
    project.projectList.find(_.exprId == column.exprId).collect {
      case same: Attribute => same
      case Alias(renamed: Attribute, _) => renamed
    }

  /**
   * Whether a condition on the column can be left to Spark's pushdown. That puts a computed column's expression into the
   * condition, and may take it below a join or a filter, to rows on which it fails.
   */
  def isStored(column: Attribute, plan: LogicalPlan): Boolean = plan match {
    case project: Project => below(project, column).exists(isStored(_, project.child))
    case union: Union =>
      val position = union.output.indexWhere(_.exprId == column.exprId)
      union.children.forall(arm => isStored(arm.output(position), arm))
    case _ if plan.children.isEmpty || plan.isInstanceOf[OwnedNode] => true
    case _ => plan.children.find(_.outputSet.contains(column)).exists(isStored(column, _))
  }
}
