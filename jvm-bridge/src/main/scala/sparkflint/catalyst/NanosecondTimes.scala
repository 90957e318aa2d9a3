package sparkflint.catalyst

import org.apache.spark.sql.catalyst.expressions.{Attribute, Cast, Expression, IntegralDivide, Literal}
import org.apache.spark.sql.catalyst.expressions.{MicrosToTimestamp, Pmod, RuntimeReplaceable, Subtract}
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan
import org.apache.spark.sql.catalyst.rules.Rule
import org.apache.spark.sql.catalyst.trees.UnaryLike
import org.apache.spark.sql.types.{IntegerType, LongType, NullType, TimestampNTZType, TimestampType}

import sparkflint.common.FlintError
import sparkflint.footers.Stamp
import sparkflint.shim.Registries

/** `flint_timestamp(time)`. It takes either type of `time`, so a query need not know which its table has. */
final case class AsTimestamp(child: Expression) extends RuntimeReplaceable with UnaryLike[Expression] {
  override def prettyName: String = AsTimestamp.Name

  override lazy val replacement: Expression = child.dataType match {
    case TimestampType | TimestampNTZType => child
    case _ =>
      // Rounds down, also before 1970.
      val (nanos, thousand) = (Cast(child, LongType), Literal(1000L))
      MicrosToTimestamp(new IntegralDivide(Subtract(nanos, Pmod(nanos, thousand)), thousand))
  }

  override protected def withNewChildInternal(newChild: Expression): AsTimestamp = copy(child = newChild)
}

object AsTimestamp {
  val Name = "flint_timestamp"

  private val Usage = "_FUNC_(time) - A BIGINT of nanoseconds as a TIMESTAMP, rounded down to microseconds. " +
    "A timestamp stays as it is."
  private val Types = Seq(LongType, IntegerType, NullType, TimestampType, TimestampNTZType)

  def registration: Registries.Entry[Expression] =
    Registries.entry[Expression](Name, classOf[AsTimestamp], Usage) {
      case Seq(time) if Types.contains(time.dataType) => AsTimestamp(time)
      case _ =>
        FlintError.inAnalysis {
          throw FlintError("TYPE_MISMATCH", s"$Name takes one argument: a BIGINT of nanoseconds, or a timestamp.")
        }
    }
}

/** Spark casts a number to a timestamp as seconds. Of nanoseconds that gives a time that matches no row. */
object RefuseNanosecondCasts extends Rule[LogicalPlan] {
  override def apply(plan: LogicalPlan): LogicalPlan = {
    plan.foreach(_.expressions.foreach(_.foreach {
      case cast: Cast if cast.dataType == TimestampType => check(cast.child)
      case _ => ()
    }))
    plan
  }

  private def check(value: Expression): Unit = value match {
    case column: Attribute if column.dataType == LongType && column.metadata.contains(Stamp.UnitKey) =>
      if (column.metadata.getString(Stamp.UnitKey) == "ns") {
        throw FlintError(
          "TYPE_MISMATCH",
          s"""The column "${column.name}" holds nanoseconds, which a cast to TIMESTAMP would take for seconds. """ +
            s"Write ${AsTimestamp.Name}(${column.name}) in its place.")
      }
    case _ => ()
  }
}
