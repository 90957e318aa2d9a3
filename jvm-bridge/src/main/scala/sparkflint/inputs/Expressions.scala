package sparkflint.inputs

import org.apache.spark.sql.catalyst.expressions.{And, Expression, SubqueryExpression, UserDefinedExpression}

import sparkflint.functions.Call

/** What is asked of the expressions in an input's plan. */
object Expressions {

  /** Whether it may be computed for a row more than once. */
  def isCheap(expression: Expression): Boolean =
    expression.deterministic && !expression.exists {
      case _: SubqueryExpression | _: UserDefinedExpression | _: Call => true
      case _ => false
    }

  /** The parts that AND joins, from left to right. */
  def conjuncts(condition: Expression): Seq[Expression] = condition match {
    case And(left, right) => conjuncts(left) ++ conjuncts(right)
    case other => Seq(other)
  }
}
