package sparkflint.arrow

import org.apache.arrow.vector.{BaseFixedWidthVector, FieldVector, VarCharVector}
import org.apache.spark.sql.types._
import org.apache.spark.sql.vectorized.{ArrowColumnVector, ColumnVector}
import org.apache.spark.unsafe.Platform
import org.apache.spark.unsafe.types.UTF8String

/**
 * Reads the commonest types straight from Arrow's memory. Spark's own adapter checks bounds, reference counts and
 * nulls for every value, which costs more than all else that a row takes on its way out.
 */
private final class FlatColumnVector(vector: FieldVector, offsets: Long) extends ArrowColumnVector(vector) {
  private val nulls = vector.getNullCount
  private val validity = vector.getValidityBufferAddress
  private val data = vector.getDataBufferAddress

  override def hasNull: Boolean = nulls > 0
  override def numNulls: Int = nulls
  override def isNullAt(row: Int): Boolean =
    nulls > 0 && (Platform.getByte(null, validity + (row >> 3)) >> (row & 7) & 1) == 0
  override def getInt(row: Int): Int = Platform.getInt(null, data + 4L * row)
  override def getLong(row: Int): Long = Platform.getLong(null, data + 8L * row)
  override def getDouble(row: Int): Double = Platform.getDouble(null, data + 8L * row)

  override def getUTF8String(row: Int): UTF8String =
    if (isNullAt(row)) null
    else {
      val start = Platform.getInt(null, offsets + 4L * row)
      UTF8String.fromAddress(null, data + start, Platform.getInt(null, offsets + 4L * row + 4) - start)
    }
}

private[arrow] object FlatColumnVector {
  def orSparks(dataType: DataType, vector: FieldVector): ColumnVector = (dataType, vector) match {
    case (_, text: VarCharVector) => new FlatColumnVector(text, text.getOffsetBufferAddress)
    case (IntegerType | DateType | LongType | TimestampType | TimestampNTZType | DoubleType,
          fixed: BaseFixedWidthVector) =>
      require(
        fixed.getDataBuffer.capacity >= fixed.getValueCount.toLong * fixed.getTypeWidth,
        "A worker's column is too short")
      new FlatColumnVector(fixed, 0)
    case _ => new ArrowColumnVector(vector)
  }
}
