package sparkflint.protocol

import com.fasterxml.jackson.databind.JsonNode

import sparkflint.protocol.Json.Members

/**
 * The step whose result a table is.
 *
 * @param origins for each column of the table, the column of that result that it is
 * @param handover as that step's description has it
 */
final case class EarlierStep(origins: Seq[Option[Int]], handover: RawJson) extends Message {
  override protected[protocol] def toJson: JsonNode = Json.obj("origins" -> origins, "handover" -> handover)
}

final case class StreamTable(isLive: Boolean, earlierStep: Option[EarlierStep]) extends Message {
  override protected[protocol] def toJson: JsonNode = Json.obj("isLive" -> isLive, "earlierStep" -> earlierStep)
}

/** A query of which at least one table is a stream. src/engine/protocol/stream-tasks.ts serves its requests. */
final case class StreamQuery(query: Query, tables: Seq[StreamTable]) extends Message {
  override protected[protocol] def toJson: JsonNode = Json.obj("query" -> query, "tables" -> tables)
}

/** Has a worker check a streaming query. */
final case class DescribeStream(stream: StreamQuery) extends Question[StreamDescription] {
  override protected[protocol] def toJson: JsonNode = Json.obj("type" -> "describeStream", "stream" -> stream)

  override def readAnswer(json: JsonNode): StreamDescription = StreamDescription(
    TableSchema.fromJson(json.required("schema")),
    json.listAt("reads")(Json.items(_).map(Json.int)),
    json.intAt("buckets"),
    json.rawAt("handover"),
    json.textAt("summary"))
}

/**
 * @param reads for each table, the columns to send, with the time first
 * @param handover what a later step must know of this one
 */
final case class StreamDescription(
    schema: TableSchema,
    reads: Seq[Seq[Int]],
    buckets: Int,
    handover: RawJson,
    summary: String)

/** Turns one partition of a table into blocks. Each one's target is its bucket. */
final case class RouteStream(stream: StreamQuery, input: Int, batchMillis: Long) extends WorkerRequest {
  override protected[protocol] def toJson: JsonNode =
    Json.obj("type" -> "routeStream", "stream" -> stream, "input" -> input, "batchMillis" -> batchMillis)
}

/**
 * Runs one batch of one bucket. Its input is the blocks, an empty frame, and then the answer to each `Get`.
 *
 * @param build differs whenever the worker's code or the query does
 */
final case class StepStream(stream: StreamQuery, build: String, mostBytes: Long) extends WorkerRequest {
  override protected[protocol] def toJson: JsonNode =
    Json.obj("type" -> "stepStream", "stream" -> stream, "build" -> build, "mostBytes" -> mostBytes)
}

/** The targets of a step's frames. A name is UTF-8. In a `Put`, a line feed and the entry follow it. */
object StepOutput {
  final val Rows = 0
  final val Get = 1
  final val Put = 2
  final val Remove = 3
  final val Report = 4
}

/** How far a step has come, in nanoseconds. A later step hears it after the rows of its partition. */
final case class StepPosition(watermark: Option[Long], finalUntil: Option[Long]) extends Message {
  override protected[protocol] def toJson: JsonNode =
    Json.obj("watermark" -> watermark.map(_.toString), "finalUntil" -> finalUntil.map(_.toString))
}

/**
 * What one bucket says at the end of a batch.
 *
 * @param totals the values of `StepReport.Totals`
 * @param warnings a list, as JSON
 */
final case class StepReport(position: StepPosition, totals: Seq[Long], waitingFor: Option[String], warnings: String)

object StepReport {
  /** The numbers that add up over the buckets. */
  val Totals: Seq[String] = Seq("inputRows", "lateRows", "aheadRows", "invalidRows", "stateBytes")

  def fromJson(json: JsonNode): StepReport = {
    // A result that has ended is final until just past the greatest long.
    def time(name: String) = json.optionAt(name)(text => BigInt(Json.text(text)).min(BigInt(Long.MaxValue)).toLong)
    StepReport(
      StepPosition(time("watermark"), time("finalUntil")),
      Totals.map(json.longAt),
      json.optionAt("waitingFor")(Json.text),
      json.rawAt("warnings").text)
  }
}
