package sparkflint.connectors

import java.io.{BufferedInputStream, ByteArrayOutputStream, InputStream}
import java.util.zip.GZIPInputStream

import scala.jdk.CollectionConverters._
import scala.util.Using

import com.fasterxml.jackson.databind.JsonNode
import org.apache.hadoop.conf.Configuration
import org.apache.hadoop.fs.Path
import org.apache.hadoop.io.compress.CompressionCodecFactory
import org.apache.spark.paths.SparkPath
import org.apache.spark.sql.classic.SparkSession

import sparkflint.Json

/** The bytes of files, uncompressed, wherever Spark can read them. */
private[connectors] final class FileBytes(conf: Configuration) extends AutoCloseable {
  import FileBytes._

  private val codecs = new CompressionCodecFactory(conf)
  private var current = Option.empty[InputStream]

  override def close(): Unit = current.foreach(_.close())

  /** Lists the files as Spark does, by name, and gives the first bytes of a few that are spread over the list. */
  def survey(session: SparkSession, paths: Seq[String], bytes: Int): (JsonNode, Seq[Array[Byte]]) = {
    val table = session.read.format("binaryFile").load(paths: _*)
    val files = table.inputFiles.toIndexedSeq.map(SparkPath.fromUrlString(_).toPath).sortBy(_.toString)
    val sampled = files.indices.by(math.max(1, (files.size + SampledFiles - 1) / SampledFiles))
    val listed = files.asJava.parallelStream.map[JsonNode] { path =>
      val length = path.getFileSystem(conf).getFileStatus(path).getLen
      val isPlain = codecs.getCodec(path) == null && (length < ChunkBytes || !Using.resource(raw(path, 0))(isGzip))
      Json.obj("path" -> path.toString, "length" -> length, "isPlain" -> isPlain)
    }
    val folders = table.schema.names.toSeq.drop(Seq("path", "modificationTime", "length", "content").size)
    val listing =
      Json.obj("listed" -> listed.toList.asScala.toSeq, "folders" -> folders, "sampled" -> sampled, "bytes" -> bytes)
    (listing, sampled.map(index => Using.resource(whole(files(index)))(_.readNBytes(bytes))))
  }

  /**
   * The lines that begin from `start` up to `end`, in chunks, and then an empty one. With no `end`, all that follow.
   */
  def read(range: JsonNode): Iterator[Array[Byte]] = {
    close()
    val (path, start) = (new Path(range.get("path").asText), range.get("start").asLong)
    val in = if (start == 0) whole(path) else raw(path, start - 1)
    current = Some(in)
    var left = range.path("end").asLong(Long.MaxValue) - (if (start == 0) 0 else start - 1 + restOfLine(in).length)
    var endsLine = true
    val chunks = Iterator.continually {
      val chunk =
        if (left > 0) in.readNBytes(math.min(left, ChunkBytes).toInt) else if (endsLine) Array.emptyByteArray
        else restOfLine(in)
      endsLine = left <= 0 || chunk.lastOption.contains('\n'.toByte)
      left -= chunk.length
      chunk
    }
    chunks.takeWhile(_.nonEmpty) ++ Iterator(Array.emptyByteArray)
  }

  private def raw(path: Path, from: Long): BufferedInputStream = {
    val in = path.getFileSystem(conf).open(path)
    if (from > 0) in.seek(from)
    new BufferedInputStream(in, BufferBytes)
  }

  /** Gzip goes by its first bytes, whatever the name. */
  private def whole(path: Path): InputStream = {
    val in = raw(path, 0)
    val codec = Option(codecs.getCodec(path)).filterNot(_.getDefaultExtension == ".gz")
    if (isGzip(in)) new GZIPInputStream(in, BufferBytes) else codec.fold[InputStream](in)(_.createInputStream(in))
  }
}

private object FileBytes {
  private val SampledFiles = 8
  private val ChunkBytes = 1L << 20
  private val BufferBytes = 1 << 16

  private def isGzip(in: BufferedInputStream): Boolean = {
    in.mark(2)
    try in.read() == 0x1f && in.read() == 0x8b
    finally in.reset()
  }

  private def restOfLine(in: InputStream): Array[Byte] = {
    val line = new ByteArrayOutputStream()
    var byte = 0
    while (byte != '\n' && { byte = in.read(); byte >= 0 }) line.write(byte)
    line.toByteArray
  }
}
