package sparkflint.inputs

import org.apache.spark.rdd.{DeterministicLevel, RDD}
import org.apache.spark.sql.catalyst.expressions.UnsafeRow
import org.apache.spark.sql.connect.flint.SparkInternals
import org.apache.spark.sql.execution._
import org.apache.spark.sql.execution.metric.SQLMetric

import sparkflint.arrow.BatchEncoder
import sparkflint.common.Settings
import sparkflint.exchange.{FileOrderRDD, RegroupedRDD, StageInput}
import sparkflint.files.FileCheck
import sparkflint.functions.CallExec
import sparkflint.parquet.ParquetTable
import sparkflint.plan.TableRead

/** Turns a child of `FlintExec` into Arrow batches. */
object ChildInput {
  private val ProbedPartitions = 2

  def of(
      child: SparkPlan,
      read: TableRead,
      method: SurveyMethod,
      siblings: Seq[SparkPlan],
      rows: SQLMetric): StageInput = {
    val settings = Settings.of(child.conf)
    val parquet = method match {
      case SurveyMethod.TimeScan(_, true) if settings.readsParquet =>
        val (fields, kept) = (read.order.map(child.schema), read.times.getOrElse((Long.MinValue, Long.MaxValue)))
        child
          .collectFirst { case scan: FileSourceScanExec => scan }
          .flatMap(ParquetTable.of(_, fields, kept, read.options, settings.rangeBytes, rows))
      case _ => None
    }
    if (parquet.isEmpty) FileCheck.ofInput(child, child.output(read.order.head), read.options)
    parquet.fold(throughSpark(child, read.order, method, siblings, rows)) { table =>
      val times = () => table.scan(timeOnly = true)
      StageInput(table.scan(timeOnly = false), times, Some(table.rowBytes), Some(table), DeterministicLevel.DETERMINATE)
    }
  }

  private def throughSpark(
      child: SparkPlan,
      order: Seq[Int],
      method: SurveyMethod,
      siblings: Seq[SparkPlan],
      rows: SQLMetric) = {
    val encoded = encode(child, order)
    val batches = encoded.map { case (bytes, count) => rows.add(count.toLong); bytes }
    val level = SparkInternals.determinismOf(batches)
    method match {
      case SurveyMethod.TimeScan(index, _) =>
        StageInput(
          batches,
          () => encode(siblings(index), Seq(0)).map(_._1),
          Some(rowBytes(child, encoded)),
          None,
          level)
      case SurveyMethod.Reread => StageInput(batches, () => encoded.map(_._1), None, None, level)
      case SurveyMethod.Store(randomness) =>
        val stored = new StoredInput(batches, randomness.applyTo(level))
        StageInput(stored.routed, () => stored.surveyed, None, None, stored.determinism)
    }
  }

  private def encode(child: SparkPlan, order: Seq[Int]): RDD[(Array[Byte], Int)] = {
    val encoded = BatchEncoder.encode(child).map(batch => (batch.bytes(order), batch.rows))
    if (mapsFileRows(child)) FileOrderRDD.of(encoded) else encoded
  }

  private def mapsFileRows(plan: SparkPlan): Boolean = plan match {
    case _: FileSourceScanExec => true
    case _: ProjectExec | _: FilterExec | _: GenerateExec | _: CallExec | _: WholeStageCodegenExec | _: InputAdapter |
        _: ColumnarToRowTransition | _: RowToColumnarTransition =>
      mapsFileRows(plan.children.head)
    case _ => false
  }

  /** From the types where they tell, else from the first batch of a few partitions. */
  private def rowBytes(child: SparkPlan, encoded: RDD[(Array[Byte], Int)]): Double = {
    val declared = child.schema.defaultSize.toDouble
    if (child.output.forall(column => UnsafeRow.isFixedLength(column.dataType))) declared
    else {
      // A split of a file may hold no row group, so each probe goes on until it finds rows.
      val groups = encoded.partitions.indices.grouped(encoded.getNumPartitions / ProbedPartitions + 1).toIndexedSeq
      val firsts =
        new RegroupedRDD(encoded, groups).mapPartitions(_.take(1).map(batch => batch._1.length.toDouble / batch._2))
      firsts.collect().maxOption.getOrElse(declared)
    }
  }
}
