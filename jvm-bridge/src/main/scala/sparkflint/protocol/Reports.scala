package sparkflint.protocol

import com.fasterxml.jackson.databind.JsonNode

import sparkflint.protocol.Json.Members

/**
 * An error of ours, on its way from a worker or the bridge to the client. src/engine/errors.ts has the codes.
 *
 * @param parts the message in pieces, with the names of options as data
 */
final case class Failure(code: String, message: String, parts: Option[RawJson] = None) extends Message {
  override protected[protocol] def toJson: JsonNode =
    Json.present("code" -> code, "message" -> message, "parts" -> parts)

  override def toString: String = s"[SPARKFLINT.$code] $message"
}

object Failure {

  /** Among the message parameters of one of Spark's errors, which Spark Connect hands to its client. */
  val Parameter = "sparkflint.failure"

  /** One whose message names an option, which each interface spells its own way. */
  def naming(code: String, before: String, option: String, after: String): Failure =
    Failure(code, before + option + after, Some(RawJson.ofPlain(Seq[Any](before, Map("option" -> option), after))))

  def fromJson(json: JsonNode): Failure =
    Failure(json.textAt("code"), json.textAt("message"), json.optionAt("parts")(RawJson.fromJson))
}

/** Which machine looked for a local file in vain, and for what. The client may have that file. */
final case class MissingPath(host: String, path: String) extends Message {
  override protected[protocol] def toJson: JsonNode = Json.obj("host" -> host, "path" -> path)
}

object MissingPath {

  /** Among the message parameters of Spark's PATH_NOT_FOUND. */
  val Parameter = "sparkflint.missingPath"
}

/** src/engine/warnings.ts has the codes. With a count, the message is its label. `parts` are as in a `Failure`. */
final case class Warning(code: String, message: String, count: Option[Long] = None, parts: Option[RawJson] = None)
    extends Message {
  override protected[protocol] def toJson: JsonNode =
    Json.present("code" -> code, "message" -> message, "count" -> count, "parts" -> parts)

  override def toString: String = s"[SPARKFLINT.$code] $message${count.fold("")(total => s": $total.")}"
}

object Warning {
  def fromJson(json: JsonNode): Warning = Warning(
    json.textAt("code"),
    json.textAt("message"),
    json.optionAt("count")(Json.long),
    json.optionAt("parts")(RawJson.fromJson))
}

/** On its way to the driver. `piece` names the task's work, so that its counts are taken once however often it runs. */
final case class TaskWarning(piece: String, warning: Warning) extends Message {
  override protected[protocol] def toJson: JsonNode = Json.obj("piece" -> piece, "warning" -> warning)
}

object TaskWarning {
  def fromJson(json: JsonNode): TaskWarning =
    TaskWarning(json.textAt("piece"), Warning.fromJson(json.required("warning")))
}
