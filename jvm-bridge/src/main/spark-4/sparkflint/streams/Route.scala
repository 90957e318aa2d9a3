package sparkflint.streams

import java.nio.charset.StandardCharsets.UTF_8

import org.apache.spark.rdd.RDD
import org.apache.spark.sql.catalyst.InternalRow
import org.apache.spark.sql.catalyst.expressions.{Attribute, AttributeSet, Expression}
import org.apache.spark.sql.catalyst.plans.logical.{LogicalPlan, SupportsNonDeterministicExpression}
import org.apache.spark.sql.execution.{ColumnarToRowExec, SparkPlan}
import org.apache.spark.sql.execution.metric.SQLMetric
import org.apache.spark.sql.execution.vectorized.OnHeapColumnVector
import org.apache.spark.sql.types.{BinaryType, IntegerType, StructType}
import org.apache.spark.sql.vectorized.ColumnarBatch

import sparkflint.common.Settings
import sparkflint.exchange.OneWorkerPerTask
import sparkflint.inputs.ChildInput
import sparkflint.protocol.RouteStream
import sparkflint.worker.{WorkerMetrics, WorkerTask}

/**
 * The blocks of all tables, static ones too, each with the group of its bucket.
 *
 * @param batchTime `current_timestamp()`, which Spark replaces by the time that its offset log has for the batch
 */
final case class Route(step: Step, batchTime: Expression, output: Seq[Attribute], children: Seq[LogicalPlan])
    extends SupportsNonDeterministicExpression {

  // Spark marks the batch's time so, to keep it from being folded too early.
  override def allowNonDeterministicExpression: Boolean = true

  override def nodeName: String = "SparkflintRoute"
  override def argString(maxFields: Int): String = step.toString
  override def producedAttributes: AttributeSet = outputSet

  // Columns are used by position, so the optimizer may prune none of them.
  @transient override lazy val references: AttributeSet = inputSet

  override protected def withNewChildrenInternal(newChildren: IndexedSeq[LogicalPlan]): Route =
    copy(children = newChildren)
}

object Route {
  /** The first is the key of Spark's state, so its name and its type are part of the stored format. */
  val Columns: StructType =
    new StructType().add("group", IntegerType, nullable = false).add("block", BinaryType, nullable = false)
}

/** Runs a `Route`. It is columnar so that a scan's batches reach Arrow without becoming rows. */
final case class RouteExec(step: Step, batchTime: Expression, output: Seq[Attribute], children: Seq[SparkPlan])
    extends SparkPlan {

  override def nodeName: String = "SparkflintRoute"
  override def argString(maxFields: Int): String = step.toString
  override def producedAttributes: AttributeSet = outputSet
  override def supportsColumnar: Boolean = true
  override lazy val metrics: Map[String, SQLMetric] = WorkerMetrics.create(sparkContext)

  override protected def doExecuteColumnar(): RDD[ColumnarBatch] = {
    val (settings, counters) = (Settings.of(conf), WorkerMetrics.forAction(sparkContext, metrics))
    val batchMillis = Math.floorDiv(batchTime.eval().asInstanceOf[Long], 1000L)
    val groups = BucketGroups.of(step.description.buckets)
    val routed = children.zipWithIndex.map { case (child, input) =>
      val request = RouteStream(step.stream, input, batchMillis)
      val earlierStep = step.earlierSteps(input)
      val batches = ChildInput.encode(child, step.description.reads(input)).map(_._1)
      OneWorkerPerTask.holdingWorker("route") {
        OneWorkerPerTask.beforeWorker(batches).mapPartitionsWithIndex { (partition, rows) =>
          // The earlier step has told its position by the time that its rows have been read.
          val sent = rows ++ earlierStep.flatMap(StepPositions.heard).map(_.encode.getBytes(UTF_8))
          WorkerTask.stream(request, partition, sent, settings, counters).map { frame =>
            RouteExec.oneRow(groups(frame.target), frame.payload)
          }
        }
      }
    }
    sparkContext.union(routed)
  }

  override protected def doExecute(): RDD[InternalRow] = ColumnarToRowExec(this).execute()

  override protected def withNewChildrenInternal(newChildren: IndexedSeq[SparkPlan]): RouteExec =
    copy(children = newChildren)
}

object RouteExec {
  private def oneRow(group: Int, block: Array[Byte]): ColumnarBatch = {
    val columns = OnHeapColumnVector.allocateColumns(1, Route.Columns)
    columns(0).putInt(0, group)
    columns(1).putByteArray(0, block)
    new ColumnarBatch(columns.toArray, 1)
  }
}
