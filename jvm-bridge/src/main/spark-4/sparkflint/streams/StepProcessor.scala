package sparkflint.streams

import java.nio.charset.StandardCharsets.UTF_8
import java.security.MessageDigest
import java.util.{Arrays, HexFormat}

import org.apache.spark.sql.{Encoders, Row}
import org.apache.spark.sql.streaming.{MapState, OutputMode, StatefulProcessor, TTLConfig, TimeMode, TimerValues}

import sparkflint.common.{Resources, Settings}
import sparkflint.protocol.{Json, StepOutput, StepReport, StepStream, StreamQuery}
import sparkflint.worker.{Dialogue, Frame, WorkerTask}

/** Lends a bucket's state to a worker, which reads and writes only the entries that the batch touches. */
final class StepProcessor(stream: StreamQuery, settings: Settings) extends StatefulProcessor[Int, Row, Row] {
  @transient private var entries: MapState[String, Array[Byte]] = _

  @transient private lazy val request =
    StepStream(stream, StepProcessor.buildOf(stream), settings.workerInputBytes)

  // The variable's name and its types are part of the stored format.
  override def init(outputMode: OutputMode, timeMode: TimeMode): Unit =
    entries = getHandle.getMapState("sparkflint", Encoders.STRING, Encoders.BINARY, TTLConfig.NONE)

  override def handleInputRows(group: Int, blocks: Iterator[Row], timers: TimerValues): Iterator[Row] = {
    val dialogue = new Dialogue(blocks.map(_.getAs[Array[Byte]](1)) ++ Iterator(Array.emptyByteArray))
    WorkerTask.converse(request, dialogue, settings).flatMap(serve(_, dialogue))
  }

  private def serve(frame: Frame, dialogue: Dialogue): Option[Row] = {
    val bytes = frame.payload
    def name(length: Int = bytes.length) = new String(bytes, 0, length, UTF_8)
    frame.target match {
      case StepOutput.Rows => Some(StepColumns.ofRows(bytes))
      case StepOutput.Report =>
        dialogue.end()
        Some(StepColumns.ofReport(StepReport.fromJson(Json.parse(bytes))))
      case StepOutput.Get =>
        dialogue.reply(Option(entries.getValue(name())).getOrElse(Array.emptyByteArray))
        None
      case StepOutput.Put =>
        val length = bytes.indexOf('\n'.toByte)
        entries.updateValue(name(length), Arrays.copyOfRange(bytes, length + 1, bytes.length))
        None
      case StepOutput.Remove =>
        entries.removeKey(name())
        None
    }
  }
}

object StepProcessor {
  private def sha256(bytes: Array[Byte]) = MessageDigest.getInstance("SHA-256").digest(bytes)

  private lazy val ofProgram = sha256(Resources.bytes("worker.cjs"))

  private def buildOf(stream: StreamQuery): String =
    HexFormat.of.formatHex(sha256(ofProgram ++ stream.encode.getBytes(UTF_8)), 0, 8)
}
