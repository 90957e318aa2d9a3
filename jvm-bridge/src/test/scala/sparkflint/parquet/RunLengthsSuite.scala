package sparkflint.parquet

import java.io.IOException
import java.nio.ByteBuffer

import org.apache.parquet.bytes.HeapByteBufferAllocator
import org.apache.parquet.column.values.rle.RunLengthBitPackingHybridEncoder

import sparkflint.testing.BridgeSuite

class RunLengthsSuite extends BridgeSuite {
  private def encode(width: Int, values: Seq[Int]): Array[Byte] = {
    val encoder = new RunLengthBitPackingHybridEncoder(width, 64, 1 << 20, HeapByteBufferAllocator.getInstance)
    values.foreach(encoder.writeInt)
    ParquetFiles.toArray(encoder.toBytes)
  }

  private def decode(in: ByteBuffer, width: Int, count: Int): Seq[Int] = {
    val out = new Array[Int](count)
    RunLengths.decode(in, width, out, count)
    out.toSeq
  }

  /** Stretches of one value, which are stored as repeats, between stretches that are bit-packed. */
  private def mixedRuns(width: Int): Seq[Int] = {
    def value = (random.nextLong() & ((1L << width) - 1)).toInt
    Seq.fill(6)(1 + random.nextInt(pick(Seq(10, 700)))).flatMap { length =>
      val repeated = value
      if (random.nextBoolean()) Seq.fill(length)(repeated) else Seq.fill(length)(value)
    }
  }

  test("decodes what parquet-mr encodes, at every width, up to the last byte of its array") {
    for (width <- 0 to 32; _ <- 1 to 10) withClue(s"$width bits: ") {
      val values = mixedRuns(width)
      val in = ByteBuffer.wrap(encode(width, values))
      assert(decode(in, width, values.size) == values)
      assert(!in.hasRemaining)
    }
  }

  test("decodes the first values from a buffer that lies within a larger array") {
    for (width <- 1 to 32) withClue(s"$width bits: ") {
      val values = mixedRuns(width)
      val runs = encode(width, values)
      val in = ByteBuffer.wrap(random.nextBytes(8) ++ runs ++ random.nextBytes(20), 5, 3 + runs.length).slice
      val count = random.nextInt(values.size)
      assert(decode(in.position(3), width, count) == values.take(count))
    }
  }

  test("decodes the example of the Parquet format: 0 to 7, packed in 3 bits") {
    assert(decode(ByteBuffer.wrap(Array(0x03, 0x88, 0xc6, 0xfa).map(_.toByte)), 3, 8) == (0 to 7))
  }

  test("refuses runs that are cut short at any byte") {
    val values = Seq.fill(20)(300) ++ (0 until 16) ++ Seq.fill(200)(7)
    val runs = encode(9, values)
    for (length <- runs.indices) withClue(s"$length bytes: ") {
      intercept[Exception](decode(ByteBuffer.wrap(runs, 0, length), 9, values.size))
    }
  }

  test("refuses a width that no int has") {
    for (width <- Seq(-1, 33)) intercept[IOException](decode(ByteBuffer.wrap(encode(1, Seq(1))), width, 1))
  }

  test("finds levels to be all ones only if they are, and leaves the buffer where it was") {
    def areAllOnes(levels: Seq[Int]) = {
      val in = ByteBuffer.wrap(encode(1, levels))
      val answer = RunLengths.areAllOnes(in, levels.size)
      assert(in.position() == 0)
      answer
    }
    val ones = Seq.fill(200)(1)
    assert(areAllOnes(ones))
    assert(!areAllOnes(Seq.fill(200)(0)))
    for (row <- ones.indices) assert(!areAllOnes(ones.updated(row, 0)), s"with a null in row $row")
  }
}
