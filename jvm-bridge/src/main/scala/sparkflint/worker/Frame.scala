package sparkflint.worker

import java.io.{DataInputStream, IOException, OutputStream}
import java.nio.{ByteBuffer, ByteOrder}

/** One message between the bridge and a worker. src/udf/worker/framing.ts is the other end. */
final case class Frame(kind: Int, target: Int, payload: Array[Byte]) {
  def writeTo(out: OutputStream): Unit = {
    val header = ByteBuffer.allocate(Frame.HeaderBytes).order(ByteOrder.LITTLE_ENDIAN)
    out.write(header.putInt(kind).putInt(target).putInt(payload.length).array)
    for (at <- 0 until payload.length by Frame.PipeBytes) {
      out.write(payload, at, math.min(Frame.PipeBytes, payload.length - at))
    }
    out.flush()
  }
}

object Frame {
  val Task = 1
  val Data = 2
  val End = 3
  val Error = 4
  /** A list of warnings. Even an empty one shows that the worker is alive. */
  val Report = 5

  private val HeaderBytes = 12
  /** The JDK copies each call's bytes to a new native buffer, so it gets no more than a pipe holds. */
  private val PipeBytes = 64 * 1024

  def readFrom(in: DataInputStream): Frame = {
    val kind = Integer.reverseBytes(in.readInt())
    val target = Integer.reverseBytes(in.readInt())
    val length = Integer.reverseBytes(in.readInt())
    if (kind < Data || kind > Report || length < 0) throw new IOException("The worker wrote something that is no frame")
    val payload = new Array[Byte](length)
    for (at <- 0 until length by PipeBytes) in.readFully(payload, at, math.min(PipeBytes, length - at))
    Frame(kind, target, payload)
  }
}
