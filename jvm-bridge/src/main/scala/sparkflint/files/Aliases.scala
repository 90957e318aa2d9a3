package sparkflint.files

import org.apache.spark.sql.catalyst.expressions.{Alias, Attribute, Cast, Expression, ExprId}

/** Traces a column back through the expressions of a plan that only rename it. */
private[files] final class Aliases(expressions: Seq[Expression]) {
  private val children = expressions.collect { case alias: Alias => alias.exprId -> alias.child }.toMap

  /** The column, and each one that it is a copy of. */
  def origins(column: Attribute): Seq[ExprId] = follow(column, Nil)

  private def follow(expression: Expression, seen: List[ExprId]): List[ExprId] = expression match {
    // An alias may keep the id of its own child.
    case column: Attribute if !seen.contains(column.exprId) =>
      children.get(column.exprId).fold(column.exprId :: seen)(follow(_, column.exprId :: seen))
    case cast: Cast if cast.dataType == cast.child.dataType => follow(cast.child, seen)
    case _ => seen
  }
}
