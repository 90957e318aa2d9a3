package sparkflint.files

import org.apache.hadoop.fs.Path
import org.apache.spark.sql.{SparkSession, SQLContext}
import org.apache.spark.sql.catalyst.util.CaseInsensitiveMap
import org.apache.spark.sql.execution.datasources.{DataSource, FileFormat, HadoopFsRelation, LogicalRelation}
import org.apache.spark.sql.execution.datasources.v2.FileDataSourceV2
import org.apache.spark.sql.execution.datasources.v2.orc.OrcDataSourceV2
import org.apache.spark.sql.sources.{BaseRelation, RelationProvider, SchemaRelationProvider}
import org.apache.spark.sql.types.StructType

import sparkflint.common.FlintError
import sparkflint.fs.LiteralPaths
import sparkflint.orc.ZonelessOrcFormat
import sparkflint.protocol.{FileRead, Json}
import sparkflint.shim.{InstalledCopy, Shim}

/**
 * The data source through which the client reads files of Spark's own formats. It gives the relation that Spark would,
 * but over a `FileListing`. The format and the paths are in one option; the other options are the format's.
 */
final class FileSource extends RelationProvider with SchemaRelationProvider {
  override def createRelation(context: SQLContext, options: Map[String, String]): BaseRelation =
    InstalledCopy
      .of[RelationProvider](this, context.sparkSession)
      .fold(relation(context, options, None))(_.createRelation(context, options))

  override def createRelation(context: SQLContext, options: Map[String, String], schema: StructType): BaseRelation =
    InstalledCopy
      .of[SchemaRelationProvider](this, context.sparkSession)
      .fold(relation(context, options, Some(schema)))(_.createRelation(context, options, schema))

  private def relation(context: SQLContext, options: Map[String, String], declared: Option[StructType]) = {
    val read = FileRead.fromJson(Json.parse(options(FileRead.OptionKey)))
    FileSource.relation(context.sparkSession, read, options - FileRead.OptionKey, declared)
  }
}

object FileSource {
  def relation(
      session: SparkSession,
      read: FileRead,
      formatOptions: Map[String, String],
      declared: Option[StructType]): BaseRelation = {
    val listing = FileListing.of(session, read.paths, formatOptions, declared)
    val options = CaseInsensitiveMap(formatOptions) ++ LiteralPaths.settingsToOpen(listing.allFiles().map(_.getPath))
    if (isStreamOutput(session, listing, options)) {
      val reader = session.read.format(read.format).options(options)
      declared
        .fold(reader)(reader.schema)
        .load(listing.rootPaths.head.toString)
        .queryExecution
        .analyzed
        .collectFirst { case scan: LogicalRelation => scan.relation }
        .get
    } else {
      val (format, folders) = (formatNamed(read.format, session), listing.partitionSchema)
      val resolver = session.sessionState.conf.resolver
      val columns = declared
        .map(schema => StructType(schema.filterNot(column => folders.names.exists(resolver(_, column.name)))))
        .orElse(InferredSchema.of(session, format, listing, options))
        .getOrElse(throw Shim.analysisError("UNABLE_TO_INFER_SCHEMA", Map("format" -> format.toString), None))
      check(columns, format, resolver)
      HadoopFsRelation(listing, folders, Shim.asNullable(columns), None, format, options)(session)
    }
  }

  /** Only the log of a streaming query tells which of its files count, and Spark reads that itself. */
  private def isStreamOutput(session: SparkSession, listing: FileListing, options: Map[String, String]): Boolean =
    listing.rootPaths match {
      case Seq(root) if !listing.allFiles().exists(_.getPath == root) =>
        val files = root.getFileSystem(session.sessionState.newHadoopConfWithOptions(options))
        files.exists(new Path(root, "_spark_metadata"))
      case _ => false
    }

  private def formatNamed(name: String, session: SparkSession): FileFormat =
    DataSource.lookupDataSource(name, session.sessionState.conf).getConstructor().newInstance() match {
      case _: OrcDataSourceV2 => new ZonelessOrcFormat
      case recent: FileDataSourceV2 => recent.fallbackFileFormat.getConstructor().newInstance()
      case other => other.asInstanceOf[FileFormat]
    }

  /** Spark checks the same, by functions whose signatures differ between its versions. */
  private def check(columns: StructType, format: FileFormat, isSame: (String, String) => Boolean): Unit = {
    val names = columns.names
    for (index <- names.indices if names.indexWhere(isSame(_, names(index))) < index) {
      throw Shim.analysisError("COLUMN_ALREADY_EXISTS", Map("columnName" -> s"`${names(index)}`"), None)
    }
    for (column <- columns if !format.supportDataType(column.dataType)) {
      throw FlintError(
        "TYPE_MISMATCH",
        s"""$format files cannot hold the column "${column.name}" as ${column.dataType.simpleString}. """ +
          "Give it another type in the option schema.")
    }
  }
}
