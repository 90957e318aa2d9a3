package sparkflint.parquet

import java.io.IOException
import java.nio.ByteBuffer

/** Parquet's hybrid of repeated and bit-packed runs, in which levels and dictionary ids are stored. */
private[parquet] object RunLengths {
  /** Fills `out` up to `count` from a little-endian buffer, and moves its position past what it took. */
  def decode(in: ByteBuffer, width: Int, out: Array[Int], count: Int): Unit = {
    var filled = 0
    while (filled < count) {
      val header = varint(in)
      val length = math.min(if ((header & 1) == 1) 8L * (header >>> 1) else (header >>> 1).toLong, (count - filled).toLong).toInt
      if (length == 0 && !in.hasRemaining) throw new IOException("A page ends before its last value")
      if ((header & 1) == 1) {
        unpack(in, width, out, filled, length)
        in.position(math.min(in.limit.toLong, in.position + width.toLong * (header >>> 1)).toInt)
      } else java.util.Arrays.fill(out, filled, filled + length, repeated(in, width))
      filled += length
    }
  }

  /** Whether the first `count` values of one bit are a single run of ones: a page with no null. */
  def areAllOnes(in: ByteBuffer, count: Int): Boolean = {
    val ahead = in.duplicate
    val header = varint(ahead)
    (header & 1) == 0 && (header >>> 1) >= count && ahead.get == 1
  }

  private def unpack(in: ByteBuffer, width: Int, out: Array[Int], at: Int, count: Int): Unit = {
    val (start, lastWhole, mask) = (in.position, in.limit - 8, (1L << width) - 1)
    var bit = 0L
    var index = 0
    while (index < count) {
      val byte = start + (bit >>> 3).toInt
      val word = if (byte <= lastWhole) in.getLong(byte) else tail(in, byte)
      out(at + index) = (word >>> (bit & 7) & mask).toInt
      bit += width
      index += 1
    }
    if (start + (bit + 7) / 8 > in.limit) throw new IOException("A page ends inside a run")
  }

  private def tail(in: ByteBuffer, from: Int): Long =
    (from until in.limit).foldRight(0L)((byte, word) => word << 8 | in.get(byte) & 0xff)

  private def repeated(in: ByteBuffer, width: Int): Int = {
    var value = 0
    var shift = 0
    while (shift < width) {
      value |= (in.get & 0xff) << shift
      shift += 8
    }
    value
  }

  private def varint(in: ByteBuffer): Int = {
    var value = 0
    var shift = 0
    var byte = 0x80
    while ((byte & 0x80) != 0) {
      byte = in.get.toInt
      value |= (byte & 0x7f) << shift
      shift += 7
    }
    value
  }
}
