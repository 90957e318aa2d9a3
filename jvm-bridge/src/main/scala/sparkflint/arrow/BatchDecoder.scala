package sparkflint.arrow

import java.io.ByteArrayInputStream
import java.nio.channels.Channels

import scala.jdk.CollectionConverters._
import scala.util.Using

import org.apache.arrow.vector.{VectorLoader, VectorSchemaRoot}
import org.apache.arrow.vector.ipc.ReadChannel
import org.apache.arrow.vector.ipc.message.MessageSerializer
import org.apache.spark.TaskContext
import org.apache.spark.sql.types.DataType
import org.apache.spark.sql.vectorized.ColumnarBatch

/** Turns a worker's Arrow batches into Spark's. A batch is valid until the next one is decoded. */
final class BatchDecoder(types: Seq[DataType]) extends AutoCloseable {
  private val schema = ArrowFields.schemaOf(types)
  private val allocator = ArrowFields.newAllocator("decoder")
  private var current = Option.empty[VectorSchemaRoot]
  override def close(): Unit = {
    current.foreach(_.close())
    allocator.close()
  }

  def decode(bytes: Array[Byte]): ColumnarBatch = {
    current.foreach(_.close())
    val root = VectorSchemaRoot.create(schema, allocator)
    current = Some(root)

    val stream = new ByteArrayInputStream(bytes)
    val channel = new ReadChannel(Channels.newChannel(stream))
    MessageSerializer.readMessage(channel) // The schema, which we know.
    val message = MessageSerializer.readMessage(channel)
    val body = allocator.buffer(message.getMessageBodyLength)
    body.setBytes(0, bytes, bytes.length - stream.available, message.getMessageBodyLength)
    // The batch takes over the body.
    Using.resource(MessageSerializer.deserializeRecordBatch(message, body))(new VectorLoader(root).load)

    val columns = types.lazyZip(root.getFieldVectors.asScala).map(FlatColumnVector.orSparks).toArray
    new ColumnarBatch(columns, root.getRowCount)
  }
}

object BatchDecoder {
  def forTask(types: Seq[DataType]): BatchDecoder = {
    val decoder = new BatchDecoder(types)
    TaskContext.get().addTaskCompletionListener[Unit](_ => decoder.close())
    decoder
  }
}
