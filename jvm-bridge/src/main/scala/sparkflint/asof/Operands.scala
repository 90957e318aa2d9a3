package sparkflint.asof

import org.apache.spark.sql.catalyst.expressions.{EqualTo, Expression, Literal}
import org.apache.spark.sql.catalyst.plans.logical.{AsOfJoin, LogicalPlan}
import org.apache.spark.sql.types._

import sparkflint.inputs.Expressions.conjuncts

/** Two values that a join compares: its times, or a key. Spark has given them one type. */
private[asof] final case class Operands(left: Expression, right: Expression) {
  def both: Seq[Expression] = Seq(left, right)

  def dataType: DataType = left.dataType

  def areFromTheirSides(join: AsOfJoin): Boolean = {
    def isFrom(value: Expression, side: LogicalPlan) =
      value.references.nonEmpty && value.references.subsetOf(side.outputSet)
    isFrom(left, join.left) && isFrom(right, join.right)
  }
}

private[asof] object Keys {
  /** The engine compares bytes. Text with a collation does not equal `StringType`. */
  private val PlainTypes = Set[DataType](BooleanType, StringType, BinaryType, DateType, TimestampType, TimestampNTZType)

  /** The keys, or why the join's condition is more than a list of keys. */
  def of(join: AsOfJoin): Either[String, Seq[Operands]] = {
    val keys = join.condition.toSeq.flatMap(conjuncts).filter(_ != Literal.TrueLiteral).map(asKey(_, join))
    keys.collectFirst { case Left(reason) => reason }.toLeft(keys.collect { case Right(key) => key })
  }

  /** Spark tests any other condition before it picks the nearest row, so a filter after the join would not do. */
  private def asKey(condition: Expression, join: AsOfJoin): Either[String, Operands] = {
    val candidates = condition match {
      case EqualTo(one, other) => Seq(Operands(one, other), Operands(other, one))
      case _ => Nil
    }
    candidates.find(_.areFromTheirSides(join)) match {
      case None => Left("it has a condition other than left = right")
      case Some(key) if key.dataType.isInstanceOf[NumericType] || PlainTypes(key.dataType) => Right(key)
      case Some(key) => Left(s"a key has the type ${key.dataType.simpleString}")
    }
  }
}
