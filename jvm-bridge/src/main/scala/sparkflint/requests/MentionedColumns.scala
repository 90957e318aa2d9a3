package sparkflint.requests

import scala.util.Try

import org.apache.spark.sql.catalyst.analysis.{ExpressionWithUnresolvedIdentifier, Star, UnresolvedAttribute}
import org.apache.spark.sql.catalyst.expressions.{Expression, SubqueryExpression, UnresolvedNamedLambdaVariable}
import org.apache.spark.sql.catalyst.parser.ParserInterface
import org.apache.spark.sql.catalyst.plans.logical.{LogicalPlan, UnresolvedWith}

import sparkflint.shim.Backports.when

/** Tells a client which columns a filter may use, by Spark's own parser. */
object MentionedColumns {

  /**
   * Every part of every column's name, as a qualifier or a field may look like a column. None where the text alone
   * cannot tell, or does not parse: Spark reports that when it gets the query.
   */
  def in(parser: ParserInterface, conditions: Seq[String]): Option[Seq[String]] =
    Try(conditions.map(parser.parseExpression)).toOption.flatMap { parsed =>
      val parts = parsed.flatMap(subexpressions)
      val names = parts.collect { case column: UnresolvedAttribute => column.nameParts }
      when(!parts.exists(mayMeanAnyColumn))(names.flatten.distinct)
    }

  private def mayMeanAnyColumn(part: Expression): Boolean =
    part.isInstanceOf[Star] || part.isInstanceOf[ExpressionWithUnresolvedIdentifier]

  /** Those of its subqueries too, which may refer to the outer columns. */
  private def subexpressions(expression: Expression): Seq[Expression] = expression.flatMap {
    case subquery: SubqueryExpression => expressionsIn(subquery.plan)
    // A lambda's body has this class for all its names, until it is resolved.
    case variable: UnresolvedNamedLambdaVariable => Seq(UnresolvedAttribute(variable.nameParts))
    case other => Seq(other)
  }

  private def expressionsIn(plan: LogicalPlan): Seq[Expression] = plan.flatMap { node =>
    val commonTables = Seq(node).collect { case named: UnresolvedWith => named.cteRelations.map(_._2) }.flatten
    node.expressions.flatMap(subexpressions) ++ commonTables.flatMap(expressionsIn)
  }
}
