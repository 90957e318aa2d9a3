package sparkflint.arrow

import java.nio.ByteBuffer
import java.nio.channels.WritableByteChannel

import scala.jdk.CollectionConverters._
import scala.util.Using

import org.apache.arrow.vector.{FieldVector, VectorSchemaRoot, VectorUnloader}
import org.apache.arrow.vector.ipc.WriteChannel
import org.apache.arrow.vector.ipc.message.MessageSerializer
import org.apache.spark.TaskContext
import org.apache.spark.sql.catalyst.InternalRow
import org.apache.spark.sql.execution.arrow.ArrowWriter
import org.apache.spark.sql.types.DataType
import org.apache.spark.sql.vectorized.ColumnarBatch

/** An Arrow IPC stream of one batch. */
final case class EncodedBatch(bytes: Array[Byte], rows: Int)

/** Turns one task's rows or columnar batches into Arrow batches, with their columns in the given order. */
final class BatchEncoder(types: Seq[DataType], order: Seq[Int]) {
  import BatchEncoder._

  private val allocator = ArrowFields.newAllocator("encoder")
  private val root = VectorSchemaRoot.create(ArrowFields.schemaOf(types), allocator)
  private val vectors = root.getFieldVectors.asScala.toIndexedSeq
  root.allocateNew()
  TaskContext.get().addTaskCompletionListener[Unit] { _ => root.close(); allocator.close() }

  def fromRows(rows: Iterator[InternalRow]): Iterator[EncodedBatch] = {
    val writer = ArrowWriter.create(root)
    batchesOf(rows, writer, RowsBetweenChecks) { (row, _) => writer.write(row); 1 }
  }

  def fromColumns(batches: Iterator[ColumnarBatch]): Iterator[EncodedBatch] = {
    val copiers = types.zip(vectors).map { case (dataType, vector) => ColumnCopier(dataType, vector) }.toIndexedSeq
    val others = copiers.indices.filter(copiers(_).isEmpty)
    val writer = ArrowWriter.create(rootOf(others.map(vectors)))
    batchesOf(batches, writer, 1) { (batch, at) =>
      for (index <- copiers.indices; copier <- copiers(index)) copier.append(batch.column(index), batch.numRows, at)
      if (others.nonEmpty) {
        new ColumnarBatch(others.map(batch.column).toArray, batch.numRows).rowIterator.forEachRemaining(writer.write(_))
      }
      batch.numRows
    }
  }

  /** `append` takes an item and the number of rows so far, and gives the number that it added. */
  private def batchesOf[T](items: Iterator[T], writer: ArrowWriter, checkEvery: Int)(append: (T, Int) => Int) =
    Iterator
      .continually {
        var rows = 0
        var nextCheck = 1
        var full = false
        while (!full && items.hasNext) {
          rows += append(items.next(), rows)
          if (rows >= nextCheck) {
            full = rows >= BatchRows || vectors.map(bytesOf(_, rows)).sum >= BatchBytes
            nextCheck = rows + math.min(rows, checkEvery)
          }
        }
        Option.when(rows > 0)(flush(writer, rows))
      }
      .takeWhile(_.isDefined)
      .flatten

  private def bytesOf(vector: FieldVector, rows: Int): Long = {
    // Trailing nulls have no offsets until the count is set.
    vector.setValueCount(rows)
    vector.getBufferSize.toLong
  }

  private def flush(writer: ArrowWriter, rows: Int): EncodedBatch = {
    writer.finish()
    val ordered = rootOf(order.map(vectors))
    ordered.setRowCount(rows)
    val bytes = Using.resource(new VectorUnloader(ordered).getRecordBatch) { batch =>
      toBytes { channel =>
        MessageSerializer.serialize(channel, ordered.getSchema)
        MessageSerializer.serialize(channel, batch): Unit
      }
    }
    writer.reset()
    vectors.foreach(_.reset())
    EncodedBatch(bytes, rows)
  }
}

object BatchEncoder {
  private val BatchBytes = 2L << 20
  private val BatchRows = 1 << 18
  private val RowsBetweenChecks = 1024

  private def rootOf(vectors: Seq[FieldVector]) = new VectorSchemaRoot(vectors.map(_.getField).asJava, vectors.asJava, 0)

  /** Writes twice, first only to measure, so that the bytes are copied once. */
  private def toBytes(write: WriteChannel => Unit): Array[Byte] = {
    val measure = channelTo(source => source.position(source.limit))
    write(measure)
    val target = ByteBuffer.allocate(Math.toIntExact(measure.getCurrentPosition))
    write(channelTo(target.put))
    target.array
  }

  private def channelTo(consume: ByteBuffer => ByteBuffer) = new WriteChannel(new WritableByteChannel {
    override def write(source: ByteBuffer): Int = {
      val count = source.remaining
      consume(source)
      count
    }
    override def isOpen: Boolean = true
    override def close(): Unit = ()
  })
}
