package sparkflint.footers

import java.nio.charset.StandardCharsets
import java.util.{Locale, UUID}

import org.apache.spark.sql.internal.SQLConf
import org.apache.spark.sql.types._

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

  def unreadable(name: String, typeInFile: String): StructField =
    StructField(name, BinaryType, nullable = true, new MetadataBuilder().putString(UnreadableKey, typeInFile).build())

  /** A struct's field adds its name, a map `key` or `value`, and an array nothing. */
  def leavesOf(names: Seq[String], dataType: DataType): Seq[(Seq[String], DataType)] = dataType match {
    case struct: StructType => struct.flatMap(field => leavesOf(names :+ field.name, field.dataType))
    case array: ArrayType => leavesOf(names, array.elementType)
    case map: MapType => leavesOf(names :+ "key", map.keyType) ++ leavesOf(names :+ "value", map.valueType)
    case leaf => Seq(names -> leaf)
  }

  private def inLowerCase(names: Seq[String]) = names.map(_.toLowerCase(Locale.ROOT))
}
