package sparkflint.protocol

import com.fasterxml.jackson.databind.JsonNode

/** What a driver in a process of its own prints once it serves. */
final case class DriverReady(port: Int, uiUrl: Option[String]) extends Message {
  override protected[protocol] def toJson: JsonNode = Json.obj("port" -> port, "uiUrl" -> uiUrl)
}

/** The settings with which a Node program starts a driver inside itself. */
final case class InProcessStart(settings: Map[String, String])

object InProcessStart {
  def fromJson(json: JsonNode): InProcessStart = InProcessStart(Json.textMap(json))
}

/** The URL holds the token, so this is no case class, which would print it. */
final class InProcessReady(url: String, uiUrl: Option[String]) extends Message {
  override protected[protocol] def toJson: JsonNode = Json.obj("url" -> url, "uiUrl" -> uiUrl)
}
