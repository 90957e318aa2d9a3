package sparkflint.asof

import org.apache.spark.sql.catalyst.expressions.{Alias, Attribute, Cast, Expression, NamedExpression, UnixDate}
import org.apache.spark.sql.catalyst.plans.logical.{LogicalPlan, Project}
import org.apache.spark.sql.types._

import sparkflint.footers.Stamp
import sparkflint.protocol.{AsofPlan, TableSchema}
import sparkflint.shim.Backports.distinctBy

/**
 * One side of a join, as a table for the engine. A time or key that is a plain column stays where it is, so that the
 * bridge can still read Parquet itself. Any other is appended.
 *
 * @param prefix starts the engine's names of the other columns. Spark's own names may repeat
 */
private[asof] final class JoinSide(side: LogicalPlan, prefix: String, time: Expression, keys: Seq[Expression]) {
  import JoinSide._

  /** The time and the keys, each with the engine's name for it. */
  private val operands: Seq[(NamedExpression, String)] = {
    val values = asLong(time) +: keys
    val names = AsofPlan.Time +: keyNames(keys.size)
    values.zip(names).zipWithIndex.map {
      case ((column: Attribute, name), index) if !isFloating(column) && isFirstUse(values, index) => column -> name
      case ((value, name), _) => Alias(value, name)() -> name
    }
  }

  val table: LogicalPlan = Project(distinctBy(side.output ++ operands.map(_._1))(_.exprId), side)

  /** The table's columns, each with the engine's name for it. */
  val named: Seq[(Attribute, String)] = {
    val ofOperands = operands.map { case (column, name) => column.exprId -> name }.toMap
    table.output.zipWithIndex.map { case (column, index) =>
      column -> ofOperands.getOrElse(column.exprId, s"$prefix$index")
    }
  }

  /** The engine takes the stored number of a time for nanoseconds. Thus no year is out of its range. */
  def schema: TableSchema = TableSchema.of(StructType(named.map {
    case (column, AsofPlan.Time) => StructField(AsofPlan.Time, LongType, column.nullable, InNanoseconds)
    case (column, name) => StructField(name, column.dataType, column.nullable)
  }))
}

private[asof] object JoinSide {
  private val InNanoseconds = new MetadataBuilder().putString(Stamp.UnitKey, "ns").build()

  def keyNames(count: Int): Seq[String] = (0 until count).map(index => s"key$index")

  /** A timestamp is stored as a long already. */
  private def asLong(time: Expression): Expression = time.dataType match {
    case DateType => Cast(UnixDate(time), LongType)
    case IntegerType => Cast(time, LongType)
    case _ => time
  }

  /** The result has only the left side's keys, and a right key of −0 equals a left one of 0. */
  private def isFloating(column: Attribute): Boolean = column.dataType == FloatType || column.dataType == DoubleType

  private def isFirstUse(values: Seq[Expression], index: Int): Boolean =
    !values.take(index).exists(_.semanticEquals(values(index)))
}
