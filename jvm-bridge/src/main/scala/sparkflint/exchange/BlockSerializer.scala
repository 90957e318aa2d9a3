package sparkflint.exchange

import java.io.{DataInputStream, DataOutputStream, InputStream, OutputStream}
import java.nio.ByteBuffer

import scala.reflect.ClassTag

import org.apache.spark.serializer.{DeserializationStream, SerializationStream, SerializerInstance}
import org.apache.spark.sql.connect.flint.SparkInternals.RelocatableSerializer

/** Shuffles a block as its length and its bytes. The key only picks the partition, so it is not written. */
final class BlockSerializer extends RelocatableSerializer {
  override def newInstance(): SerializerInstance = new SerializerInstance {
    override def serializeStream(stream: OutputStream): SerializationStream = new SerializationStream {
      private val out = new DataOutputStream(stream)
      override def writeKey[T: ClassTag](key: T): SerializationStream = this
      override def writeObject[T: ClassTag](value: T): SerializationStream = {
        val block = value.asInstanceOf[Array[Byte]]
        out.writeInt(block.length)
        out.write(block)
        this
      }
      override def flush(): Unit = out.flush()
      override def close(): Unit = out.close()
    }

    override def deserializeStream(stream: InputStream): DeserializationStream = new DeserializationStream {
      private val in = new DataInputStream(stream)
      override def readObject[T: ClassTag](): T = onlyInShuffles
      override def close(): Unit = in.close()

      // Spark's default takes any early end for the end of the data, even one inside a block.
      override def asKeyValueIterator: Iterator[(Any, Any)] =
        Iterator.continually(nextBlock()).takeWhile(_.isDefined).map(block => (0, block.get))

      /** None at the end of the data, where it closes the stream as Spark expects. */
      private def nextBlock(): Option[Array[Byte]] = {
        val firstByte = in.read()
        if (firstByte < 0) {
          close()
          None
        } else {
          val block = new Array[Byte](firstByte << 24 | in.readUnsignedByte() << 16 | in.readUnsignedShort())
          in.readFully(block)
          Some(block)
        }
      }
    }

    override def serialize[T: ClassTag](value: T): ByteBuffer = onlyInShuffles
    override def deserialize[T: ClassTag](bytes: ByteBuffer): T = onlyInShuffles
    override def deserialize[T: ClassTag](bytes: ByteBuffer, loader: ClassLoader): T = onlyInShuffles

    private def onlyInShuffles = throw new UnsupportedOperationException("Blocks are serialized only in shuffles")
  }
}
