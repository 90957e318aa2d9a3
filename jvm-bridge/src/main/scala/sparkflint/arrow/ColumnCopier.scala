package sparkflint.arrow

import java.lang.Double.doubleToRawLongBits

import org.apache.arrow.vector.{BaseFixedWidthVector, FieldVector, VarCharVector}
import org.apache.spark.sql.execution.vectorized.Dictionary
import org.apache.spark.sql.types._
import org.apache.spark.sql.vectorized.ColumnVector
import org.apache.spark.unsafe.Platform

/** Appends a column of Spark's to an Arrow vector, in bulk. It writes to raw memory, after making room. */
trait ColumnCopier {
  def append(column: ColumnVector, count: Int, at: Int): Unit
}

object ColumnCopier {

  /** None for the types that only Spark's own writer handles, a value at a time. */
  def apply(dataType: DataType, vector: FieldVector): Option[ColumnCopier] = {
    def fixed(offset: Int, all: (ColumnVector, Int) => AnyRef, put: (ColumnVector, Int, Long) => Unit) =
      Some(new Fixed(vector.asInstanceOf[BaseFixedWidthVector], offset, all, put))
    dataType match {
      case IntegerType | DateType =>
        fixed(
          Platform.INT_ARRAY_OFFSET,
          _.getInts(0, _),
          (from, row, to) => Platform.putInt(null, to, from.getInt(row)))
      case LongType | TimestampType | TimestampNTZType =>
        fixed(
          Platform.LONG_ARRAY_OFFSET,
          wide(_.decodeToLong(_), _.getLongs(0, _)),
          (from, row, to) => Platform.putLong(null, to, from.getLong(row)))
      case FloatType =>
        fixed(
          Platform.FLOAT_ARRAY_OFFSET,
          _.getFloats(0, _),
          (from, row, to) => Platform.putFloat(null, to, from.getFloat(row)))
      case DoubleType =>
        fixed(
          Platform.DOUBLE_ARRAY_OFFSET,
          wide((from, id) => doubleToRawLongBits(from.decodeToDouble(id)), _.getDoubles(0, _)),
          (from, row, to) => Platform.putDouble(null, to, from.getDouble(row)))
      case _: StringType => Some(new Text(vector.asInstanceOf[VarCharVector]))
      case _ => None
    }
  }

  /** All the 64-bit values of a column without nulls, as an array. Arrays of longs and doubles have one layout. */
  private def wide(
      bits: (Dictionary, Int) => Long,
      plain: (ColumnVector, Int) => AnyRef): (ColumnVector, Int) => AnyRef = {
    val dictionary = new DecodedDictionary((source, size) => Array.tabulate(size)(bits(source, _)))
    (column, count) =>
      dictionary.of(column, count).fold(plain(column, count)) { case (entries, ids) =>
        val values = new Array[Long](count)
        var row = 0
        while (row < count) {
          values(row) = entries(ids(row))
          row += 1
        }
        values
      }
  }

  private final class Fixed(
      vector: BaseFixedWidthVector,
      arrayOffset: Int,
      all: (ColumnVector, Int) => AnyRef,
      put: (ColumnVector, Int, Long) => Unit)
      extends ColumnCopier {

    override def append(column: ColumnVector, count: Int, at: Int): Unit = {
      while (vector.getValueCapacity < at + count) vector.reAlloc()
      val width = vector.getTypeWidth.toLong
      val start = vector.getDataBufferAddress + at * width
      if (column.hasNull) for (row <- 0 until count) {
        if (!column.isNullAt(row)) put(column, row, start + row * width)
      }
      else Platform.copyMemory(all(column, count), arrayOffset.toLong, null, start, count * width)
      markValid(column, count, vector.getValidityBufferAddress, at)
    }
  }

  private final class Text(vector: VarCharVector) extends ColumnCopier {
    // Entry i is bytes[starts(i), starts(i + 1)), and eight spare bytes follow the last.
    private val dictionary = new DecodedDictionary({ (source, size) =>
      val entries = (0 until size).map(source.decodeToBinary)
      (entries.scanLeft(0)(_ + _.length).toArray, Array.concat(entries :+ new Array[Byte](8): _*))
    })

    override def append(column: ColumnVector, count: Int, at: Int): Unit = {
      while (vector.getValueCapacity < at + count) vector.reallocValidityAndOffsetBuffers()
      val offsets = vector.getOffsetBufferAddress + 4L * at
      dictionary.of(column, count) match {
        case Some(((starts, bytes), ids)) => appendEntries(column, ids, offsets, starts, bytes)
        case None => appendValues(column, count, offsets)
      }
      vector.setLastSet(at + count - 1)
      markValid(column, count, vector.getValidityBufferAddress, at)
    }

    private def appendValues(column: ColumnVector, count: Int, offsets: Long): Unit = {
      var used = Platform.getInt(null, offsets)
      var row = 0
      while (row < count) {
        if (!column.isNullAt(row)) {
          val text = column.getUTF8String(row)
          text.writeToMemory(null, dataWithRoom(used.toLong + text.numBytes) + used)
          used += text.numBytes
        }
        row += 1
        Platform.putInt(null, offsets + 4L * row, used)
      }
    }

    private def appendEntries(
        column: ColumnVector,
        ids: Array[Int],
        offsets: Long,
        starts: Array[Int],
        bytes: Array[Byte]): Unit = {
      val count = ids.length
      val nulls = if (column.hasNull) Array.tabulate(count)(column.isNullAt) else null
      var used = Platform.getInt(null, offsets)
      var (data, room) = (0L, 0L)
      var row = 0
      while (row < count) {
        if (nulls == null || !nulls(row)) {
          val from = starts(ids(row))
          val size = starts(ids(row) + 1) - from
          if (used.toLong + size + 8 > room) {
            data = dataWithRoom(used.toLong + size + 8)
            room = vector.getDataBuffer.capacity
          }
          // A short entry moves as one long; the next row overwrites the excess.
          val source = Platform.BYTE_ARRAY_OFFSET.toLong + from
          if (size <= 8) Platform.putLong(null, data + used, Platform.getLong(bytes, source))
          else Platform.copyMemory(bytes, source, null, data + used, size.toLong)
          used += size
        }
        row += 1
        Platform.putInt(null, offsets + 4L * row, used)
      }
    }

    private def dataWithRoom(bytes: Long): Long = {
      while (vector.getDataBuffer.capacity < bytes) vector.reallocDataBuffer()
      vector.getDataBufferAddress
    }
  }

  /** The bits start as zeros. */
  private def markValid(column: ColumnVector, count: Int, bits: Long, at: Int): Unit = {
    val hasNull = column.hasNull
    var row = 0
    while (row < count) {
      val bit = at + row
      val address = bits + (bit >> 3)
      if (!hasNull && (bit & 7) == 0 && row + 8 <= count) {
        Platform.putByte(null, address, -1)
        row += 8
      } else {
        if (!column.isNullAt(row)) {
          Platform.putByte(null, address, (Platform.getByte(null, address) | 1 << (bit & 7)).toByte)
        }
        row += 1
      }
    }
  }
}
