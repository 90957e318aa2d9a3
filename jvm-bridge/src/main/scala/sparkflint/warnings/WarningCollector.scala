package sparkflint.warnings

import org.apache.spark.SparkContext
import org.apache.spark.scheduler.{SparkListener, SparkListenerEvent, SparkListenerJobEnd}
import org.apache.spark.sql.execution.SQLExecution
import org.apache.spark.sql.execution.ui.SparkListenerSQLExecutionEnd
import org.apache.spark.util.{AccumulatorV2, CollectionAccumulator}

import sparkflint.protocol.{Json, TaskWarning}
import sparkflint.shim.Backports.groupMap

/** Stays on the driver. Tasks get Spark's own class, as the driver reads their results without a session's jars. */
private[warnings] final class WarningCollector(@transient context: SparkContext, action: String)
    extends CollectionAccumulator[String] {
  private val execution = Option(context.getLocalProperty(SQLExecution.EXECUTION_ID_KEY)).map(_.toLong)
  private var awaitsTotals = false

  override def copyAndReset(): CollectionAccumulator[String] = new CollectionAccumulator[String]

  override def merge(ofTask: AccumulatorV2[String, java.util.List[String]]): Unit = if (!ofTask.isZero) {
    val reports = ofTask.value.toArray.toSeq.map(text => TaskWarning.fromJson(Json.parse(text.toString)))
    val warnings = Warnings.ofAction(action)
    for ((piece, ofPiece) <- groupMap(reports)(_.piece)(_.warning)) warnings.add(piece, ofPiece)
    if (warnings.all.exists(_.count.isDefined)) logTotalsLater(warnings)
  }

  /** When the query ends; or the job, where rows are fetched after that, as by `toLocalIterator`. */
  private def logTotalsLater(warnings: ActionWarnings): Unit = synchronized {
    val running = execution.filter(SQLExecution.getQueryExecution(_) != null)
    if (!awaitsTotals) context.addSparkListener(new SparkListener {
      override def onJobEnd(end: SparkListenerJobEnd): Unit = if (running.isEmpty) finish()

      override def onOtherEvent(event: SparkListenerEvent): Unit = event match {
        case end: SparkListenerSQLExecutionEnd if running.contains(end.executionId) => finish()
        case _ => ()
      }

      private def finish(): Unit = {
        context.removeSparkListener(this)
        WarningCollector.this.synchronized { awaitsTotals = false }
        warnings.logNew(warnings.all)
      }
    })
    awaitsTotals = true
  }
}
