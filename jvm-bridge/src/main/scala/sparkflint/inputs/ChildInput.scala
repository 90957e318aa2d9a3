package sparkflint.inputs

import org.apache.spark.rdd.RDD
import org.apache.spark.sql.connect.flint.SparkInternals
import org.apache.spark.sql.execution._
import org.apache.spark.sql.execution.metric.SQLMetric

import sparkflint.arrow.BatchEncoder
import sparkflint.common.Settings
import sparkflint.exchange.{FileOrderRDD, StageInput}
import sparkflint.files.{FileCheck, Footers}
import sparkflint.functions.CallExec
import sparkflint.parquet.ParquetTable
import sparkflint.shim.{DeterministicLevel, Log}

/** Turns an input of `FlintExec` into Arrow batches, with our reader of Parquet or with Spark's plan. */
object ChildInput {
  def open(input: InputPlan, read: TableRead, settings: Settings, rowsRead: SQLMetric): StageInput =
    asParquet(input, read, settings, rowsRead) match {
      case Right(table) =>
        for (found <- FilteredScan.under(input.rows)) {
          val time = found.field(input.rows.output(read.order.head))
          FileCheck.ofScan(found.scan, time.name, read.options)(_ => Footers.grouped(table.fingerprints))
        }
        val times = () => table.scan(timeOnly = true)
        val rowBytes = () => Some(table.rowBytes)
        StageInput(table.scan(timeOnly = false), times, rowBytes, Some(table), DeterministicLevel.DETERMINATE)
      case Left(reason) =>
        if (input.timeScan.isDefined) Log.info(s"Files are read by Spark and shuffled: $reason.")
        throughSpark(input, read, rowsRead)
    }

  /** The table, or why only Spark's own reader will do. */
  def asParquet(
      input: InputPlan,
      read: TableRead,
      settings: Settings,
      rowsRead: SQLMetric): Either[String, ParquetTable] = {
    val kept = read.times.getOrElse((Long.MinValue, Long.MaxValue))
    for {
      _ <- input.fallback.toLeft(())
      found <- FilteredScan.under(input.rows).toRight("another plugin plans the scan")
      columns = read.order.map(input.rows.output)
      fields = columns.map(found.field)
      table <- ParquetTable.open(
        found.scan,
        fields,
        found.filter(columns.head, kept),
        kept,
        settings.rangeBytes,
        rowsRead)
    } yield table
  }

  private def throughSpark(input: InputPlan, read: TableRead, rowsRead: SQLMetric): StageInput = {
    FileCheck.ofInput(input.rows, input.rows.output(read.order.head), read.options)
    val encoded = encode(input.rows, read.order)
    val batches = encoded.map { case (bytes, count) =>
      rowsRead.add(count.toLong)
      bytes
    }
    val level = SparkInternals.determinism(batches)
    input.survey match {
      case SurveyMethod.TimeScan(scan) =>
        val rowBytes = () => Some(RowSize.estimate(input.rows, encoded))
        StageInput(batches, () => encode(scan, Seq(0)).map(_._1), rowBytes, None, level)
      case SurveyMethod.Reread => StageInput(batches, () => encoded.map(_._1), () => None, None, level)
      case SurveyMethod.Store(randomness) =>
        val stored = QueryStorage.current(batches.context).store(batches, randomness.applyTo(level))
        StageInput(stored.routed, () => stored.surveyed, () => None, None, stored.determinism)
    }
  }

  /** The columns `order` in source order, each batch with its number of rows. */
  def encode(child: SparkPlan, order: Seq[Int]): RDD[(Array[Byte], Int)] = {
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
}
