package sparkflint.inputs

import java.util.UUID

import scala.collection.mutable
import scala.collection.concurrent.TrieMap

import org.apache.spark.SparkContext
import org.apache.spark.rdd.RDD
import org.apache.spark.scheduler.{SparkListener, SparkListenerEvent, SparkListenerStageCompleted}
import org.apache.spark.sql.execution.SQLExecution
import org.apache.spark.sql.execution.ui.SparkListenerSQLExecutionEnd

import sparkflint.shim.DeterministicLevel

/** Owns what one query keeps on the executors' disks. */
final class QueryStorage extends AutoCloseable {
  private val inputs = mutable.ArrayBuffer.empty[StoredInput]

  def store(batches: RDD[Array[Byte]], level: DeterministicLevel.Value): StoredInput = synchronized {
    inputs += new StoredInput(batches, level)
    inputs.last
  }

  /** Frees it all. Safe to call twice. */
  override def close(): Unit = free(_ => true)

  /** Lets go of it all. What is not `isSpent` stays until Spark's cleaner finds it unused. */
  private def free(isSpent: StoredInput => Boolean): Unit = synchronized {
    inputs.filter(isSpent).foreach(_.drop())
    inputs.clear()
  }
}

object QueryStorage {

  /** A local property, since those follow a query into the threads in which Spark prepares its stages. */
  private val OwnerKey = "sparkflint.storageOwner"

  private val ofOwners = TrieMap.empty[String, QueryStorage]
  private val ofExecutions = TrieMap.empty[Long, QueryStorage]

  /** What `body` stores goes to `storage`, which the caller must close. */
  def owning[Result](context: SparkContext, storage: QueryStorage)(body: => Result): Result = {
    val (owner, outer) = (UUID.randomUUID.toString, context.getLocalProperty(OwnerKey))
    ofOwners(owner) = storage
    context.setLocalProperty(OwnerKey, owner)
    try body
    finally {
      context.setLocalProperty(OwnerKey, outer)
      ofOwners -= owner
    }
  }

  /** That of `owning`, or else of the running query. Outside any query, as for `df.rdd`, only the cleaner frees it. */
  def current(context: SparkContext): QueryStorage = {
    def property(key: String) = Option(context.getLocalProperty(key))
    val execution = property(SQLExecution.EXECUTION_ID_KEY).map(_.toLong)
    property(OwnerKey)
      .flatMap(ofOwners.get)
      .orElse(execution.filter(SQLExecution.getQueryExecution(_) != null).map(ofExecution(context, _)))
      .getOrElse(new QueryStorage)
  }

  private def ofExecution(context: SparkContext, execution: Long): QueryStorage = {
    val storage = new QueryStorage
    ofExecutions.putIfAbsent(execution, storage).getOrElse {
      context.addSparkListener(new UntilQueryEnds(context, execution, storage))
      storage
    }
  }

  private final class UntilQueryEnds(context: SparkContext, execution: Long, storage: QueryStorage)
      extends SparkListener {

    /** The ids of the RDDs in the stages that have succeeded. */
    private val computed = mutable.Set.empty[Int]

    override def onStageCompleted(event: SparkListenerStageCompleted): Unit =
      if (event.stageInfo.failureReason.isEmpty) computed ++= event.stageInfo.rddInfos.map(_.id)

    override def onOtherEvent(event: SparkListenerEvent): Unit = event match {
      case end: SparkListenerSQLExecutionEnd if end.executionId == execution =>
        context.removeSparkListener(this)
        ofExecutions -= execution
        val hasFailed = end.errorMessage.exists(_.nonEmpty)
        // `toLocalIterator` and a lazy checkpoint route their inputs after the query has ended. And a DataFrame whose
        // action has failed may be run again, so an only copy stays.
        storage.free(input => computed(input.routed.id) || (hasFailed && !input.isOnlyCopy))
      case _ => ()
    }
  }
}
