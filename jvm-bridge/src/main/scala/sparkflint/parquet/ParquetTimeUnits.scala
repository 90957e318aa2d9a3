package sparkflint.parquet

import scala.jdk.CollectionConverters._
import scala.util.Using

import org.apache.hadoop.conf.Configuration
import org.apache.hadoop.fs.Path
import org.apache.parquet.HadoopReadOptions
import org.apache.parquet.format.converter.ParquetMetadataConverter
import org.apache.parquet.hadoop.ParquetFileReader
import org.apache.parquet.hadoop.util.HadoopInputFile
import org.apache.parquet.schema.LogicalTypeAnnotation.{TimestampLogicalTypeAnnotation, TimeUnit}
import org.apache.spark.paths.SparkPath
import org.apache.spark.sql.catalyst.expressions.{Alias, Attribute, Cast, Expression, ExprId}
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan
import org.apache.spark.sql.execution.datasources.{HadoopFsRelation, LogicalRelation}
import org.apache.spark.sql.execution.datasources.parquet.ParquetFileFormat
import org.apache.spark.sql.types.{LongType, MetadataBuilder, StructType}

import sparkflint.FlintError

/** Spark reads Parquet's nanosecond timestamps as unmarked longs. This finds their unit again, in the footers. */
object ParquetTimeUnits {
  private val UnitKey = "sparkflint.v1.timeUnit"
  private val WallClockKey = "sparkflint.v1.wallClock"

  /** The table's schema, with the unit in the metadata of every long that comes straight from such a column. */
  def schemaOf(table: LogicalPlan): StructType = {
    val isInstant = table.collect { case scan: LogicalRelation => nanosecondColumns(scan) }.flatten.toMap
    lazy val aliased = table.flatMap(_.expressions).collect { case alias: Alias => alias.exprId -> alias.child }.toMap
    def origin(expression: Expression): Option[Boolean] = expression match {
      case column: Attribute => isInstant.get(column.exprId).orElse(aliased.get(column.exprId).flatMap(origin))
      case cast: Cast if cast.dataType == LongType => origin(cast.child)
      case _ => None
    }
    if (isInstant.isEmpty) table.schema
    else StructType(table.schema.zip(table.output).map { case (field, column) =>
      origin(column).fold(field) { instant =>
        val metadata = new MetadataBuilder().withMetadata(field.metadata).putString(UnitKey, "ns")
        field.copy(metadata = (if (instant) metadata else metadata.putString(WallClockKey, "true")).build())
      }
    })
  }

  /** For each nanosecond column, whether it holds instants rather than wall-clock times. */
  private def nanosecondColumns(scan: LogicalRelation): Map[ExprId, Boolean] = scan.relation match {
    case files: HadoopFsRelation if files.fileFormat.isInstanceOf[ParquetFileFormat] =>
      val longs = scan.output.filter(column => column.dataType == LongType && !column.metadata.contains(UnitKey))
      lazy val conf = files.sparkSession.sessionState.newHadoopConfWithOptions(files.options)
      lazy val paths = files.inputFiles.toSeq.map(SparkPath.fromUrlString(_).toPath)
      if (longs.isEmpty || paths.isEmpty) Map.empty
      else {
        val first = timestampsIn(paths.head, conf)
        val found = longs.filter(column => first.get(column.name).flatten.exists(_.getUnit == TimeUnit.NANOS))
        if (found.nonEmpty) paths.tail.asJava.parallelStream.forEach { path =>
          val other = timestampsIn(path, conf)
          found.map(_.name).find(name => other.get(name).exists(_ != first(name)))
            .foreach(mixedUnits(_, paths.head, path))
        }
        found.map(column => column.exprId -> first(column.name).exists(_.isAdjustedToUTC)).toMap
      }
    case _ => Map.empty
  }

  /** Spark would read another file's microseconds into the same long, as if they were nanoseconds. */
  private def mixedUnits(column: String, first: Path, other: Path): Nothing =
    throw FlintError(
      "TYPE_MISMATCH",
      s"""The column "$column" holds nanosecond timestamps in $first, but another kind of time in $other. """ +
        "Read the two kinds of file as separate series.")

  private def timestampsIn(path: Path, conf: Configuration): Map[String, Option[TimestampLogicalTypeAnnotation]] = {
    val options =
      HadoopReadOptions.builder(conf, path).withMetadataFilter(ParquetMetadataConverter.SKIP_ROW_GROUPS).build()
    Using.resource(ParquetFileReader.open(HadoopInputFile.fromPath(path, conf), options)) { reader =>
      reader.getFileMetaData.getSchema.getFields.asScala.map { column =>
        column.getName -> Option(column.getLogicalTypeAnnotation)
          .collect { case time: TimestampLogicalTypeAnnotation => time }
      }.toMap
    }
  }
}
