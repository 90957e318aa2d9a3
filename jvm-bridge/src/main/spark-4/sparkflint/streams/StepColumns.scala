package sparkflint.streams

import org.apache.spark.sql.{Column, Row}
import org.apache.spark.sql.catalyst.InternalRow
import org.apache.spark.sql.functions.{col, collect_set, max, min, sum}
import org.apache.spark.sql.types.{BinaryType, LongType, StringType, StructField, StructType}

import sparkflint.protocol.{StepPosition, StepReport}

/** What a `StepProcessor` gives. Each row is either an Arrow batch of the result, or a bucket's report. */
object StepColumns {
  private val Times = Seq("watermark", "finalUntil")

  val All: StructType = StructType(
    StructField("rows", BinaryType) +:
      ((Times ++ StepReport.Totals).map(StructField(_, LongType)) ++
        Seq("waitingFor", "warnings").map(StructField(_, StringType))))

  /** Of all buckets, for the query's progress. All have the same times, and wait for the same input. */
  val Metrics: Seq[Column] =
    Times.map(name => min(col(name)).as(name)) ++
      StepReport.Totals.map(name => sum(col(name)).as(name)) ++
      Seq(max(col("waitingFor")).as("waitingFor"), collect_set(col("warnings")).as("warnings"))

  def ofRows(batch: Array[Byte]): Row = Row.fromSeq(batch +: Seq.fill(All.size - 1)(null))

  def ofReport(report: StepReport): Row = {
    val times = Seq(report.position.watermark, report.position.finalUntil).map(_.map(Long.box).orNull)
    val warnings = Some(report.warnings).filter(_ != "[]")
    Row.fromSeq(Seq[Any](null) ++ times ++ report.totals ++ Seq(report.waitingFor.orNull, warnings.orNull))
  }

  def read(row: InternalRow): Either[StepPosition, Array[Byte]] = {
    def time(at: Int) = Option.when(!row.isNullAt(at))(row.getLong(at))
    if (row.isNullAt(0)) Left(StepPosition(time(1), time(2))) else Right(row.getBinary(0))
  }
}
