package sparkflint.parquet

import java.io.IOException
import java.nio.ByteBuffer

import org.apache.arrow.vector.{BaseFixedWidthVector, BaseVariableWidthVector, FieldVector}
import org.apache.spark.unsafe.Platform

/** Copies rows of one column of a row group into an Arrow vector. It writes to raw memory, after making room. */
private[parquet] abstract class ColumnDecoder(page: PageCursor) {
  private var spreadNumbers = new Array[Int](0)

  /** Lays the values of a new page out by row. */
  protected def expand(): Unit
  protected def copy(from: Int, count: Int, vector: FieldVector, at: Int): Unit

  /** Fills an empty vector, which has room for `count` rows. `row` never goes back. */
  final def read(row: Long, count: Int, vector: FieldVector): Unit = {
    val validity = vector.getValidityBufferAddress
    Platform.setMemory(validity, -1, (count + 7L) / 8)
    var at = 0
    while (at < count) {
      if (page.advanceTo(row + at)) expand()
      val from = Math.toIntExact(row + at - page.first)
      if (from < 0) throw new IOException("A page is missing")
      val length = math.min(count - at, page.rows - from)
      copy(from, length, vector, at)
      if (page.hasNull) markNulls(from, length, validity, at)
      at += length
    }
  }

  protected final def isPresent(row: Int): Boolean = !page.hasNull || page.levels(row) != 0

  /** For each row of the page, the number of its value: in the dictionary, or else among the page's plain values. */
  protected final def valueNumbers(ofNull: Int): Array[Int] =
    if (page.isCoded && !page.hasNull) page.ids
    else {
      if (spreadNumbers.length < page.rows) spreadNumbers = new Array[Int](page.rows)
      var row = 0
      var next = 0
      while (row < page.rows) {
        if (isPresent(row)) {
          spreadNumbers(row) = if (page.isCoded) page.ids(next) else next
          next += 1
        } else spreadNumbers(row) = ofNull
        row += 1
      }
      spreadNumbers
    }

  private def markNulls(from: Int, count: Int, validity: Long, at: Int): Unit = {
    var index = 0
    while (index < count) {
      if (page.levels(from + index) == 0) {
        val address = validity + ((at + index) >> 3)
        Platform.putByte(null, address, (Platform.getByte(null, address) & ~(1 << ((at + index) & 7))).toByte)
      }
      index += 1
    }
  }
}

/** For values of `width` bytes. Parquet holds those of 1 or 2 in 4. Those of 8 are multiplied by `scale`. */
private[parquet] final class FixedDecoder(page: PageCursor, width: Int, scale: Long) extends ColumnDecoder(page) {
  /** Lazy, since a writer gives up a dictionary that grows large, and its later pages are plain. */
  private lazy val entries = page.dictionary.fold(Array.emptyLongArray) { case (bytes, size) =>
    val read = new Array[Long](size)
    for (index <- 0 until size) read(index) = valueAt(bytes, index)
    read
  }
  private var values = new Array[Long](0)

  private def valueAt(bytes: ByteBuffer, index: Int): Long =
    if (width == 8) bytes.getLong(bytes.position() + 8 * index) * scale
    else bytes.getInt(bytes.position() + 4 * index).toLong

  private def isInPlace = !page.isCoded && !page.hasNull && scale == 1 && width >= 4
  private def isLookedUp = page.isCoded && !page.hasNull && width >= 4

  override protected def expand(): Unit =
    if (isInPlace) {
      if (page.plain.remaining < page.rows.toLong * width) throw new IOException("A page ends before its last value")
    } else if (!isLookedUp) spread()

  private def lookUp(ids: Array[Int], from: Int, count: Int, target: Long): Unit = {
    val known = entries
    var index = 0
    while (index < count) {
      val value = known(ids(from + index))
      if (width == 8) Platform.putLong(null, target + 8L * index, value)
      else Platform.putInt(null, target + 4L * index, value.toInt)
      index += 1
    }
  }

  private def spread(): Unit = {
    if (values.length < page.rows) values = new Array[Long](page.rows)
    val known = if (page.isCoded) entries else Array.emptyLongArray
    var row = 0
    var next = 0
    while (row < page.rows) {
      if (isPresent(row)) {
        values(row) = if (page.isCoded) known(page.ids(next)) else valueAt(page.plain, next)
        next += 1
      } else values(row) = 0
      row += 1
    }
  }

  override protected def copy(from: Int, count: Int, vector: FieldVector, at: Int): Unit = {
    val target = vector.asInstanceOf[BaseFixedWidthVector].getDataBufferAddress + at.toLong * width
    if (isInPlace) {
      val source = Platform.BYTE_ARRAY_OFFSET + page.plain.arrayOffset + page.plain.position() + from.toLong * width
      Platform.copyMemory(page.plain.array, source, null, target, count.toLong * width)
    } else if (isLookedUp) lookUp(page.ids, from, count, target)
    else if (width == 8) Platform.copyMemory(values, Platform.LONG_ARRAY_OFFSET + 8L * from, null, target, 8L * count)
    else narrow(from, count, target)
  }

  private def narrow(from: Int, count: Int, target: Long): Unit = {
    var index = 0
    while (index < count) {
      val value = values(from + index)
      if (width == 4) Platform.putInt(null, target + 4L * index, value.toInt)
      else if (width == 2) Platform.putShort(null, target + 2L * index, value.toShort)
      else Platform.putByte(null, target + index, value.toByte)
      index += 1
    }
  }
}

