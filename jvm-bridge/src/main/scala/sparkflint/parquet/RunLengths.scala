package sparkflint.parquet

import java.io.IOException
import java.nio.ByteBuffer

import org.apache.spark.unsafe.Platform

/** Parquet's hybrid of repeated and bit-packed runs, in which levels and dictionary ids are stored. */
private[parquet] object RunLengths {
  /** Fills `out` up to `count` from a buffer on the heap, and moves its position past what it took. */
  def decode(in: ByteBuffer, width: Int, out: Array[Int], count: Int): Unit = {
    if (width < 0 || width > 32) throw new IOException(s"A page has values of $width bits")
    var filled = 0
    while (filled < count) {
      val header = varint(in)
      val length =
        math.min(if ((header & 1) == 1) 8L * (header >>> 1) else (header >>> 1).toLong, (count - filled).toLong).toInt
      if (length == 0 && !in.hasRemaining) throw new IOException("A page ends before its last value")
      if ((header & 1) == 1) {
        unpack(in, width, out, filled, length)
        in.position(math.min(in.limit().toLong, in.position() + width.toLong * (header >>> 1)).toInt)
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

  /** Fills `out` from values that are packed with no header. The buffer's position stays. */
  def unpack(in: ByteBuffer, width: Int, out: Array[Int], at: Int, count: Int): Unit = {
    if ((count.toLong * width + 7) / 8 > in.remaining) throw new IOException("A page ends inside a run")
    // Each value is cut from a long, so near the end of the array there must be a copy with room to spare.
    val start = in.arrayOffset + in.position()
    val end = start + (count.toLong * width / 8).toInt + 8
    if (end <= in.array.length) unpack(in.array, start, width, out, at, count)
    else unpack(java.util.Arrays.copyOfRange(in.array, start, end), 0, width, out, at, count)
  }

  private def unpack(bytes: Array[Byte], start: Int, width: Int, out: Array[Int], at: Int, count: Int): Unit = {
    val base = Platform.BYTE_ARRAY_OFFSET.toLong + start
    val mask = (1L << width) - 1
    var bit = 0L
    var index = 0
    while (index < count) {
      out(at + index) = (Platform.getLong(bytes, base + (bit >>> 3)) >>> (bit & 7) & mask).toInt
      bit += width
      index += 1
    }
  }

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
