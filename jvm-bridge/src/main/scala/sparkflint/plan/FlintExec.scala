package sparkflint.plan

import org.apache.spark.rdd.RDD
import org.apache.spark.sql.catalyst.InternalRow
import org.apache.spark.sql.catalyst.expressions.{Attribute, AttributeSet}
import org.apache.spark.sql.execution.{ColumnarToRowExec, SparkPlan}
import org.apache.spark.sql.execution.metric.{SQLMetric, SQLMetrics}
import org.apache.spark.sql.vectorized.ColumnarBatch

import sparkflint.arrow.BatchDecoder
import sparkflint.common.Settings
import sparkflint.exchange.StagePlanner
import sparkflint.inputs.{ChildInput, SurveyMethod}
import sparkflint.protocol.Json
import sparkflint.worker.WorkerMetrics

/** Runs a `FlintNode`. Its children are the inputs, one for each of `methods`, then the scans that only survey. */
final case class FlintExec(
    query: FlintQuery,
    methods: Seq[SurveyMethod],
    output: Seq[Attribute],
    children: Seq[SparkPlan])
    extends SparkPlan {

  override def nodeName: String = "Sparkflint"
  override def argString(maxFields: Int): String = s"[${query.summary}], ${output.mkString("[", ", ", "]")}"
  override def producedAttributes: AttributeSet = outputSet
  override def references: AttributeSet = inputSet
  override def supportsColumnar: Boolean = true

  override lazy val metrics: Map[String, SQLMetric] = WorkerMetrics.create(sparkContext) ++ Map(
    "numInputRows" -> SQLMetrics.createMetric(sparkContext, "number of input rows"),
    "numOutputRows" -> SQLMetrics.createMetric(sparkContext, "number of output rows"))

  // Lazy, so that the ranges are fixed once however often Spark asks for the result.
  @transient private lazy val result: RDD[ColumnarBatch] = {
    val inputs = methods.zip(children).zip(query.reads).map { case ((method, child), read) =>
      ChildInput.of(child, read, method, children, metrics("numInputRows"))
    }
    val workerMetrics = WorkerMetrics.forAction(sparkContext, metrics)
    val types = output.map(_.dataType)
    val outputRows = metrics("numOutputRows")
    val job = new StagePlanner(sparkContext, Json.parse(query.json), inputs, Settings.of(conf), workerMetrics)
    job.result().map { bytes =>
      val batch = BatchDecoder.decode(types, bytes)
      outputRows.add(batch.numRows.toLong)
      batch
    }
  }

  override protected def doExecuteColumnar(): RDD[ColumnarBatch] = result

  override protected def doExecute(): RDD[InternalRow] = ColumnarToRowExec(this).execute()

  override protected def withNewChildrenInternal(newChildren: IndexedSeq[SparkPlan]): FlintExec =
    copy(children = newChildren)
}
