package sparkflint.arrow

import java.io.ByteArrayInputStream
import java.nio.{ByteBuffer, ByteOrder}
import java.nio.channels.Channels

import org.apache.arrow.flatbuf.RecordBatch
import org.apache.arrow.vector.ipc.ReadChannel
import org.apache.arrow.vector.ipc.message.MessageSerializer
import org.apache.spark.sql.types._
import org.apache.spark.sql.vectorized.{ColumnarBatch, ColumnVector}
import org.apache.spark.unsafe.Platform

import sparkflint.shim.Shim

/** Turns an Arrow IPC stream of one batch into Spark's batch, with no copy. `ArrowFields` gives each type's layout. */
object BatchDecoder {
  private val Absent = -1

  def decode(types: Seq[DataType], bytes: Array[Byte]): ColumnarBatch = {
    val stream = new ByteArrayInputStream(bytes)
    val channel = new ReadChannel(Channels.newChannel(stream))
    MessageSerializer.readMessage(channel) // The schema, which we know.
    val header = new RecordBatch
    MessageSerializer.readMessage(channel).getMessage.header(header)
    val rows = Math.toIntExact(header.length)
    val body = new Body(bytes, bytes.length - stream.available, header)
    new ColumnarBatch(types.map(body.nextColumn(_, rows)).toArray, rows)
  }

  /** Takes the batch's nodes and buffers in their order, which is depth first. */
  private final class Body(bytes: Array[Byte], start: Int, header: RecordBatch) {
    private val nodes = Iterator.tabulate(header.nodesLength)(header.nodes(_))
    private val buffers = Iterator.tabulate(header.buffersLength)(header.buffers(_))

    def nextColumn(dataType: DataType, leastRows: Int): ColumnVector = dataType match {
      case wrapper: UserDefinedType[_] => nextColumn(wrapper.sqlType, leastRows)
      case _ =>
        val node = nodes.next()
        require(node.length >= leastRows, "A worker's column is too short")
        val rows = Math.toIntExact(node.length)
        if (dataType == NullType) new HeapColumnVector(dataType, bytes, rows, Absent, Absent, Absent, Array.empty)
        else withBuffers(dataType, rows, node.nullCount.toInt)
    }

    private def withBuffers(dataType: DataType, rows: Int, nulls: Int): ColumnVector = {
      val bitmapBytes = (rows + 7L) / 8
      val validity = nextBuffer(if (nulls > 0) bitmapBytes else 0)
      def column(offsets: Int, data: Int, children: Seq[ColumnVector] = Nil) =
        new HeapColumnVector(dataType, bytes, nulls, validity, offsets, data, children.toArray)
      def list(item: DataType) = {
        val (offsets, items) = nextOffsets(rows)
        column(offsets, Absent, Seq(nextColumn(item, items)))
      }
      dataType match {
        case array: ArrayType => list(array.elementType)
        case map: MapType => list(new StructType().add("key", map.keyType).add("value", map.valueType))
        case struct: StructType => column(Absent, Absent, struct.map(field => nextColumn(field.dataType, rows)))
        case _ if Shim.isVariant(dataType) => column(Absent, Absent, Seq.fill(2)(nextColumn(BinaryType, rows)))
        case _: StringType | BinaryType =>
          val (offsets, size) = nextOffsets(rows)
          column(offsets, nextBuffer(size.toLong))
        case BooleanType => column(Absent, nextBuffer(bitmapBytes))
        case _: DecimalType => column(Absent, nextBuffer(16L * rows))
        case CalendarIntervalType => column(Absent, Absent, intervalParts(column(Absent, nextBuffer(16L * rows)), rows))
        case _ => column(Absent, nextBuffer(dataType.defaultSize.toLong * rows))
      }
    }

    /** Arrow has each row's months, days and nanoseconds side by side. Spark reads three columns, with microseconds. */
    private def intervalParts(packed: ColumnVector, rows: Int): Seq[ColumnVector] = {
      val parts = ByteBuffer.allocate(16 * rows).order(ByteOrder.nativeOrder)
      val (months, days, micros) = (0, 4 * rows, 8 * rows)
      for (row <- 0 until rows) {
        parts.putInt(months + 4 * row, packed.getInt(4 * row))
        parts.putInt(days + 4 * row, packed.getInt(4 * row + 1))
        parts.putLong(micros + 8 * row, packed.getLong(2 * row + 1) / 1000)
      }
      def part(dataType: DataType, data: Int) =
        new HeapColumnVector(dataType, parts.array, 0, Absent, Absent, data, Array.empty)
      Seq(part(IntegerType, months), part(IntegerType, days), part(LongType, micros))
    }

    /** The buffer's position, and its last offset. */
    private def nextOffsets(rows: Int): (Int, Int) =
      if (rows == 0) (nextBuffer(0), 0)
      else {
        val at = nextBuffer(4L * rows + 4)
        (at, Platform.getInt(bytes, Platform.BYTE_ARRAY_OFFSET + at + 4L * rows))
      }

    private def nextBuffer(leastBytes: Long): Int = {
      val buffer = buffers.next()
      require(
        buffer.length >= leastBytes && buffer.offset >= 0 && start + buffer.offset + leastBytes <= bytes.length,
        "A worker's buffer is too short")
      start + buffer.offset.toInt
    }
  }
}
