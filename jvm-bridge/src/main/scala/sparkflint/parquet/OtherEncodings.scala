package sparkflint.parquet

import java.nio.ByteBuffer

import org.apache.parquet.bytes.{ByteBufferInputStream, HeapByteBufferAllocator}
import org.apache.parquet.column.{ColumnDescriptor, Encoding, ValuesType}
import org.apache.parquet.column.values.plain.{FixedLenByteArrayPlainValuesWriter, PlainValuesWriter}
import org.apache.parquet.column.values.rle.RunLengthBitPackingHybridEncoder
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName

/**
 * Has parquet-mr turn a page's encoding into one that we decode. It is slow, and only for the levels of the oldest
 * writers, or a page whose encoding the footer does not list.
 */
private[parquet] object OtherEncodings {
  private val SlabBytes = 1 << 10
  private val PageBytes = 1 << 20
  private val Heap = HeapByteBufferAllocator.getInstance

  /** The definition levels at the start of a page, as runs. Moves the page's position past them. */
  def takeLevels(page: ByteBuffer, encoding: Encoding, column: ColumnDescriptor, count: Int): ByteBuffer = {
    val in = ByteBufferInputStream.wrap(page.slice)
    val levels = encoding.getValuesReader(column, ValuesType.DEFINITION_LEVEL)
    levels.initFromPage(count, in)
    val runs = new RunLengthBitPackingHybridEncoder(1, SlabBytes, PageBytes, Heap)
    for (_ <- 0 until count) runs.writeInt(levels.readInteger())
    page.position(page.position() + in.position().toInt)
    PageCursor.toHeapBuffer(runs.toBytes)
  }

  def asPlain(page: ByteBuffer, encoding: Encoding, column: ColumnDescriptor, count: Int): ByteBuffer = {
    val values = encoding.getValuesReader(column, ValuesType.VALUES)
    values.initFromPage(count, ByteBufferInputStream.wrap(page.slice))
    val stored = column.getPrimitiveType
    val plain =
      if (stored.getPrimitiveTypeName != PrimitiveTypeName.FIXED_LEN_BYTE_ARRAY)
        new PlainValuesWriter(SlabBytes, PageBytes, Heap)
      else new FixedLenByteArrayPlainValuesWriter(stored.getTypeLength, SlabBytes, PageBytes, Heap)
    for (_ <- 0 until count) stored.getPrimitiveTypeName match {
      case PrimitiveTypeName.INT32 => plain.writeInteger(values.readInteger())
      case PrimitiveTypeName.INT64 => plain.writeLong(values.readLong())
      case PrimitiveTypeName.FLOAT => plain.writeFloat(values.readFloat())
      case PrimitiveTypeName.DOUBLE => plain.writeDouble(values.readDouble())
      case _ => plain.writeBytes(values.readBytes())
    }
    PageCursor.toHeapBuffer(plain.getBytes)
  }
}
