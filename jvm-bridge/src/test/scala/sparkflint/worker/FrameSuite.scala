package sparkflint.worker

import java.io.{ByteArrayInputStream, ByteArrayOutputStream, DataInputStream, EOFException, IOException}
import java.nio.charset.StandardCharsets.UTF_8

import sparkflint.testing.BridgeSuite

class FrameSuite extends BridgeSuite {
  /** A data frame for target 258 that holds 7, 8, 9. The header is three little-endian ints. */
  private val Sample = Array[Byte](2, 0, 0, 0, 2, 1, 0, 0, 3, 0, 0, 0, 7, 8, 9)

  private def written(frames: Frame*): Array[Byte] = {
    val out = new ByteArrayOutputStream
    frames.foreach(_.writeTo(out))
    out.toByteArray
  }

  /** Like a pipe, it gives fewer bytes than it is asked for. */
  private def pipe(bytes: Array[Byte]) = new DataInputStream(new ByteArrayInputStream(bytes) {
    override def read(into: Array[Byte], at: Int, most: Int): Int =
      super.read(into, at, math.min(most, 1 + random.nextInt(5000)))
  })

  private def parts(frame: Frame) = (frame.kind, frame.target, frame.payload.toSeq)

  test("a frame is its kind, target and length, and then its payload") {
    assert(written(Frame(Frame.Data, 258, Array(7, 8, 9))).toSeq == Sample.toSeq)
    assert(parts(Frame.readFrom(pipe(Sample))) == ((Frame.Data, 258, Seq[Byte](7, 8, 9))))
  }

  test("frames of every kind that a worker sends are read back, at sizes around that of a pipe") {
    val frames = for {
      kind <- Seq(Frame.Data, Frame.End, Frame.Error, Frame.Report)
      size <- Seq(0, 1, 65535, 65536, 65537, 200000)
    } yield Frame(kind, random.nextInt(Int.MaxValue), random.nextBytes(size))
    val in = pipe(written(frames: _*))
    for (frame <- frames) assert(parts(Frame.readFrom(in)).equals(parts(frame)), s"${frame.payload.length} bytes")
    assert(in.read() == -1)
  }

  test("a frame that is cut short at any byte is not taken for a whole one") {
    for (length <- Sample.indices) intercept[EOFException](Frame.readFrom(pipe(Sample.take(length))))
  }

  test("refuses printed text, a task, and a negative length") {
    val printed = "Debugger listening\n".getBytes(UTF_8)
    for (bytes <- Seq(printed, written(Frame(Frame.Task, 0, Array(1))), Sample.updated(11, -1.toByte))) {
      assert(intercept[IOException](Frame.readFrom(pipe(bytes))).getMessage.contains("no frame"))
    }
  }
}
