package sparkflint.inputs

import org.apache.spark.sql.catalyst.expressions.{Expression, ExpressionWithRandomSeed, InputFileName, Literal}
import org.apache.spark.sql.catalyst.expressions.{MonotonicallyIncreasingID, SparkPartitionID}
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan

import sparkflint.shim.DeterministicLevel

/** What an input's expressions can change when Spark runs one of its tasks again. */
sealed trait Randomness extends Product with Serializable {

  /** How repeatable the input's rows are, given what Spark says of its RDD, which knows nothing of expressions. */
  def applyTo(level: DeterministicLevel.Value): DeterministicLevel.Value = this match {
    case Randomness.Absent => level
    case Randomness.Seeded if level == DeterministicLevel.DETERMINATE => level
    case _ => DeterministicLevel.INDETERMINATE
  }
}

object Randomness {
  case object Absent extends Randomness

  /** The same rows in the same order get the same values: the query has fixed its seeds. */
  case object Seeded extends Randomness

  case object Unseeded extends Randomness

  def of(plan: LogicalPlan): Randomness =
    if (plan.deterministic) Absent else if (plan.exists(!_.expressions.forall(repeats))) Unseeded else Seeded

  private def repeats(expression: Expression): Boolean = expression.deterministic || (expression match {
    case _: ExpressionWithRandomSeed | _: MonotonicallyIncreasingID | _: SparkPartitionID | _: InputFileName =>
      expression.children.forall(repeats)
    // It may be random itself, or only through its arguments.
    case _ => expression.children.forall(repeats) && withConstantArguments(expression).deterministic
  })

  private def withConstantArguments(expression: Expression): Expression = expression.mapChildren { argument =>
    if (argument.deterministic) argument
    else Literal(null, argument.dataType)
  }
}