private[parquet] final class BooleanDecoder(page: PageCursor) extends ColumnDecoder(page) {
  private var flags = new Array[Int](0)

  override protected def expand(): Unit = flags = valueNumbers(ofNull = 0)

  override protected def copy(from: Int, count: Int, vector: FieldVector, at: Int): Unit = {
    val bits = vector.getDataBufferAddress
    var byte = Platform.getByte(null, bits + (at >> 3)).toInt
    var index = 0
    while (index < count) {
      val bit = at + index
      byte = byte & ((1 << (bit & 7)) - 1) | (if (flags(from + index) == 0) 0 else 1) << (bit & 7)
      Platform.putByte(null, bits + (bit >> 3), byte.toByte)
      index += 1
    }
  }
}

/** For text whose every page is coded: gives the codes themselves, with 0 for a null. */
private[parquet] final class CodeDecoder(page: PageCursor) extends ColumnDecoder(page) {
  private var codes = new Array[Int](0)

  override protected def expand(): Unit = {
    if (!page.isCoded && page.present > 0) throw new IOException("A page is not coded as its footer says")
    codes = valueNumbers(ofNull = 0)
  }

  override protected def copy(from: Int, count: Int, vector: FieldVector, at: Int): Unit =
    Platform.copyMemory(
      codes,
      Platform.INT_ARRAY_OFFSET + 4L * from,
      null,
      vector.getDataBufferAddress + 4L * at,
      4L * count)

  /** Puts the entries, to which the codes refer, into an empty vector. */
  def fillEntries(vector: BaseVariableWidthVector): Unit = page.dictionary.foreach { case (bytes, size) =>
    val entries = new BytesDecoder.Values(bytes, size)
    for (index <- 0 until size) vector.setSafe(index, entries.bytes, entries.starts(index), entries.lengths(index))
    vector.setValueCount(size)
  }
}

/** For text and bytes. */
private[parquet] final class BytesDecoder(page: PageCursor) extends ColumnDecoder(page) {
  import BytesDecoder._

  private val entries =
    page.dictionary.fold(new Values(ByteBuffer.allocate(0), 0)) { case (bytes, size) => new Values(bytes, size) }
  private var source = entries
  /** For each row, its number in `source`. */
  private var numbers = new Array[Int](0)

  override protected def expand(): Unit = {
    source = if (page.isCoded) entries else new Values(page.plain, page.present)
    numbers = valueNumbers(ofNull = source.count)
  }

  override protected def copy(from: Int, count: Int, vector: FieldVector, at: Int): Unit = {
    val text = vector.asInstanceOf[BaseVariableWidthVector]
    val offsets = text.getOffsetBufferAddress + 4L * at
    val start = Platform.getInt(null, offsets)
    val end = writeOffsets(from, count, offsets, start)
    if (text.getDataBuffer.capacity < end + 8) text.reallocDataBuffer(java.lang.Long.highestOneBit(end + 8) << 1)
    writeBytes(from, count, text.getDataBufferAddress + start)
    text.setLastSet(at + count - 1)
  }

  private def writeOffsets(from: Int, count: Int, offsets: Long, start: Int): Long = {
    val lengths = source.lengths
    var used = start.toLong
    var index = 0
    while (index < count) {
      used += lengths(numbers(from + index))
      index += 1
      Platform.putInt(null, offsets + 4L * index, used.toInt)
    }
    Math.toIntExact(used).toLong
  }

  private def writeBytes(from: Int, count: Int, target: Long): Unit = {
    val values = source
    var to = target
    var index = 0
    while (index < count) {
      val number = numbers(from + index)
      val start = Platform.BYTE_ARRAY_OFFSET.toLong + values.starts(number)
      val length = values.lengths(number).toLong
      // A short value moves as one long; the next one overwrites the excess.
      if (length <= 8) Platform.putLong(null, to, Platform.getLong(values.bytes, start))
      else Platform.copyMemory(values.bytes, start, null, to, length)
      to += length
      index += 1
    }
  }
}

private object BytesDecoder {
  /** Plain values, each after its length. One more, which is empty, stands for a null; eight spare bytes follow. */
  final class Values(plain: ByteBuffer, val count: Int) {
    val bytes = new Array[Byte](plain.remaining + 8)
    val starts = new Array[Int](count + 1)
    val lengths = new Array[Int](count + 1)
    plain.duplicate.get(bytes, 0, plain.remaining)

    private var at = 0
    for (index <- 0 until count) {
      lengths(index) = plain.getInt(plain.position() + at)
      starts(index) = at + 4
      if (lengths(index) < 0 || lengths(index) > plain.remaining - at - 4) {
        throw new IOException("A page ends inside a value")
      }
      at += 4 + lengths(index)
    }
  }
}
