package sparkflint.files

import java.nio.charset.StandardCharsets
import java.util.{Locale, UUID}

import org.apache.hadoop.conf.Configuration
import org.apache.hadoop.fs.{FileStatus, Path}
import org.apache.spark.sql.execution.datasources.{FileFormat, PartitionDirectory, PartitionedFile}
import org.apache.spark.sql.execution.datasources.orc.OrcFileFormat
import org.apache.spark.sql.execution.datasources.parquet.ParquetFileFormat
import org.apache.spark.sql.internal.SQLConf
import org.apache.spark.sql.types._

import sparkflint.orc.OrcFooters
import sparkflint.parquet.ParquetFooters

/** One version of a file. */
final case class DataFile(path: Path, length: Long, modified: Long)

object DataFile {
  def of(status: FileStatus): DataFile = DataFile(status.getPath, status.getLen, status.getModificationTime)

  def of(split: PartitionedFile): DataFile = DataFile(split.toPath, split.fileSize, split.modificationTime)

  def inOrder(folders: Seq[PartitionDirectory]): Seq[DataFile] =
    folders.flatMap(_.files).map(file => file.getPath.toString -> of(file.fileStatus)).sortBy(_._1).map(_._2)
}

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

/** What a file says of its columns. */
trait Footer {
  /** By the names that lead to each; see `Footer.leavesOf`. */
  def columns: Seq[(Seq[String], StoredType)]

  /** The schema of a table of such files. */
  def schema(conf: SQLConf): StructType

  /** Equal for two files only if their `columns` and `schema` are. */
  protected def description: String

  final lazy val fingerprint: Long =
    UUID.nameUUIDFromBytes(description.getBytes(StandardCharsets.UTF_8)).getLeastSignificantBits

  private lazy val byName = columns.toMap
  private lazy val byLowerCase = columns.map { case (names, stored) => Footer.inLowerCase(names) -> stored }.toMap

  final def find(names: Seq[String], isCaseSensitive: Boolean): Option[StoredType] =
    byName.get(names).orElse(if (isCaseSensitive) None else byLowerCase.get(Footer.inLowerCase(names)))
}

object Footer {
  /** On a column whose type Spark lacks, and which stands in the schema as binary. It holds the file's own type. */
  val UnreadableKey = "sparkflint.unreadable"

  def unreadable(name: String, ownType: String): StructField =
    StructField(name, BinaryType, nullable = true, new MetadataBuilder().putString(UnreadableKey, ownType).build())

  /** A struct's field adds its name, a map `key` or `value`, and an array nothing. */
  def leavesOf(names: Seq[String], dataType: DataType): Seq[(Seq[String], DataType)] = dataType match {
    case struct: StructType => struct.flatMap(field => leavesOf(names :+ field.name, field.dataType))
    case array: ArrayType => leavesOf(names, array.elementType)
    case map: MapType => leavesOf(names :+ "key", map.keyType) ++ leavesOf(names :+ "value", map.valueType)
    case leaf => Seq(names -> leaf)
  }

  private def inLowerCase(names: Seq[String]) = names.map(_.toLowerCase(Locale.ROOT))
}

/** Reads the footers of one format. */
trait FooterReader extends Serializable {
  /** Whether Spark converts a value of another type to the table's. If not, it takes the value's bits. */
  def convertsValues: Boolean

  def footer(file: DataFile, conf: Configuration): Footer

  def values(file: DataFile, column: StoredType, conf: Configuration): StoredValues

  /** Whether a sample of a `Legacy` column has digits past the microsecond. */
  def hasFinerDigits(file: DataFile, column: StoredType, conf: Configuration): Boolean

  def canDecompress(file: DataFile, column: StoredType, conf: Configuration): Boolean
}

object FooterReader {
  def of(format: FileFormat): Option[FooterReader] = format match {
    case _: ParquetFileFormat => Some(ParquetFooters)
    case _: OrcFileFormat => Some(OrcFooters)
    case _ => None
  }
}
