package sparkflint.asof

import org.apache.spark.sql.catalyst.expressions.{Cast, EqualTo, Expression, GreaterThan, GreaterThanOrEqual, If}
import org.apache.spark.sql.catalyst.expressions.{LessThan, LessThanOrEqual, Literal, Not, SubtractTimestamps}
import org.apache.spark.sql.catalyst.plans.logical.AsOfJoin
import org.apache.spark.sql.catalyst.util.DateTimeConstants.MICROS_PER_DAY
import org.apache.spark.sql.catalyst.util.DateTimeUtils
import org.apache.spark.sql.types._

import sparkflint.inputs.Expressions.conjuncts
import sparkflint.shim.RunningSpark

/**
 * How a join of Spark's compares times.
 *
 * @param isStrict whether equal times are left out
 * @param tolerance the greatest distance that matches, in the unit in which the times are stored
 */
private[asof] final case class TimeMatch(
    times: Operands,
    direction: String,
    isStrict: Boolean,
    tolerance: Option[Long] = None)

/** The node keeps only the expressions that Spark made of the user's options, so the options are read back from those. */
private[asof] object TimeMatch {
  private val Backward = "backward"
  private val Forward = "forward"
  private val Nearest = "nearest"

  private val TimeTypes = Set[DataType](TimestampType, TimestampNTZType, DateType, IntegerType, LongType)
  private val WholeTypes = Set[DataType](ByteType, ShortType, IntegerType, LongType)
  private val UnknownForm = "its match condition has an unknown form"

  /** The match, or why ours might differ from Spark's. */
  def of(join: AsOfJoin): Either[String, TimeMatch] = comparison(join).flatMap { case (found, bounds) =>
    for {
      _ <- checkTimes(found.times, join)
      tolerance <- toleranceOf(found, bounds, join)
      _ <- checkZone(found, join)
    } yield found.copy(tolerance = tolerance)
  }

  /** The match without its tolerance, and the rest of the condition. */
  private def comparison(join: AsOfJoin): Either[String, (TimeMatch, Seq[Expression])] = {
    val parts = conjuncts(join.asOfCondition)
    def matching(left: Expression, right: Expression, direction: String, isStrict: Boolean) =
      TimeMatch(Operands(left, right), direction, isStrict)
    (join.orderExpression, parts.head) match {
      case (If(GreaterThan(left, right), _, _), first) =>
        val isStrict = first.semanticEquals(Not(EqualTo(left, right)))
        val bounds = if (isStrict || first == Literal.TrueLiteral) parts.tail else parts
        Right((matching(left, right, Nearest, isStrict), bounds))
      case (_, GreaterThanOrEqual(left, right)) => Right((matching(left, right, Backward, false), parts.tail))
      case (_, GreaterThan(left, right)) => Right((matching(left, right, Backward, true), parts.tail))
      case (_, LessThanOrEqual(left, right)) => Right((matching(left, right, Forward, false), parts.tail))
      case (_, LessThan(left, right)) => Right((matching(left, right, Forward, true), parts.tail))
      case _ => Left(UnknownForm)
    }
  }

  private def checkTimes(times: Operands, join: AsOfJoin): Either[String, Unit] =
    if (!times.areFromTheirSides(join)) Left("a time does not come from the columns of its own side")
    else if (times.both.exists(isConvertedBySpark)) Left("its two times differ in type; cast one of them")
    else if (!TimeTypes(times.dataType)) Left(s"its time has the type ${times.dataType.simpleString}")
    else Right(())

  /** Spark then compares in one type, but may sort or subtract in another. For whole numbers that is all the same. */
  private def isConvertedBySpark(time: Expression): Boolean = time match {
    case cast: Cast if cast.getTagValue(Cast.USER_SPECIFIED_CAST).isEmpty =>
      !(WholeTypes(cast.child.dataType) && WholeTypes(cast.dataType))
    case _ => false
  }

  private def toleranceOf(found: TimeMatch, bounds: Seq[Expression], join: AsOfJoin): Either[String, Option[Long]] =
    join.toleranceAssertion match {
      case None if bounds.isEmpty => Right(None)
      case Some(GreaterThanOrEqual(tolerance, _)) if bounds.map(_.getClass) == expectedBounds(found) =>
        inStoredUnit(tolerance, found.times.dataType).flatMap { distance =>
          // Spark's strict join leaves out the far end too.
          if (!found.isStrict) Right(Some(distance))
          else Either.cond(distance > 0, Some(distance - 1), "its tolerance is 0, and it refuses exact matches")
        }
      case _ => Left(UnknownForm)
    }

  /** The comparisons of the right time with the left one less the tolerance, and plus it. */
  private def expectedBounds(found: TimeMatch): Seq[Class[_]] = {
    val lower: Class[_] = if (found.isStrict) classOf[GreaterThan] else classOf[GreaterThanOrEqual]
    val upper: Class[_] = if (found.isStrict) classOf[LessThan] else classOf[LessThanOrEqual]
    found.direction match {
      case Backward => Seq(lower)
      case Forward => Seq(upper)
      case _ => Seq(lower, upper)
    }
  }

  private def inStoredUnit(tolerance: Expression, timeType: DataType): Either[String, Long] =
    (timeType, tolerance.dataType, tolerance.eval()) match {
      case (TimestampType | TimestampNTZType, _: DayTimeIntervalType, micros: Long) => Right(micros)
      case (DateType, DayTimeIntervalType(DayTimeIntervalType.DAY, DayTimeIntervalType.DAY), micros: Long) =>
        Right(micros / MICROS_PER_DAY)
      case (DateType | IntegerType | LongType, unit, count: Number) if WholeTypes(unit) => Right(count.longValue)
      case (_, unit, _) => Left(s"its tolerance has the type ${unit.simpleString}")
    }

  /**
   * Spark subtracts timestamps, and adds days to them, on the session's wall clock. Near a change of the clocks it may
   * thus pick a row that is not the nearest. Only the backward join of its sort-merge operator goes by order alone.
   */
  private def checkZone(found: TimeMatch, join: AsOfJoin): Either[String, Unit] = {
    val goesByOrder = found.direction == Backward && RunningSpark.isAsofJoinOfSql(join)
    val zones = join.orderExpression.collect { case zoned: SubtractTimestamps => zoned.timeZoneId }.flatten
    zones
      .find(zone => !DateTimeUtils.getZoneId(zone).getRules.isFixedOffset)
      .filter(_ => found.times.dataType == TimestampType && !goesByOrder)
      .map(zone => s"Spark measures its distances on the clock of $zone; set spark.sql.session.timeZone to UTC")
      .toLeft(())
  }
}
