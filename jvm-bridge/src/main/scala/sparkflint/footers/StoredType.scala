package sparkflint.footers

import org.apache.spark.sql.types._

/** How a column holds times. `isWallClock` is unknown where the file does not say. */
final case class Stamp(unit: String, isWallClock: Option[Boolean], form: Stamp.Form)

object Stamp {
  val UnitKey = "sparkflint.v1.timeUnit"
  val WallClockKey = "sparkflint.v1.wallClock"

  sealed trait Form extends Product with Serializable
  /** Parquet's TIMESTAMP. */
  case object Annotated extends Form
  /** A plain integer, whose unit is in our metadata. */
  case object Marked extends Form
  /** INT96, or ORC's timestamp. Spark takes it for an instant, and cuts it to microseconds. */
  final case class Legacy(mayBeFiner: Boolean) extends Form
}

/** Why Spark may fail to read a column, and the cure. */
final case class Obstacle(what: String, cure: String, kind: Obstacle.Kind)

object Obstacle {
  sealed trait Kind extends Product with Serializable
  case object WhenVectorized extends Kind
  /** Only reading a page will tell. */
  case object Perhaps extends Kind
}

/**
 * A leaf of a file's schema.
 *
 * @param id its number in the file
 * @param text its type, for messages
 * @param natural the type of Spark's that holds its values, if there is one
 * @param durationUnit where Arrow has stored a duration as plain integers
 */
final case class StoredType(
    id: Int,
    text: String,
    natural: Option[DataType],
    stamp: Option[Stamp],
    durationUnit: Option[String] = None,
    obstacle: Option[Obstacle] = None)

/** What a file's statistics tell of one column. */
final case class StoredValues(isEmpty: Boolean, bounds: Option[(BigInt, BigInt)])
