package sparkflint.fs

import java.io.{BufferedInputStream, ByteArrayOutputStream, EOFException, InputStream, IOException}
import java.util.zip.GZIPInputStream

import scala.util.Using

import org.apache.hadoop.conf.Configuration
import org.apache.hadoop.fs.{LocalFileSystem, Path}
import org.apache.hadoop.io.compress.CompressionCodecFactory

import sparkflint.common.FlintError
import sparkflint.protocol.ByteRange

/** The bytes of files, uncompressed, wherever Spark can read them. */
final class FileBytes(conf: Configuration) extends AutoCloseable {
  import FileBytes._

  private val codecs = new CompressionCodecFactory(conf)
  private var current = Option.empty[InputStream]

  override def close(): Unit = current.foreach(_.close())

  /** Whether it can be read from its middle. A small file is never split, so it is not opened to tell. */
  def isPlain(path: Path, length: Long): Boolean =
    codecs.getCodec(path) == null && (length < ChunkBytes || !Using.resource(raw(path, 0))(isGzip))

  /**
   * The lines that begin from `start` up to `end`, in chunks, and then an empty one. With no `end`, all that follow.
   * No line is held whole, however long it is: the worker has the limit.
   */
  def read(range: ByteRange): Iterator[Array[Byte]] = {
    close()
    val (path, start) = (new Path(range.path), range.start)
    val in = if (start == 0) whole(path) else raw(path, start - 1)
    current = Some(in)
    var left = range.end.getOrElse(Long.MaxValue) - (start - 1).max(0)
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
    else codec.fold[InputStream](in)(byName => new Unpacked(path, in, byName.createInputStream(_)))
  }
}

object FileBytes {

  private val ChunkBytes = 1L << 20
  private val BufferBytes = 1 << 16
  def shown(path: Path): String = if (LiteralPaths.isLocal(path)) path.toUri.getPath else path.toString

  private def isGzip(in: BufferedInputStream): Boolean = {
    in.mark(2)
    try in.read() == 0x1f && in.read() == 0x8b
    finally in.reset()
  }

  /** With its line feed, or the next chunk of it. */
  private def restOfLine(in: InputStream): Array[Byte] = {
    val line = new ByteArrayOutputStream()
    var isDone = false
    while (!isDone) {
      val byte = in.read()
      if (byte >= 0) line.write(byte)
      isDone = byte < 0 || byte == '\n' || line.size >= ChunkBytes
    }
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
