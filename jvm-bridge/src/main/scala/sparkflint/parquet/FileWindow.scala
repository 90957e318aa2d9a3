package sparkflint.parquet

import java.io.{EOFException, InputStream}

import org.apache.hadoop.fs.FSDataInputStream

/**
 * The part of a file that one column is at. Several windows may share the stream.
 *
 * @param readAhead how much to read at least, from a position
 */
private[parquet] final class FileWindow(in: FSDataInputStream, fileBytes: Long, readAhead: Long => Long) {
  var bytes: Array[Byte] = Array.emptyByteArray
  private var start = 0L
  private var end = 0L

  /** Where in `bytes` this part of the file begins. That holds until the next call. */
  def load(position: Long, length: Int): Int = {
    if (position < 0 || length < 0 || position + length > fileBytes) throw new EOFException("A page runs past its file")
    if (position < start || position + length > end) {
      val count = readAhead(position).min(FileWindow.MostAhead).max(length.toLong).min(fileBytes - position).toInt
      if (bytes.length < count) bytes = new Array[Byte](count)
      in.seek(position)
      in.readFully(bytes, 0, count)
      start = position
      end = position + count
    }
    (position - start).toInt
  }

  /** The file from a position on. */
  final class Stream(var position: Long) extends InputStream {
    override def read(): Int = {
      val at = load(position, 1)
      position += 1
      bytes(at) & 0xff
    }
  }
}

private object FileWindow {
  private val MostAhead = 8L << 20
}
