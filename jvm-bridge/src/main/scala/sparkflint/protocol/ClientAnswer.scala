package sparkflint.protocol

import com.fasterxml.jackson.databind.JsonNode

import sparkflint.protocol.Json.Members

/** The answer to a `ClientRequest`. */
trait ClientAnswer extends Message

object ClientAnswer {

  /** As the client finds it in a column's metadata, or in a row. */
  def enveloped(answer: ClientAnswer): String = Json.obj("answer" -> answer).toString

  /** For a request that has only an effect. */
  case object Done extends ClientAnswer {
    override protected[protocol] def toJson: JsonNode = Json.of(None)
  }

  final case class Items(items: Seq[Message]) extends ClientAnswer {
    override protected[protocol] def toJson: JsonNode = Json.of(items)
  }

  final case class Name(name: String) extends ClientAnswer {
    override protected[protocol] def toJson: JsonNode = Json.of(name)
  }

  final case class PartitionCount(count: Int) extends ClientAnswer {
    override protected[protocol] def toJson: JsonNode = Json.of(count)
  }

  /** None where any column may be meant, as by a star. */
  final case class ColumnNames(names: Option[Seq[String]]) extends ClientAnswer {
    override protected[protocol] def toJson: JsonNode = Json.of(names)
  }
}

/**
 * A machine of the cluster that has no Node which will do.
 *
 * @param platform in Node's own terms, such as linux-x64
 * @param place the machine, for a message
 * @param problem the whole message of the error that a query would get there
 */
final case class MissingNode(platform: String, place: String, problem: String) extends Message {
  override protected[protocol] def toJson: JsonNode =
    Json.obj("platform" -> platform, "place" -> place, "problem" -> problem)
}

object MissingNode {
  def fromJson(json: JsonNode): MissingNode =
    MissingNode(json.textAt("platform"), json.textAt("place"), json.textAt("problem"))
}

/** `node` and `ship` are the settings `spark.flint.node` and `spark.flint.node.ship`. */
final case class DriverState(lacking: Option[MissingNode], isLocal: Boolean, slots: Int, node: String, ship: String)
    extends ClientAnswer {
  override protected[protocol] def toJson: JsonNode = Json.obj(
    "revision" -> ClientRequest.Revision,
    "lacking" -> lacking.toList,
    "isLocal" -> isLocal,
    "slots" -> slots,
    "node" -> node,
    "ship" -> ship)
}
