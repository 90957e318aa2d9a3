package sparkflint.fs

import java.io.{BufferedInputStream, ByteArrayOutputStream, EOFException, File, InputStream, IOException}
import java.util.zip.GZIPInputStream

import scala.jdk.CollectionConverters._
import scala.util.Using

import com.fasterxml.jackson.databind.JsonNode
import org.apache.hadoop.conf.Configuration
import org.apache.hadoop.fs.{LocalFileSystem, Path}
import org.apache.hadoop.io.compress.CompressionCodecFactory
import org.apache.spark.paths.SparkPath
import org.apache.spark.sql.classic.SparkSession
import org.apache.spark.sql.execution.datasources.HadoopFsRelation

import sparkflint.common.FlintError
import sparkflint.files.FileSource
import sparkflint.protocol.Json

/** The bytes of files, uncompressed, wherever Spark can read them. */
final class FileBytes(conf: Configuration) extends AutoCloseable {
  import FileBytes._

  private val codecs = new CompressionCodecFactory(conf)
  private var current = Option.empty[InputStream]

  override def close(): Unit = current.foreach(_.close())

  /** Lists the files by name, and gives the first bytes of a few that are spread over the list. */
  def survey(session: SparkSession, paths: Seq[String], bytes: Int): (JsonNode, Seq[Array[Byte]]) = {
    paths.find(_.matches(OwnDescriptor)).foreach(path => throw isPipe(path))
    val table = listingOf(session, paths)
    val files = table.location.inputFiles.toIndexedSeq.map(SparkPath.fromUrlString(_).toPath).sortBy(_.toString)
    files.find(isSpecial).foreach(path => throw isPipe(shown(path)))
    val sampled = files.indices.by(math.max(1, (files.size + SampledFiles - 1) / SampledFiles))
    val listed = files.asJava.parallelStream.map[JsonNode] { path =>
      val length = path.getFileSystem(conf).getFileStatus(path).getLen
      val isPlain = codecs.getCodec(path) == null && (length < ChunkBytes || !Using.resource(raw(path, 0))(isGzip))
      Json.obj("path" -> path.toString, "length" -> length, "isPlain" -> isPlain)
    }
    val folders = table.partitionSchema.names.toSeq
    val listing =
      Json.obj("listed" -> listed.toList.asScala.toSeq, "folders" -> folders, "sampled" -> sampled, "bytes" -> bytes)
    (listing, sampled.map(index => Using.resource(whole(files(index)))(_.readNBytes(bytes))))
  }

  /**
   * The lines that begin from `start` up to `end`, in chunks, and then an empty one. With no `end`, all that follow.
   * No line is held whole, however long it is: the worker has the limit.
   */
  def read(range: JsonNode): Iterator[Array[Byte]] = {
    close()
    val (path, start) = (new Path(range.get("path").asText), range.get("start").asLong)
    val in = if (start == 0) whole(path) else raw(path, start - 1)
    current = Some(in)
    var left = range.path("end").asLong(Long.MaxValue) - (start - 1).max(0)
    var endsLine = start == 0
    while (!endsLine && left > 0) {
      val skipped = restOfLine(in)
      endsLine = skipped.isEmpty || skipped.last == '\n'
      left -= skipped.length
    }
    // A line that runs through the whole range is an earlier range's.
    endsLine = true
    val chunks = Iterator.continually {
      val chunk =
        if (left > 0) in.readNBytes(math.min(left, ChunkBytes).toInt)
        else if (endsLine) Array.emptyByteArray
        else restOfLine(in)
      endsLine = chunk.lastOption.contains('\n'.toByte)
      left -= chunk.length
      chunk
    }
    chunks.takeWhile(_.nonEmpty) ++ Iterator(Array.emptyByteArray)
  }

  /** Past Hadoop's checksum files, which go stale when a file is edited, and fail on a name with a colon. */
  private def raw(path: Path, from: Long): BufferedInputStream = {
    val in = path.getFileSystem(conf) match {
      case local: LocalFileSystem => local.getRaw.open(path)
      case other => other.open(path)
    }
    if (from > 0) in.seek(from)
    new BufferedInputStream(in, BufferBytes)
  }

  /** Gzip goes by its first bytes, whatever the name. */
  def whole(path: Path): InputStream = {
    val in = raw(path, 0)
    val codec = Option(codecs.getCodec(path)).filterNot(_.getDefaultExtension == ".gz")
    if (isGzip(in)) new Unpacked(path, in, new GZIPInputStream(_, BufferBytes))
    else codec.fold[InputStream](in)(own => new Unpacked(path, in, own.createInputStream(_)))
  }
}

object FileBytes {
  private val SampledFiles = 8
  private val ChunkBytes = 1L << 20
  private val BufferBytes = 1 << 16
  /** Each process has its own files of these names, so the driver would not open the client's. */
  private val OwnDescriptor = "(file:/*)?/(dev/stdin|(dev|proc/self)/fd/\\d+)"

  private def listingOf(session: SparkSession, paths: Seq[String]): HadoopFsRelation = {
    val request = Json.obj("format" -> "binaryFile", "paths" -> paths)
    new FileSource()
      .createRelation(session.sqlContext, Map("sparkflint.files" -> request.toString))
      .asInstanceOf[HadoopFsRelation]
  }

  def shown(path: Path): String = if (LiteralPaths.isLocal(path)) path.toUri.getPath else path.toString

  /** Opening a FIFO would wait for its writer without end. */
  private def isSpecial(path: Path): Boolean = {
    val file = new File(path.toUri.getPath)
    LiteralPaths.isLocal(path) && file.exists && !file.isFile
  }

  private def isPipe(path: String): RuntimeException =
    FlintError(
      "INVALID_ARGUMENT",
      s"$path is a pipe or a device, and Spark must be able to open a file more than once. " +
        "Save what it gives as a file, and read that.")

  private def isGzip(in: BufferedInputStream): Boolean = {
    in.mark(2)
    try in.read() == 0x1f && in.read() == 0x8b
    finally in.reset()
  }

  /** With its line feed, or the next chunk of it. */
  private def restOfLine(in: InputStream): Array[Byte] = {
    val line = new ByteArrayOutputStream()
    var byte = 0
    while (byte != '\n' && line.size < ChunkBytes && { byte = in.read(); byte >= 0 }) line.write(byte)
    line.toByteArray
  }

  /** A codec's errors name no file. */
  private final class Unpacked(path: Path, packed: InputStream, unpack: InputStream => InputStream)
      extends InputStream {
    private val in = named(new BufferedInputStream(unpack(packed), BufferBytes))

    override def read(): Int = named(in.read())
    override def read(into: Array[Byte], offset: Int, length: Int): Int = named(in.read(into, offset, length))
    override def close(): Unit = in.close()

    private def named[T](step: => T): T =
      try step
      catch {
        case error: IOException =>
          packed.close()
          val problem = if (error.isInstanceOf[EOFException]) "is cut short" else "cannot be unpacked"
          throw FlintError(
            "INVALID_VALUE",
            s"The compressed file ${shown(path)} $problem (${error.getMessage}). Get a whole copy of it.")
      }
  }
}
