package sparkflint.protocol

import com.fasterxml.jackson.databind.JsonNode

import sparkflint.protocol.Json.Members

/** The values of the settings `spark.flint.secret.<name>`, by name. */
final case class Secrets(byName: Map[String, String]) extends Message {
  override protected[protocol] def toJson: JsonNode = Json.of(byName)

  override def toString: String = "Secrets(…)"
}

/** Only a plain file, one that is not compressed, can be read from its middle. */
final case class ListedFile(path: String, length: Long, isPlain: Boolean) extends Message {
  override protected[protocol] def toJson: JsonNode = Json.obj("path" -> path, "length" -> length, "isPlain" -> isPlain)
}

/**
 * The files that a connector asked to see.
 *
 * @param folders the columns whose values are in the names of folders
 * @param sampled the positions of those files whose first `bytes` are the request's input
 */
final case class ListedFiles(listed: Seq[ListedFile], folders: Seq[String], sampled: Seq[Int], bytes: Int)
    extends Message {
  override protected[protocol] def toJson: JsonNode =
    Json.obj("listed" -> listed, "folders" -> folders, "sampled" -> sampled, "bytes" -> bytes)
}

/**
 * Has a worker open a connector. src/connectors/connector.ts is the other end.
 *
 * @param call a `SqlCall`, or the client's own JSON
 * @param splitBytes the most of a file that one task should read
 */
final case class OpenConnector(
    call: Message,
    schemas: Seq[TableSchema],
    parallelism: Int,
    splitBytes: Long,
    secrets: Secrets,
    files: Option[ListedFiles] = None)
    extends Question[OpenAnswer] {

  override protected[protocol] def toJson: JsonNode = Json.present(
    "type" -> "open",
    "call" -> call,
    "schemas" -> schemas,
    "parallelism" -> parallelism,
    "splitBytes" -> splitBytes,
    "secrets" -> secrets,
    "files" -> files)

  override def readAnswer(json: JsonNode): OpenAnswer = json.optionAt("needs")(identity) match {
    case Some(needs) => NeedsFiles(needs.listAt("paths")(Json.text), needs.intAt("bytes"))
    case None =>
      val connection = Connection(
        json.textAt("summary"),
        json.rawAt("state"),
        json.optionAt("parts")(Json.items(_).map(ConnectorPart.fromJson)).getOrElse(Nil),
        json.optionAt("isSink")(Json.flag).contains(true))
      Opened(connection, TableSchema.fromJson(json.required("schema")), json.optionAt("before")(OperatorPlan.fromJson))
  }
}

sealed trait OpenAnswer

/** The connector must first see the files at these paths, and this much of a few of them. */
final case class NeedsFiles(paths: Seq[String], bytes: Int) extends OpenAnswer

/** `before` are operators for the input table to pass through first. */
final case class Opened(connection: Connection, schema: TableSchema, before: Option[OperatorPlan]) extends OpenAnswer

/**
 * An opened connector. Only workers read its `state`.
 *
 * @param parts a task for each, unless there is an input table
 * @param isSink whether it must run whole, however little of its result is read
 */
final case class Connection(summary: String, state: RawJson, parts: Seq[ConnectorPart], isSink: Boolean) {
  override def toString: String = s"[$summary]"
}

/** The lines of a file that begin from `start` up to `end`. With no `end`, all that follow. */
final case class ByteRange(path: String, start: Long, end: Option[Long])

/** One task's work. Its input is the bytes of its `reads`; only a worker reads the rest of `whole`. */
final case class ConnectorPart(whole: RawJson, reads: Seq[ByteRange])

object ConnectorPart {
  def fromJson(json: JsonNode): ConnectorPart = {
    val reads = json.optionAt("reads")(Json.items).getOrElse(Nil)
    ConnectorPart(
      RawJson.fromJson(json),
      reads.map(read => ByteRange(read.textAt("path"), read.longAt("start"), read.optionAt("end")(Json.long))))
  }
}

/** Has a worker run one part of a connector, or one partition of its input table. `wanted` are the columns to give. */
final case class RunConnector(
    state: RawJson,
    part: Option[RawJson],
    wanted: Seq[Int],
    tasksAtOnce: Int,
    secrets: Secrets)
    extends WorkerRequest {
  override protected[protocol] def toJson: JsonNode = Json.obj(
    "type" -> "run",
    "state" -> state,
    "part" -> part,
    "wanted" -> wanted,
    "tasksAtOnce" -> tasksAtOnce,
    "secrets" -> secrets)
}
