package sparkflint.files

import org.apache.spark.sql.catalyst.expressions.Cast
import org.apache.spark.sql.types._

import sparkflint.footers.{Stamp, StoredType}
import sparkflint.shim.Backports.when

/** A way in which a file's column may not mean what Spark would make of it. */
private[files] sealed trait Mismatch extends Product with Serializable

private[files] object Mismatch {
  /** Any value would be misread. */
  case object OtherType extends Mismatch
  /** A value outside these bounds would be. */
  final case class Wider(least: BigInt, most: BigInt) extends Mismatch
  /** Of the file and the table's reference, one gives a unit of time and the other has plain integers. */
  case object OneUnit extends Mismatch
  /** One has instants and the other a wall clock. */
  case object OtherZone extends Mismatch

  /**
   * Only what Spark would pass in silence counts, or has a better message here. A table's type may differ from that of
   * all its files on purpose, as where a schema asks for the days of a date, so kinds are compared with `reference`.
   */
  def of(table: DataType, stored: StoredType, reference: StoredType, convertsValues: Boolean): Option[Mismatch] =
    (table, stored.stamp, reference.stamp) match {
      case (TimestampType | TimestampNTZType, Some(inFile), other) =>
        if (stored.natural.contains(LongType)) Some(OtherType) else other.flatMap(ofZones(inFile, _))
      case _ if convertsValues => if (stored.text == reference.text) None else ofConverted(table, stored)
      case _ if (stored.durationUnit ++ reference.durationUnit).toSet.size > 1 => Some(OtherType)
      case (LongType, Some(inFile), Some(other)) =>
        if (inFile.unit == other.unit) ofZones(inFile, other) else Some(OtherType)
      case (LongType, Some(_), None) if isInteger(reference) => Some(OneUnit)
      case (LongType, None, Some(_)) if isInteger(stored) => Some(OneUnit)
      case _ => ofBits(table, stored, reference)
    }

  private def ofZones(inFile: Stamp, other: Stamp): Option[Mismatch] =
    when(inFile.isWallClock.contains(true) != other.isWallClock.contains(true))(OtherZone)

  /** Spark's Parquet reader goes by the physical type, whatever its annotation. */
  private def ofBits(table: DataType, stored: StoredType, reference: StoredType): Option[Mismatch] = {
    val hasScale = stored.natural.exists { case decimal: DecimalType => decimal.scale != 0; case _ => false }
    table match {
      case _ if stored.natural.contains(table) => None
      case _: DecimalType | TimestampType | TimestampNTZType | BooleanType | NullType => None
      case BinaryType if stored.text == reference.text => None
      case _: StringType | BinaryType => when(stored.natural.exists(_.isInstanceOf[DecimalType]))(OtherType)
      case _ if hasScale || kindOf(stored) != kindOf(reference) => Some(OtherType)
      // An unsigned INT32 becomes a double as if it had a sign.
      case DoubleType => ofIntegers(IntegerType, stored)
      case _ => ofIntegers(table, stored)
    }
  }

  /** Spark's ORC reader rounds, makes null what does not fit, and takes a number for a time in a unit of its own. */
  private def ofConverted(table: DataType, stored: StoredType): Option[Mismatch] = stored.natural.flatMap { inFile =>
    if (inFile == table || table.isInstanceOf[StringType]) None
    else if (isInteger(stored) && integerBounds(table).isDefined) ofIntegers(table, stored)
    else {
      val isWidened =
        Cast.canUpCast(inFile, table) && inFile.isInstanceOf[NumericType] == table.isInstanceOf[NumericType]
      when(!isWidened && !(inFile.isInstanceOf[DecimalType] && table == DoubleType))(OtherType)
    }
  }

  private def ofIntegers(table: DataType, stored: StoredType): Option[Mismatch] = for {
    (least, most) <- integerBounds(table)
    (_, fileMost) <- stored.natural.flatMap(integerBounds) if fileMost > most
  } yield Wider(least, most)

  private def isInteger(stored: StoredType) = stored.natural.flatMap(integerBounds).isDefined

  private def kindOf(stored: StoredType): String =
    if (stored.stamp.isEmpty && stored.natural.exists(_.isInstanceOf[NumericType])) "number" else stored.text

  private def integerBounds(dataType: DataType): Option[(BigInt, BigInt)] = dataType match {
    case ByteType | ShortType | IntegerType | LongType =>
      val half = BigInt(2).pow(8 * dataType.defaultSize - 1)
      Some((-half, half - 1))
    case decimal: DecimalType if decimal.scale == 0 =>
      val most = BigInt(10).pow(decimal.precision) - 1
      Some((-most, most))
    case _ => None
  }
}
