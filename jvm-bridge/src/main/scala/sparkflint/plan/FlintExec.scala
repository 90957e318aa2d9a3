package sparkflint.plan

import org.apache.spark.rdd.RDD
import org.apache.spark.sql.catalyst.InternalRow
import org.apache.spark.sql.catalyst.expressions.{Ascending, Attribute, AttributeSet, SortOrder}
import org.apache.spark.sql.execution.{ColumnarToRowExec, SparkPlan}
import org.apache.spark.sql.execution.metric.{SQLMetric, SQLMetrics}
import org.apache.spark.sql.vectorized.ColumnarBatch

import sparkflint.arrow.BatchDecoder
import sparkflint.common.Settings
import sparkflint.exchange.StagePlanner
import sparkflint.files.ChecksItsFiles
import sparkflint.inputs.{ChildInput, InputPlan}
import sparkflint.worker.WorkerMetrics

/** Runs a `FlintNode`. */
final case class FlintExec(query: FlintQuery, output: Seq[Attribute], inputs: Seq[InputPlan])
    extends SparkPlan
    with ChecksItsFiles {

  override val children: Seq[SparkPlan] = InputPlan.plans(inputs)

  override def nodeName: String = "Sparkflint"
  override def producedAttributes: AttributeSet = outputSet
  @transient override lazy val references: AttributeSet = inputSet
  override def supportsColumnar: Boolean = true

  override def outputOrdering: Seq[SortOrder] =
    if (query.description.isSorted && Settings.takesShortcuts(conf)) Seq(SortOrder(output.head, Ascending)) else Nil

  override def argString(maxFields: Int): String = {
    val isAsked = session != null && InputPaths.areAskedFor(sparkContext)
    (query.explained(output) ++ (if (isAsked) paths else InputPaths.planned(inputs))).mkString(", ")
  }

  @transient private lazy val paths: Seq[String] =
    InputPaths.found(sparkContext, query, inputs, Settings.of(conf), metrics("numInputRows"))

  override lazy val metrics: Map[String, SQLMetric] = WorkerMetrics.create(sparkContext) ++ Map(
    "numInputRows" -> SQLMetrics.createMetric(sparkContext, "number of input rows"),
    "numOutputRows" -> SQLMetrics.createMetric(sparkContext, "number of output rows"))

  // Lazy, so that the ranges are fixed once however often Spark asks for the result.
  @transient private lazy val result: RDD[ColumnarBatch] = {
    val settings = Settings.of(conf)
    val opened = inputs.zip(query.reads).map { case (input, read) =>
      ChildInput.open(input, read, settings, metrics("numInputRows"))
    }
    val workerMetrics = WorkerMetrics.forAction(sparkContext, metrics)
    val types = output.map(_.dataType)
    val outputRows = metrics("numOutputRows")
    val planner = new StagePlanner(sparkContext, query.request, opened, settings, workerMetrics)
    query.firstRows.flatMap(_.find(planner, types)).getOrElse(planner.result()).map { bytes =>
      val batch = BatchDecoder.decode(types, bytes)
      outputRows.add(batch.numRows.toLong)
      batch
    }
  }

  override protected def doExecuteColumnar(): RDD[ColumnarBatch] = result

  override protected def doExecute(): RDD[InternalRow] = ColumnarToRowExec(this).execute()

  override protected def withNewChildrenInternal(newChildren: IndexedSeq[SparkPlan]): FlintExec =
    copy(inputs = InputPlan.withPlans(inputs, newChildren))

  /** Spark's own would not find the children inside `inputs`, and so would share them with the copy. */
  override def clone(): SparkPlan = {
    val cloned = withNewChildrenInternal(children.map(_.clone()).toIndexedSeq)
    cloned.copyTagsFrom(this)
    cloned
  }
}
