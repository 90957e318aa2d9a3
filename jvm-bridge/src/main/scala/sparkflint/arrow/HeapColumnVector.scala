package sparkflint.arrow

import java.math.{BigDecimal => JavaDecimal, BigInteger}
import java.util.Arrays

import org.apache.spark.sql.types.{DataType, Decimal}
import org.apache.spark.sql.vectorized.{ColumnarArray, ColumnarMap, ColumnVector}
import org.apache.spark.unsafe.Platform
import org.apache.spark.unsafe.types.UTF8String

/**
 * A column in Arrow's layout, read in place from the bytes of its IPC message.
 *
 * Spark's operators disagree on how long a batch lives: some close it at once, and the Python UDFs of Spark 4.2 and
 * later queue many. The garbage collector owns these bytes, so they last for as long as any operator holds them.
 *
 * `validity`, `offsets` and `data` are positions in `bytes`. `BatchDecoder` has checked that the buffers are whole.
 */
private final class HeapColumnVector(
    dataType: DataType,
    bytes: Array[Byte],
    nulls: Int,
    validity: Int,
    offsets: Int,
    data: Int,
    children: Array[ColumnVector])
    extends ColumnVector(dataType) {

  private val hasNoValidity = validity < 0
  private val offsetsAt = Platform.BYTE_ARRAY_OFFSET.toLong + offsets
  private val dataAt = Platform.BYTE_ARRAY_OFFSET.toLong + data

  override def close(): Unit = ()

  override def hasNull: Boolean = nulls > 0
  override def numNulls: Int = nulls
  override def isNullAt(row: Int): Boolean = nulls > 0 && (hasNoValidity || !bit(validity, row))

  override def getBoolean(row: Int): Boolean = bit(data, row)
  override def getByte(row: Int): Byte = bytes(data + row)
  override def getShort(row: Int): Short = Platform.getShort(bytes, dataAt + 2L * row)
  override def getInt(row: Int): Int = Platform.getInt(bytes, dataAt + 4L * row)
  override def getLong(row: Int): Long = Platform.getLong(bytes, dataAt + 8L * row)
  override def getFloat(row: Int): Float = Platform.getFloat(bytes, dataAt + 4L * row)
  override def getDouble(row: Int): Double = Platform.getDouble(bytes, dataAt + 8L * row)

  override def getDecimal(row: Int, precision: Int, scale: Int): Decimal =
    if (isNullAt(row)) null
    else if (precision <= Decimal.MAX_LONG_DIGITS) Decimal.createUnsafe(getLong(2 * row), precision, scale)
    else {
      val bigEndian = Array.tabulate(16)(index => bytes(data + 16 * row + 15 - index))
      Decimal(new JavaDecimal(new BigInteger(bigEndian), scale), precision, scale)
    }

  override def getUTF8String(row: Int): UTF8String =
    if (isNullAt(row)) null else UTF8String.fromBytes(bytes, data + start(row), length(row))

  override def getBinary(row: Int): Array[Byte] =
    if (isNullAt(row)) null else Arrays.copyOfRange(bytes, data + start(row), data + start(row + 1))

  override def getArray(row: Int): ColumnarArray =
    if (isNullAt(row)) null else new ColumnarArray(children(0), start(row), length(row))

  override def getMap(row: Int): ColumnarMap =
    if (isNullAt(row)) null
    else new ColumnarMap(children(0).getChild(0), children(0).getChild(1), start(row), length(row))

  override def getChild(ordinal: Int): ColumnVector = children(ordinal)

  private def bit(buffer: Int, row: Int): Boolean = (bytes(buffer + (row >> 3)) >> (row & 7) & 1) == 1
  private def start(row: Int): Int = Platform.getInt(bytes, offsetsAt + 4L * row)
  private def length(row: Int): Int = start(row + 1) - start(row)
}
