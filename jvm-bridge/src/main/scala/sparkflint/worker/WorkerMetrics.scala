package sparkflint.worker

import org.apache.spark.SparkContext
import org.apache.spark.sql.execution.metric.{SQLMetric, SQLMetrics}
import org.apache.spark.util.CollectionAccumulator

import sparkflint.warnings.Warnings

/** What a plan node shows of its workers in the Spark UI, and the way of their warnings to the driver. */
final case class WorkerMetrics(all: Map[String, SQLMetric], warnings: CollectionAccumulator[String]) {
  def sent(bytes: Int): Unit = all("bytesSent").add(bytes.toLong)
  def received(bytes: Int): Unit = all("bytesReceived").add(bytes.toLong)

  def finished(cpuMillis: Long, peakBytes: Long): Unit = {
    all("workerTime").add(cpuMillis)
    all("workerMemory").set(math.max(all("workerMemory").value, peakBytes))
  }
}

object WorkerMetrics {
  def forAction(context: SparkContext, all: Map[String, SQLMetric]): WorkerMetrics =
    WorkerMetrics(all, Warnings.collector(context))

  def create(context: SparkContext): Map[String, SQLMetric] = Map(
    "bytesSent" -> SQLMetrics.createSizeMetric(context, "data sent to workers"),
    "bytesReceived" -> SQLMetrics.createSizeMetric(context, "data returned by workers"),
    "workerTime" -> SQLMetrics.createTimingMetric(context, "worker time"),
    "workerMemory" -> SQLMetrics.createSizeMetric(context, "peak worker memory"))
}
