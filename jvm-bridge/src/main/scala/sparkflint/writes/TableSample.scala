package sparkflint.writes

import scala.jdk.CollectionConverters._
import scala.util.{Try, Using}

import com.fasterxml.jackson.databind.JsonNode
import org.apache.hadoop.conf.Configuration
import org.apache.hadoop.fs.{FileStatus, Path}
import org.apache.parquet.hadoop.ParquetFileReader
import org.apache.parquet.hadoop.util.HadoopInputFile
import org.apache.parquet.schema.{LogicalTypeAnnotation, MessageType, Type}
import org.apache.parquet.schema.LogicalTypeAnnotation.{TimestampLogicalTypeAnnotation, TimeUnit}
import org.apache.spark.sql.classic.SparkSession
import org.apache.spark.sql.execution.datasources.orc.OrcFileFormat
import org.apache.spark.sql.execution.datasources.parquet.ParquetToSparkSchemaConverter
import org.apache.spark.sql.types.{DataType, LongType, MetadataBuilder, StructField, StructType}

import sparkflint.Json
import sparkflint.writes.Folders.isHidden

/** One file of the table that a write adds to, as the `TableSample` of src/client/spark/append-types.ts. */
final class TableSample(session: SparkSession, folders: Folders, conf: Configuration, format: String) {
  private val FilesTried = 20

  /** A target such as `day=2` is a partition, whose table is in the folders beside it. */
  def of(target: Path, keepsOldFiles: Boolean): Option[JsonNode] = {
    val own = dataFiles(target, Nil).filter(_ => keepsOldFiles)
    val beside = Iterator(target).filter(_.getName.contains("=")).flatMap { partition =>
      folders.list(partition.getParent).iterator.map(_.getPath)
        .filter(other => other.getName != partition.getName && other.getName.contains("="))
        .flatMap(dataFiles(_, Nil))
    }
    // A damaged file says nothing of the table.
    (own.map((_, true)) ++ beside.map((_, false))).take(FilesTried).flatMap { case ((file, partitionBy), isOwn) =>
      Try(columnsOf(file)).toOption.map { case (fields, nanosTimestamps) =>
        Json.obj(
          "file" -> file.getPath.toString,
          "isInTarget" -> isOwn,
          "partitionBy" -> partitionBy,
          "fields" -> Json.parse(StructType(fields).json).get("fields"),
          "nanosTimestamps" -> nanosTimestamps)
      }
    }.nextOption()
  }

  /** In the order of their names, each with the columns that its folders name. */
  private def dataFiles(folder: Path, partitionBy: Seq[String]): Iterator[(FileStatus, Seq[String])] =
    Iterator(folder).flatMap(folders.list).filter(entry => !isHidden(entry.getPath.getName)).flatMap { entry =>
      val name = entry.getPath.getName
      if (entry.isFile) Iterator((entry, partitionBy)).filter(_ => entry.getLen > 0)
      else dataFiles(entry.getPath, partitionBy ++ Option.when(name.contains("="))(name.takeWhile(_ != '=')))
    }

  /** Text formats declare no types. */
  private def columnsOf(file: FileStatus): (Seq[StructField], Seq[String]) = format match {
    case "parquet" => ofParquet(file)
    case "orc" => (new OrcFileFormat().inferSchema(session, Map.empty, Seq(file)).get, Nil)
    case _ => (Nil, Nil)
  }

  private def ofParquet(file: FileStatus): (Seq[StructField], Seq[String]) = {
    val footer = Using.resource(ParquetFileReader.open(HadoopInputFile.fromStatus(file, conf)))(_.getFileMetaData)
    val declared = Option(footer.getKeyValueMetaData.get("org.apache.spark.sql.parquet.row.metadata"))
      .flatMap(json => Try(DataType.fromJson(json).asInstanceOf[StructType]).toOption).getOrElse(new StructType)
    val converter = new ParquetToSparkSchemaConverter(session.sessionState.conf)
    val columns = footer.getSchema.getFields.asScala.toSeq
    val fields = columns.flatMap { column =>
      nanosOf(column).map(nanosecondField(column.getName, _)).orElse {
        // Our metadata counts only where the column's own type is still a plain long.
        Try(converter.convert(new MessageType("one", column)).head).toOption.map { own =>
          declared.find(field => field.name == own.name && field.dataType == LongType && own.dataType == LongType)
            .getOrElse(own)
        }
      }
    }
    (fields, columns.filter(nanosOf(_).isDefined).map(_.getName))
  }

  private def nanosOf(column: Type): Option[TimestampLogicalTypeAnnotation] =
    Option[LogicalTypeAnnotation](column.getLogicalTypeAnnotation).collect {
      case time: TimestampLogicalTypeAnnotation if time.getUnit == TimeUnit.NANOS => time
    }

  private def nanosecondField(name: String, time: TimestampLogicalTypeAnnotation): StructField = {
    val metadata = new MetadataBuilder().putString(NanosParquetFormat.UnitKey, "ns")
    if (!time.isAdjustedToUTC) metadata.putString(NanosParquetFormat.WallClockKey, "true")
    StructField(name, LongType, nullable = true, metadata.build())
  }
}
