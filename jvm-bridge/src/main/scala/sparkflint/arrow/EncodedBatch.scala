package sparkflint.arrow

import java.nio.ByteBuffer
import java.nio.channels.WritableByteChannel

import scala.jdk.CollectionConverters._
import scala.util.Using

import org.apache.arrow.vector.{FieldVector, VectorUnloader}
import org.apache.arrow.vector.ipc.WriteChannel
import org.apache.arrow.vector.ipc.message.{ArrowDictionaryBatch, ArrowRecordBatch, MessageSerializer}
import org.apache.arrow.vector.types.pojo.{DictionaryEncoding, Field, FieldType, Schema}

/** A batch that is valid until the next one is asked for. A column with `entries` holds 32-bit codes into them. */
final class EncodedBatch(vectors: Seq[FieldVector], val rows: Int, entries: Seq[Option[FieldVector]]) {
  import EncodedBatch._

  def column(index: Int): FieldVector = vectors(index)

  /** These of its columns, as an Arrow IPC stream. */
  def bytes(columns: Seq[Int]): Array[Byte] = Using.Manager { use =>
    val fields = columns.map { index =>
      entries(index).fold(vectors(index).getField) { dictionary =>
        new Field(
          dictionary.getName,
          new FieldType(true, dictionary.getField.getType, new DictionaryEncoding(index.toLong, false, null)),
          null)
      }
    }
    val dictionaries =
      for (index <- columns; dictionary <- entries(index))
        yield use(new ArrowDictionaryBatch(index.toLong, unload(Seq(dictionary), dictionary.getValueCount), false))
    val batch = use(unload(columns.map(vectors), rows))
    toBytes { channel =>
      MessageSerializer.serialize(channel, new Schema(fields.asJava))
      dictionaries.foreach(MessageSerializer.serialize(channel, _))
      MessageSerializer.serialize(channel, batch): Unit
    }
  }.get
}

object EncodedBatch {
  private def unload(vectors: Seq[FieldVector], rows: Int): ArrowRecordBatch = {
    val root = BatchEncoder.asRoot(vectors)
    root.setRowCount(rows)
    new VectorUnloader(root).getRecordBatch
  }

  /** Writes twice, first only to measure, so that the bytes are copied once. */
  private def toBytes(write: WriteChannel => Unit): Array[Byte] = {
    val measure = channelTo(source => source.position(source.limit()))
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
