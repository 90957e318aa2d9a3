package sparkflint.orc

import org.apache.hadoop.conf.Configuration
import org.apache.spark.sql.SparkSession
import org.apache.spark.sql.catalyst.InternalRow
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan
import org.apache.spark.sql.execution.datasources.{FileFormat, HadoopFsRelation, LogicalRelation, PartitionedFile}
import org.apache.spark.sql.execution.datasources.orc.OrcFileFormat
import org.apache.spark.sql.execution.flint.RowBatches
import org.apache.spark.sql.sources.Filter
import org.apache.spark.sql.types.StructType
import org.apache.spark.util.SerializableConfiguration

/**
 * Reads ORC with no regard to the JVM's zone. Spark's reader gives the instant at which that zone shows the writer's
 * wall clock. It still reads each file for which that is the right one.
 */
final class ZonelessOrcFormat extends OrcFileFormat {
  override def buildReaderWithPartitionValues(
      session: SparkSession,
      dataSchema: StructType,
      partitionSchema: StructType,
      requiredSchema: StructType,
      filters: Seq[Filter],
      options: Map[String, String],
      hadoopConf: Configuration): PartitionedFile => Iterator[InternalRow] = {
    val ofSpark = super.buildReaderWithPartitionValues(
      session,
      dataSchema,
      partitionSchema,
      requiredSchema,
      filters,
      options,
      hadoopConf)
    val conf = session.sparkContext.broadcast(new SerializableConfiguration(hadoopConf))
    val settings = session.sessionState.conf
    val inBatches =
      settings.orcVectorizedReaderEnabled && options.get(FileFormat.OPTION_RETURNING_BATCH).contains("true")
    val batchRows = settings.orcVectorizedReaderBatchSize
    val zoneless = new OrcRows(dataSchema, requiredSchema, partitionSchema)
    split =>
      zoneless.ifSparkWouldMisread(split, conf.value.value).fold(ofSpark(split)) { rows =>
        // Spark's scan passes batches off as rows too.
        if (inBatches) RowBatches.of(rows, zoneless.schema, batchRows).asInstanceOf[Iterator[InternalRow]] else rows
      }
  }
}

object ZonelessOrcFormat {
  /** The plan, with this format in each scan of ORC. For the planner: a cache would not know the result for its own. */
  def within(plan: LogicalPlan): LogicalPlan = plan.transformUp { case scan: LogicalRelation =>
    scan.relation match {
      case files: HadoopFsRelation if files.fileFormat.getClass == classOf[OrcFileFormat] =>
        // The two formats are equal, and Spark keeps a node whose replacement equals it.
        val options = files.options + ("sparkflint.zoneless" -> "true")
        scan.copy(relation = files.copy(fileFormat = new ZonelessOrcFormat, options = options)(files.sparkSession))
      case _ => scan
    }
  }
}
