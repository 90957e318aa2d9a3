package sparkflint.parquet

import java.io.IOException
import java.nio.ByteBuffer

import org.apache.arrow.vector.FieldVector
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName
import org.apache.spark.unsafe.Platform

/** For decimals in INT32, INT64 or big-endian bytes of a fixed length. Each becomes two longs, the low one first. */
private[parquet] final class DecimalDecoder(page: PageCursor, precision: Int) extends ColumnDecoder(page) {
  private val isBytes = page.stored.getPrimitiveTypeName == PrimitiveTypeName.FIXED_LEN_BYTE_ARRAY
  private val width =
    if (isBytes) page.stored.getTypeLength
    else if (page.stored.getPrimitiveTypeName == PrimitiveTypeName.INT32) 4
    else 8
  private val greatest = BigInt(10).pow(precision) - 1
  private val greatestHigh = (greatest >> 64).longValue
  private val greatestLow = greatest.longValue

  private val entryCount = page.dictionary.fold(0)(_._2)
  private val entries =
    convert(page.dictionary.fold(ByteBuffer.allocate(0))(_._1), entryCount, Array.emptyLongArray)
  private var plain = Array.emptyLongArray
  /** For each row, its number in `entries` or in `plain`. */
  private var numbers = Array.emptyIntArray

  override protected def expand(): Unit = {
    if (!page.isCoded) plain = convert(page.plain, page.present, plain)
    numbers = valueNumbers(ofNull = if (page.isCoded) entryCount else page.present)
  }

  override protected def copy(from: Int, count: Int, vector: FieldVector, at: Int): Unit = {
    val source = if (page.isCoded) entries else plain
    val chosen = numbers
    val target = vector.getDataBufferAddress + 16L * at
    var index = 0
    while (index < count) {
      val number = 2 * chosen(from + index)
      Platform.putLong(null, target + 16L * index, source(number))
      Platform.putLong(null, target + 16L * index + 8, source(number + 1))
      index += 1
    }
  }

  /** Into `spare`, if it has room. One more value, a zero, stands for a null. */
  private def convert(in: ByteBuffer, count: Int, spare: Array[Long]): Array[Long] = {
    if (count < 0 || in.remaining < count.toLong * width) throw new IOException("A page ends before its last value")
    val out = if (spare.length >= 2L * count + 2) spare else new Array[Long](Math.toIntExact(2L * count + 2))
    val bytes = in.array
    var at = in.arrayOffset + in.position()
    var index = 0
    while (index < count) {
      val low = lowHalf(bytes, at)
      val high = if (width <= 8) low >> 63 else highHalf(bytes, at)
      if (!fits(high, low)) throw tooManyDigits
      out(2 * index) = low
      out(2 * index + 1) = high
      at += width
      index += 1
    }
    java.util.Arrays.fill(out, 2 * count, 2 * count + 2, 0L)
    out
  }

  private def lowHalf(bytes: Array[Byte], at: Int): Long =
    if (isBytes) bigEndian(bytes, at + math.max(0, width - 8), math.min(width, 8))
    else if (width == 8) Platform.getLong(bytes, Platform.BYTE_ARRAY_OFFSET.toLong + at)
    else Platform.getInt(bytes, Platform.BYTE_ARRAY_OFFSET.toLong + at).toLong

  /** Any bytes before the last 16 may only repeat the sign. */
  private def highHalf(bytes: Array[Byte], at: Int): Long = {
    val padding = math.max(0, width - 16)
    val high = bigEndian(bytes, at + padding, width - padding - 8)
    var index = 0
    while (index < padding) {
      if (bytes(at + index) != high >> 63) throw tooManyDigits
      index += 1
    }
    high
  }

  /** A signed integer of one to eight bytes. It is cut from a long, but for the last few of the array. */
  private def bigEndian(bytes: Array[Byte], at: Int, length: Int): Long =
    if (at > bytes.length - 8) bigEndian(java.util.Arrays.copyOfRange(bytes, at, at + 8), 0, length)
    else
      java.lang.Long.reverseBytes(Platform.getLong(bytes, Platform.BYTE_ARRAY_OFFSET.toLong + at)) >> (64 - 8 * length)

  private def fits(high: Long, low: Long): Boolean = {
    val sizeHigh = if (high >= 0) high else if (low == 0) -high else ~high
    val sizeLow = if (high >= 0) low else -low
    if (sizeHigh == greatestHigh) java.lang.Long.compareUnsigned(sizeLow, greatestLow) <= 0
    else java.lang.Long.compareUnsigned(sizeHigh, greatestHigh) < 0
  }

  private def tooManyDigits =
    new IOException(s"""The column "${page.stored.getName}" has a decimal of more than its $precision digits""")
}
