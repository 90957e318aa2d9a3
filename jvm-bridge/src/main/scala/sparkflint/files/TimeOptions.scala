package sparkflint.files

import com.fasterxml.jackson.databind.JsonNode

import sparkflint.footers.Stamp
import sparkflint.protocol.Json

/**
 * How a query reads a table's time, as far as that decides whether a file will do.
 *
 * @param hasZone whether it names a zone other than UTC
 * @param storedUnit the unit in the column's metadata
 */
final case class TimeOptions(
    hasZone: Boolean = false,
    wantsNanoseconds: Boolean = false,
    storedUnit: Option[String] = None)

object TimeOptions {
  private val Utc = "(?i)(Etc/)?(UTC?|UCT|GMT|Z|Zulu|Universal|Greenwich)?([+-]?[0:]+)?"

  /** For the query's table `input`, whose column at `time` is the time. */
  def of(query: JsonNode, input: Int, time: Int): TimeOptions = {
    val sources = Json.items(query.get("plan")).filter(_.path("input").asInt(-1) == input).map(_.path("options"))
    TimeOptions(
      sources.exists(!_.path("timeZone").asText("UTC").matches(Utc)),
      sources.exists(_.path("timeUnit").asText.matches("(?i)ns|nano.*")),
      Option(query.path("schemas").path(input).path(time).path("metadata").get(Stamp.UnitKey)).map(_.asText))
  }
}
