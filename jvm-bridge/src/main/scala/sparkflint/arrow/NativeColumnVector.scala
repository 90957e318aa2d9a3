package sparkflint.arrow

import org.apache.arrow.vector.{BaseVariableWidthVector, BitVectorHelper, DecimalVector, FieldVector}
import org.apache.spark.sql.types.{DataType, Decimal}
import org.apache.spark.sql.vectorized.{ColumnarArray, ColumnarMap, ColumnVector}
import org.apache.spark.unsafe.Platform
import org.apache.spark.unsafe.types.UTF8String

/**
 * The first `rows` of a flat Arrow vector, for Catalyst to read in place. With `entries`, the vector holds codes into
 * them. Spark's `ArrowColumnVector` knows no dictionary, checks bounds for each value, and reads a decimal slowly.
 */
final class NativeColumnVector(dataType: DataType, vector: FieldVector, rows: Int, entries: Option[FieldVector])
    extends ColumnVector(dataType) {
  private val validity = vector.getValidityBufferAddress
  private val data = vector.getDataBufferAddress
  private val text = entries.getOrElse(vector)

  override val numNulls: Int = BitVectorHelper.getNullCount(vector.getValidityBuffer, rows)

  def code(row: Int): Int = getInt(row)

  override def close(): Unit = ()

  override def hasNull: Boolean = numNulls > 0
  override def isNullAt(row: Int): Boolean = numNulls > 0 && !bit(validity, row)

  override def getBoolean(row: Int): Boolean = bit(data, row)
  override def getByte(row: Int): Byte = Platform.getByte(null, data + row)
  override def getShort(row: Int): Short = Platform.getShort(null, data + 2L * row)
  override def getInt(row: Int): Int = Platform.getInt(null, data + 4L * row)
  override def getLong(row: Int): Long = Platform.getLong(null, data + 8L * row)
  override def getFloat(row: Int): Float = Platform.getFloat(null, data + 4L * row)
  override def getDouble(row: Int): Double = Platform.getDouble(null, data + 8L * row)

  override def getDecimal(row: Int, precision: Int, scale: Int): Decimal =
    if (isNullAt(row)) null
    else if (precision <= Decimal.MAX_LONG_DIGITS) Decimal.createUnsafe(getLong(2 * row), precision, scale)
    else Decimal(vector.asInstanceOf[DecimalVector].getObject(row), precision, scale)

  override def getUTF8String(row: Int): UTF8String =
    if (isNullAt(row)) null
    else {
      val values = text.asInstanceOf[BaseVariableWidthVector]
      val offset = values.getOffsetBufferAddress + 4L * (if (entries.isDefined) code(row) else row)
      val start = Platform.getInt(null, offset)
      UTF8String.fromAddress(null, values.getDataBufferAddress + start, Platform.getInt(null, offset + 4) - start)
    }

  override def getBinary(row: Int): Array[Byte] = if (isNullAt(row)) null else getUTF8String(row).getBytes

  override def getArray(row: Int): ColumnarArray = throw notNested
  override def getMap(row: Int): ColumnarMap = throw notNested
  override def getChild(ordinal: Int): ColumnVector = throw notNested

  private def bit(bits: Long, row: Int): Boolean = (Platform.getByte(null, bits + (row >> 3)) >> (row & 7) & 1) == 1
  private def notNested = new UnsupportedOperationException(s"${dataType.typeName} is not nested")
}
