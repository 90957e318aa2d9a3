package sparkflint.arrow

import org.apache.arrow.vector.{BaseFixedWidthVector, FieldVector, VarCharVector}
import org.apache.spark.sql.types._
import org.apache.spark.sql.vectorized.ColumnVector
import org.apache.spark.unsafe.Platform

/** Appends a column of Spark's to an Arrow vector, in bulk. It writes to raw memory, after making room. */
private[arrow] trait ColumnCopier {
  def append(column: ColumnVector, count: Int, at: Int): Unit
}

private[arrow] object ColumnCopier {

  /** None for the types that only Spark's own writer handles, a value at a time. */
  def apply(dataType: DataType, vector: FieldVector): Option[ColumnCopier] = {
    def fixed[T](offset: Int, all: (ColumnVector, Int) => Array[T], put: (ColumnVector, Int, Long) => Unit) =
      Some(new Fixed(vector.asInstanceOf[BaseFixedWidthVector], offset, all, put))
    dataType match {
      case IntegerType | DateType =>
        fixed(Platform.INT_ARRAY_OFFSET, _.getInts(0, _), (from, row, to) => Platform.putInt(null, to, from.getInt(row)))
      case LongType | TimestampType | TimestampNTZType =>
        fixed(Platform.LONG_ARRAY_OFFSET, _.getLongs(0, _), (from, row, to) => Platform.putLong(null, to, from.getLong(row)))
      case FloatType =>
        fixed(Platform.FLOAT_ARRAY_OFFSET, _.getFloats(0, _), (from, row, to) => Platform.putFloat(null, to, from.getFloat(row)))
      case DoubleType =>
        fixed(Platform.DOUBLE_ARRAY_OFFSET, _.getDoubles(0, _), (from, row, to) => Platform.putDouble(null, to, from.getDouble(row)))
      case _: StringType => Some(new Text(vector.asInstanceOf[VarCharVector]))
      case _ => None
    }
  }

  private final class Fixed[T](
      vector: BaseFixedWidthVector,
      arrayOffset: Int,
      all: (ColumnVector, Int) => Array[T],
      put: (ColumnVector, Int, Long) => Unit)
      extends ColumnCopier {

    override def append(column: ColumnVector, count: Int, at: Int): Unit = {
      while (vector.getValueCapacity < at + count) vector.reAlloc()
      val width = vector.getTypeWidth.toLong
      val start = vector.getDataBufferAddress + at * width
      if (column.hasNull) for (row <- 0 until count) { if (!column.isNullAt(row)) put(column, row, start + row * width) }
      else Platform.copyMemory(all(column, count), arrayOffset.toLong, null, start, count * width)
      markValid(column, count, vector.getValidityBufferAddress, at)
    }
  }

  private final class Text(vector: VarCharVector) extends ColumnCopier {
    override def append(column: ColumnVector, count: Int, at: Int): Unit = {
      while (vector.getValueCapacity < at + count) vector.reallocValidityAndOffsetBuffers()
      val offsets = vector.getOffsetBufferAddress + 4L * at
      var used = Platform.getInt(null, offsets)
      var data = vector.getDataBuffer
      var row = 0
      while (row < count) {
        if (!column.isNullAt(row)) {
          val text = column.getUTF8String(row)
          val end = Math.addExact(used, text.numBytes)
          while (data.capacity < end) {
            vector.reallocDataBuffer()
            data = vector.getDataBuffer
          }
          text.writeToMemory(null, data.memoryAddress + used)
          used = end
        }
        row += 1
        Platform.putInt(null, offsets + 4L * row, used)
      }
      vector.setLastSet(at + count - 1)
      markValid(column, count, vector.getValidityBufferAddress, at)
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
        if (!column.isNullAt(row)) Platform.putByte(null, address, (Platform.getByte(null, address) | 1 << (bit & 7)).toByte)
        row += 1
      }
    }
  }
}
