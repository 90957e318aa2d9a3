package sparkflint.functions

import scala.collection.mutable

import org.apache.spark.rdd.RDD
import org.apache.spark.sql.catalyst.InternalRow
import org.apache.spark.sql.catalyst.expressions.{Attribute, AttributeSet, SortOrder}
import org.apache.spark.sql.catalyst.plans.physical.Partitioning
import org.apache.spark.sql.execution.{ColumnarToRowExec, SparkPlan, UnaryExecNode}
import org.apache.spark.sql.execution.metric.SQLMetric
import org.apache.spark.sql.vectorized.ColumnarBatch

import sparkflint.arrow.{BatchDecoder, BatchEncoder}
import sparkflint.common.Settings
import sparkflint.exchange.OneWorkerPerTask
import sparkflint.worker.{WorkerMetrics, WorkerTask}

/** Runs a `CallNode`. Only the arguments go to the worker; the rows wait here for its answer to each batch. */
final case class CallExec(calls: Seq[Call], results: Seq[Attribute], child: SparkPlan) extends UnaryExecNode {
  override def nodeName: String = "SparkflintFunctions"
  override def output: Seq[Attribute] = child.output ++ results
  override def producedAttributes: AttributeSet = AttributeSet(results)
  override def outputOrdering: Seq[SortOrder] = child.outputOrdering
  override def outputPartitioning: Partitioning = child.outputPartitioning
  override def supportsColumnar: Boolean = true
  override lazy val metrics: Map[String, SQLMetric] = WorkerMetrics.create(sparkContext)

  override protected def doExecuteColumnar(): RDD[ColumnarBatch] = {
    val (types, resultTypes) = (child.output.map(_.dataType), results.map(_.dataType))
    val positions = calls.map(_.arguments.map(argument => child.output.indexWhere(_.semanticEquals(argument))))
    val sent = positions.flatten.distinct
    val request = Call.request(calls.map(_.function).zip(positions.map(_.map(sent.indexOf(_)))), sent.map(types))
    val (settings, counters) = (Settings.of(conf), WorkerMetrics.forAction(sparkContext, metrics))
    // Each batch is a block of its rows, then one of its arguments where those differ.
    val selections = Seq(types.indices, sent).distinct
    val blocks = OneWorkerPerTask.beforeWorker(BatchEncoder.encode(child).flatMap(batch => selections.map(batch.bytes)))
    OneWorkerPerTask.holdingWorker("functions")(blocks.mapPartitionsWithIndex { (partition, batches) =>
      val waiting = mutable.Queue.empty[Array[Byte]]
      val arguments = batches.grouped(selections.size).map { batch =>
        waiting += batch.head
        batch.last
      }
      WorkerTask.stream(request, partition, arguments, settings, counters).map { frame =>
        val parts = Seq(BatchDecoder.decode(types, waiting.dequeue()), BatchDecoder.decode(resultTypes, frame.payload))
        new ColumnarBatch(parts.flatMap(part => Seq.tabulate(part.numCols)(part.column)).toArray, parts.head.numRows)
      }
    })
  }

  override protected def doExecute(): RDD[InternalRow] = ColumnarToRowExec(this).execute()

  override protected def withNewChildInternal(newChild: SparkPlan): CallExec = copy(child = newChild)
}
