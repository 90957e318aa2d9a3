package sparkflint.parquet

import java.io.ByteArrayInputStream
import java.nio.channels.Channels
import java.util.Base64

import scala.jdk.CollectionConverters._
import scala.util.Try

import org.apache.arrow.vector.ipc.ReadChannel
import org.apache.arrow.vector.ipc.message.MessageSerializer
import org.apache.arrow.vector.types.TimeUnit
import org.apache.arrow.vector.types.pojo.ArrowType

import sparkflint.footers.Stamp

/**
 * What Parquet's own types leave out of top-level columns, from the schema that pandas and Polars put in the footer.
 *
 * @param asInt96 what each timestamp holds if it is stored as INT96
 */
private[parquet] final case class ArrowNotes(asInt96: Map[String, Stamp], durationUnits: Map[String, String])

private[parquet] object ArrowNotes {
  private val Units =
    Map(TimeUnit.SECOND -> "s", TimeUnit.MILLISECOND -> "ms", TimeUnit.MICROSECOND -> "us", TimeUnit.NANOSECOND -> "ns")

  /** A schema that cannot be parsed tells nothing. */
  def of(encoded: Option[String]): ArrowNotes = {
    val columns = encoded.flatMap(text => Try(readColumns(text)).toOption).getOrElse(Map.empty)
    ArrowNotes(
      columns.collect { case (name, stamp: ArrowType.Timestamp) =>
        val isWallClock = Option(stamp.getTimezone).forall(_.isEmpty)
        name -> Stamp("us", Some(isWallClock), Stamp.Legacy(mayBeFiner = stamp.getUnit == TimeUnit.NANOSECOND))
      },
      columns.collect { case (name, duration: ArrowType.Duration) => name -> Units(duration.getUnit) })
  }

  private def readColumns(encoded: String): Map[String, ArrowType] = {
    val bytes = Channels.newChannel(new ByteArrayInputStream(Base64.getDecoder.decode(encoded)))
    MessageSerializer
      .deserializeSchema(new ReadChannel(bytes))
      .getFields
      .asScala
      .map(field => field.getName -> field.getType)
      .toMap
  }
}
