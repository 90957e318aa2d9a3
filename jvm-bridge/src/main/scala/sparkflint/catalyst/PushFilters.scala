package sparkflint.catalyst

import org.apache.spark.sql.catalyst.expressions.{And, Attribute, Expression, ExprId, IsNotNull}
import org.apache.spark.sql.catalyst.optimizer.PushDownPredicates
import org.apache.spark.sql.catalyst.plans.logical.{Filter, LogicalPlan}
import org.apache.spark.sql.catalyst.rules.Rule

import sparkflint.common.Settings
import sparkflint.inputs.Expressions.conjuncts
import sparkflint.plan.{FlintNode, Lineage, PlanFunction}
import sparkflint.protocol.Span

/**
 * Lets a node skip what a filter above it will drop. The filter's times become the node's span, and its other conditions
 * are copied onto the tables that the worker allows. The filter stays, since rows that fail it may still come out.
 */
object PushFilters extends Rule[LogicalPlan] {
  override def apply(plan: LogicalPlan): LogicalPlan =
    if (!Settings.takesShortcuts(conf)) plan
    else
      plan.transformDown {
        case Filter(condition, node: FlintNode) if condition.deterministic =>
          withCopies(condition, withSpan(condition, node))
      }

  private def withSpan(condition: Expression, node: FlintNode): FlintNode = {
    val before = node.query.request.span.getOrElse(Span.All)
    val span = before.intersect(Conditions.span(condition, node.output.head))
    if (span == before) node else PlanFunction.narrowed(node, node.query.wanted, Some(span))
  }

  private def withCopies(condition: Expression, node: FlintNode): Filter = {
    // A table has rows that never reach the filter. And Spark infers IS NOT NULL of every key, which drops few rows.
    val (safe, others) =
      conjuncts(condition).partition(part => Conditions.cannotFail(part) && !part.isInstanceOf[IsNotNull])
    val (children, copied) = node.children.zipWithIndex.map { case (child, input) =>
      lazy val columns = filterableColumns(node, input)
      val earlier = node.query.copied.collect { case (`input`, part) => part }
      val fresh = safe.filter { part =>
        part.references.nonEmpty && part.references.forall(column => columns.contains(column.exprId)) &&
        !earlier.contains(Conditions.bound(part, node.output))
      }
      val copies = fresh.map(_.transform { case column: Attribute => columns(column.exprId) })
      // In a session that Bootstrap has set up, Spark's own pushdown is over by now.
      val filtered = copies.reduceOption(And).fold(child)(all => PushDownPredicates(Filter(all, child)))
      (filtered, fresh.map(part => input -> Conditions.bound(part, node.output)))
    }.unzip
    if (copied.forall(_.isEmpty)) Filter(condition, node)
    else {
      val query = node.query.copy(copied = node.query.copied ++ copied.flatten)
      // A row that fails a copied condition may now have wrong values, so it must go before anything can fail on it.
      Filter((safe ++ others).reduce(And), node.copy(query = query, children = children)(node.owner))
    }
  }

  /** For columns of the node's output, the child's column that a condition may be applied to. */
  private def filterableColumns(node: FlintNode, input: Int): Map[ExprId, Attribute] = {
    val child = node.children(input)
    val read = node.query.reads(input).columns.sorted.zip(child.output).toMap
    val pairs = for {
      (ofResult, ofTable) <- node.query.description.filters(input) if child.deterministic
      column <- read.get(ofTable)
      if column.dataType == node.output(ofResult).dataType && Lineage.isStored(column, child)
    } yield node.output(ofResult).exprId -> column
    pairs.toMap
  }
}
