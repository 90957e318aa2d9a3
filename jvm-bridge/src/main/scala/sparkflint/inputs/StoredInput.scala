package sparkflint.inputs

import scala.collection.mutable

import org.apache.spark.rdd.{DeterministicLevel, RDD}
import org.apache.spark.scheduler.{SparkListener, SparkListenerEvent, SparkListenerStageCompleted}
import org.apache.spark.sql.execution.SQLExecution
import org.apache.spark.sql.execution.ui.SparkListenerSQLExecutionEnd
import org.apache.spark.storage.StorageLevel

/**
 * A copy of an input on the executors' disks, so that the survey and the route stage see the same rows.
 *
 * An input that cannot repeat its rows is never read again, as new rows would not fit the ranges that are already made.
 * It is kept on two executors instead, so that it outlasts the loss of one.
 */
final class StoredInput(batches: RDD[Array[Byte]], level: DeterministicLevel.Value) {
  private val isOnlyCopy = level == DeterministicLevel.INDETERMINATE

  val determinism: DeterministicLevel.Value = if (isOnlyCopy) DeterministicLevel.DETERMINATE else level

  val surveyed: RDD[Array[Byte]] = {
    val storage = if (isOnlyCopy && !batches.context.isLocal) StorageLevel.DISK_ONLY_2 else StorageLevel.DISK_ONLY
    val stored = batches.setName(StoredInput.Name).persist(storage)
    if (isOnlyCopy) stored.localCheckpoint() else stored
  }

  /** The same, as an RDD of its own, by which the route stage is known. */
  val routed: RDD[Array[Byte]] = surveyed.mapPartitions(identity)

  Option(batches.context.getLocalProperty(SQLExecution.EXECUTION_ID_KEY)).foreach(dropAfter)

  /**
   * `toLocalIterator` and a lazy checkpoint run their jobs after the query has ended. The copy then stays until Spark's
   * cleaner finds it unused.
   */
  private def dropAfter(execution: String): Unit = batches.context.addSparkListener(new SparkListener {
    private var isRouted = false

    override def onStageCompleted(event: SparkListenerStageCompleted): Unit =
      if (event.stageInfo.failureReason.isEmpty && event.stageInfo.rddInfos.exists(_.id == routed.id)) isRouted = true

    override def onOtherEvent(event: SparkListenerEvent): Unit = event match {
      case end: SparkListenerSQLExecutionEnd if end.executionId.toString == execution =>
        batches.context.removeSparkListener(this)
        // A DataFrame whose action has failed may be run again.
        if (isRouted || (end.errorMessage.exists(_.nonEmpty) && !isOnlyCopy)) surveyed.unpersist(): Unit
      case _ => ()
    }
  })
}

object StoredInput {
  private val Name = "sparkflint stored input"

  /** For a result that was made outside any query, whose end would have done this. */
  def dropAllOf(result: RDD[_]): Unit = {
    val seen = mutable.Set.empty[Int]
    def visit(rdd: RDD[_]): Unit = if (seen.add(rdd.id)) {
      if (rdd.name == Name) rdd.unpersist(): Unit
      rdd.dependencies.foreach(dependency => visit(dependency.rdd))
    }
    visit(result)
  }
}
