package sparkflint.functions

import scala.collection.mutable

import org.apache.spark.sql.catalyst.expressions.{Alias, And, Attribute, AttributeReference, Expression}
import org.apache.spark.sql.catalyst.expressions.{NamedExpression, NamedLambdaVariable, OuterReference}
import org.apache.spark.sql.catalyst.expressions.aggregate.AggregateExpression
import org.apache.spark.sql.catalyst.optimizer.ColumnPruning
import org.apache.spark.sql.catalyst.plans.InnerLike
import org.apache.spark.sql.catalyst.plans.logical.{Aggregate, Expand, Filter, Generate, Join, LogicalPlan, Project}
import org.apache.spark.sql.catalyst.plans.logical.{Sort, Subquery}
import org.apache.spark.sql.catalyst.rules.Rule

import sparkflint.shim.Backports.distinctBy

/** Moves calls of users' functions out of the expressions that hold them, into a `CallNode` below. */
object ExtractCalls extends Rule[LogicalPlan] {
  override def apply(plan: LogicalPlan): LogicalPlan = plan match {
    // A node of ours would keep Spark from making it a join. If this rule runs before that, its calls go row by row.
    case subquery: Subquery if subquery.correlated => plan
    case _ if !plan.exists(_.expressions.exists(hasCall)) => plan
    case _ => ColumnPruning(plan.transformUp { case node if node.expressions.exists(hasCall) => rewrite(node) })
  }

  private def hasCall(expression: Expression): Boolean = expression.exists(_.isInstanceOf[Call])

  private def canEvaluate(call: Expression, child: LogicalPlan): Boolean = call.references.subsetOf(child.outputSet)

  private def conjuncts(condition: Expression): Seq[Expression] = condition match {
    case both: And => both.children.flatMap(conjuncts)
    case other => Seq(other)
  }

  private def rewrite(node: LogicalPlan): LogicalPlan = node match {
    // The other conditions come first: they reach the scan, and may guard the function's arguments.
    case filter: Filter =>
      val (calling, others) = conjuncts(filter.condition).partition(hasCall)
      extract(Filter(calling.reduce(And), others.reduceOption(And).fold(filter.child)(Filter(_, filter.child))))
    case join: Join if join.joinType.isInstanceOf[InnerLike] =>
      def spans(condition: Expression) =
        condition.exists(call => call.isInstanceOf[Call] && !join.children.exists(canEvaluate(call, _)))
      val (across, others) = join.condition.toSeq.flatMap(conjuncts).partition(spans)
      val joined = extract(join.copy(condition = others.reduceOption(And)))
      across.reduceOption(And).fold(joined)(condition => extract(Filter(condition, joined)))
    case aggregate: Aggregate => rewriteAggregate(aggregate)
    case _: Project | _: Generate | _: Sort | _: Expand | _: Join => extract(node)
    case other => other
  }

  /** Calls on the groups' results go above, and those on rows below. */
  private def rewriteAggregate(aggregate: Aggregate): LogicalPlan = {
    val computed = mutable.ArrayBuffer.empty[Alias]
    def isKey(expression: Expression) = aggregate.groupingExpressions.exists(_.semanticEquals(expression))
    def fromGroups(expression: Expression): Expression =
      if (expression.isInstanceOf[AggregateExpression] || isKey(expression)) {
        computed += Alias(expression, "group")()
        computed.last.toAttribute
      } else expression.mapChildren(fromGroups)
    val above = aggregate.aggregateExpressions.toList.map { column =>
      fromGroups(column) match {
        case named: NamedExpression if named.exprId == column.exprId => named
        case other => Alias(other, column.name)(column.exprId, column.qualifier, Some(column.metadata))
      }
    }
    extract(Project(above, extract(aggregate.copy(aggregateExpressions = computed.toSeq))))
  }

  /** Takes the innermost calls out, until none is left that one child can feed. */
  private def extract(node: LogicalPlan): LogicalPlan = {
    val results = mutable.Map.empty[Expression, Attribute]
    // In Scala 2.12 the expressions are a lazy stream, whose maps would have their effects too late.
    val ready = node.expressions.toList.flatMap(_.collect { case call: Call if call.arguments.forall(isPlain) => call })
    val children = node.children.map { child =>
      val calls =
        distinctBy(ready.filter(call => canEvaluate(call, child) && !results.contains(identityKey(call))))(identityKey)
      calls.foreach(call => results(identityKey(call)) = AttributeReference(call.function.name, call.dataType)())
      if (calls.isEmpty) child else nodeFor(calls, calls.map(call => results(identityKey(call))), child)
    }
    if (results.isEmpty) node
    else {
      val replaced = node.withNewChildren(children).transformExpressionsDown { case call: Call =>
        results.getOrElse(identityKey(call), call)
      }
      val rest = extract(replaced)
      if (rest.output == node.output) rest else Project(node.output, rest)
    }
  }

  /** Equal calls are made once, unless their arguments are random. */
  private def identityKey(call: Call): Expression = if (call.deterministic) call.canonicalized else call

  private def isPlain(argument: Expression): Boolean = !argument.exists {
    case _: Call | _: NamedLambdaVariable | _: OuterReference | _: AggregateExpression => true
    case _ => false
  }

  private def nodeFor(calls: Seq[Call], results: Seq[Attribute], child: LogicalPlan): CallNode = {
    val computed = mutable.ArrayBuffer.empty[Alias]
    val onColumns = calls.map(call =>
      call.copy(arguments = call.arguments.toList.map {
        case column: Attribute => column
        case other =>
          computed += Alias(other, "argument")()
          computed.last.toAttribute
      }))
    CallNode(onColumns, results, if (computed.isEmpty) child else Project(child.output ++ computed, child))
  }
}
