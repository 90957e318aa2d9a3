package sparkflint.protocol

import com.fasterxml.jackson.databind.JsonNode

import sparkflint.protocol.Json.Members

/** Something that the bridge asks of a worker. The `WorkerRequest` of src/udf/worker/requests.ts is the other end. */
trait WorkerRequest extends Message

/** A request whose answer is one piece of JSON. The others are answered with Arrow batches or blocks. */
trait Question[Answer] extends WorkerRequest {
  def readAnswer(json: JsonNode): Answer
}

/**
 * The frame that begins a task.
 *
 * @param stage names one run of a Spark stage. A worker keeps its copies of users' functions while it stays the same
 */
final case class TaskStart(version: String, stage: Option[Seq[Int]], request: WorkerRequest) extends Message {
  override protected[protocol] def toJson: JsonNode =
    Json.obj("version" -> version, "stage" -> stage, "request" -> request)
}

/** The frame by which a worker says that its answer is whole. */
final case class TaskEnd(version: String, cpuMillis: Long, peakBytes: Long)

object TaskEnd {
  def fromJson(json: JsonNode): TaskEnd =
    TaskEnd(json.textAt("version"), json.longAt("cpuMillis"), json.longAt("peakBytes"))
}
