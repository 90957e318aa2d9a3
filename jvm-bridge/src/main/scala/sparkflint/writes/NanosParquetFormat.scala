package sparkflint.writes

import scala.jdk.CollectionConverters._

import org.apache.hadoop.conf.Configuration
import org.apache.hadoop.mapreduce.Job
import org.apache.parquet.hadoop.ParquetOutputFormat
import org.apache.parquet.hadoop.api.WriteSupport.WriteContext
import org.apache.parquet.schema.{GroupType, LogicalTypeAnnotation, MessageType, Type}
import org.apache.parquet.schema.LogicalTypeAnnotation.TimeUnit
import org.apache.spark.sql.SparkSession
import org.apache.spark.sql.execution.datasources.OutputWriterFactory
import org.apache.spark.sql.execution.datasources.parquet.{ParquetFileFormat, ParquetWriteSupport}
import org.apache.spark.sql.types.{ArrayType, DataType, LongType, Metadata, StructType}

import sparkflint.footers.Stamp.{UnitKey, WallClockKey}
import sparkflint.shim.Shim

/** Spark's Parquet, in which each long that declares nanoseconds is a TIMESTAMP(NANOS). The values are the same. */
final class NanosParquetFormat extends ParquetFileFormat {
  override def prepareWrite(
      session: SparkSession,
      job: Job,
      options: Map[String, String],
      schema: StructType): OutputWriterFactory = {
    val factory = super.prepareWrite(session, job, options, schema)
    ParquetOutputFormat.setWriteSupportClass(job, classOf[NanosWriteSupport])
    factory
  }
}

final class NanosWriteSupport extends ParquetWriteSupport {
  override def init(conf: Configuration): WriteContext = {
    val ofSpark = super.init(conf)
    val table = DataType.fromJson(conf.get(ParquetWriteSupport.SPARK_ROW_SCHEMA))
    val columns = annotated(ofSpark.getSchema, table, Metadata.empty).asGroupType.getFields
    new WriteContext(new MessageType(ofSpark.getSchema.getName, columns), ofSpark.getExtraMetaData)
  }

  private def annotated(stored: Type, dataType: DataType, metadata: Metadata): Type = {
    def says(key: String, value: String) = metadata.contains(key) && metadata.getString(key) == value
    def within(group: GroupType)(change: (Type, Int) => Type) =
      group.withNewFields(group.getFields.asScala.zipWithIndex.map(change.tupled).asJava)
    dataType match {
      case LongType if says(UnitKey, "ns") =>
        val time = LogicalTypeAnnotation.timestampType(!says(WallClockKey, "true"), TimeUnit.NANOS)
        Shim.withAnnotation(stored.asPrimitiveType, time)
      case struct: StructType =>
        within(stored.asGroupType)((field, at) => annotated(field, struct(at).dataType, struct(at).metadata))
      // A list is a group of one repeated group, which holds the element. Spark's legacy layout stays as it is.
      case array: ArrayType if stored.asGroupType.getType(0).getName == "list" =>
        within(stored.asGroupType) { (repeated, _) =>
          within(repeated.asGroupType)((element, _) => annotated(element, array.elementType, Metadata.empty))
        }
      case _ => stored
    }
  }
}
