package sparkflint.files

import sparkflint.footers.Stamp
import sparkflint.protocol.Query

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
  def of(query: Query, input: Int, time: Int): TimeOptions = {
    val sources = query.plan.sources.filter(_.input == input)
    TimeOptions(
      hasZone = sources.flatMap(_.timeZone).exists(!_.matches(Utc)),
      wantsNanoseconds = sources.flatMap(_.timeUnit).exists(_.matches("(?i)ns|nano.*")),
      storedUnit = query.schemas(input).metadata(time, Stamp.UnitKey))
  }
}
