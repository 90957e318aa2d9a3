package sparkflint.arrow

import org.apache.arrow.vector.{BaseFixedWidthVector, BaseVariableWidthVector, BitVector, BitVectorHelper, FieldVector}
import org.apache.spark.unsafe.Platform

/** A selection vector: the numbers of some rows of a batch, in ascending order. */
final class Selection {
  private var rows = Array.emptyIntArray
  private var count = 0

  def size: Int = count
  def first: Int = rows(0)
  def last: Int = rows(count - 1)

  def selectAll(batchRows: Int): Unit = {
    if (rows.length < batchRows) rows = new Array[Int](batchRows)
    count = batchRows
    java.util.Arrays.setAll(rows, (row: Int) => row)
  }

  def retain(passes: Int => Boolean): Unit = {
    var kept = 0
    var index = 0
    while (index < count) {
      val row = rows(index)
      rows(kept) = row
      kept += (if (passes(row)) 1 else 0)
      index += 1
    }
    count = kept
  }

  /** Moves the selected rows, at least one, to the front of a flat vector. It holds the batch from the row `start` on. */
  def compact(vector: FieldVector, start: Int): Unit = if (last - start >= count) {
    val hasNull = BitVectorHelper.getNullCount(vector.getValidityBuffer, last - start + 1) > 0
    if (hasNull) compactBits(vector.getValidityBufferAddress, start)
    vector match {
      case _: BitVector => compactBits(vector.getDataBufferAddress, start)
      case fixed: BaseFixedWidthVector => compactValues(fixed.getDataBufferAddress, fixed.getTypeWidth.toLong, start)
      case other => compactBytes(other.asInstanceOf[BaseVariableWidthVector], start)
    }
  }

  /** A byte is written once it is whole, and by then its own bits have been read. */
  private def compactBits(bits: Long, start: Int): Unit = {
    var byte = 0
    var index = 0
    while (index < count) {
      val row = rows(index) - start
      byte |= (Platform.getByte(null, bits + (row >> 3)) >> (row & 7) & 1) << (index & 7)
      index += 1
      if ((index & 7) == 0 || index == count) {
        Platform.putByte(null, bits + ((index - 1) >> 3), byte.toByte)
        byte = 0
      }
    }
  }

  private def compactValues(data: Long, width: Long, start: Int): Unit = {
    var index = 0
    while (index < count) {
      val from = data + width * (rows(index) - start)
      val to = data + width * index
      if (width >= 8) Platform.putLong(null, to, Platform.getLong(null, from))
      else if (width == 4) Platform.putInt(null, to, Platform.getInt(null, from))
      else if (width == 2) Platform.putShort(null, to, Platform.getShort(null, from))
      else Platform.putByte(null, to, Platform.getByte(null, from))
      if (width == 16) Platform.putLong(null, to + 8, Platform.getLong(null, from + 8))
      index += 1
    }
  }

  /** An offset is overwritten only once no later row needs it: while no row has been dropped, with the same value. */
  private def compactBytes(vector: BaseVariableWidthVector, start: Int): Unit = {
    val offsets = vector.getOffsetBufferAddress
    val data = vector.getDataBufferAddress
    var used = 0
    var index = 0
    while (index < count) {
      val at = offsets + 4L * (rows(index) - start)
      val from = Platform.getInt(null, at)
      val length = Platform.getInt(null, at + 4) - from
      Platform.copyMemory(null, data + from, null, data + used, length.toLong)
      used += length
      index += 1
      Platform.putInt(null, offsets + 4L * index, used)
    }
    vector.setLastSet(count - 1)
  }
}
