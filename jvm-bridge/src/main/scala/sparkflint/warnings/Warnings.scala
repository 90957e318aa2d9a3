package sparkflint.warnings

import java.util.UUID

import scala.collection.mutable

import com.fasterxml.jackson.databind.JsonNode
import org.apache.spark.{SparkContext, SparkEnv, TaskContext}
import org.apache.spark.scheduler.{SparkListener, SparkListenerEvent, SparkListenerJobEnd}
import org.apache.spark.sql.SparkSession
import org.apache.spark.sql.execution.SQLExecution
import org.apache.spark.sql.execution.ui.SparkListenerSQLExecutionEnd
import org.apache.spark.util.{AccumulatorV2, CollectionAccumulator}
import org.slf4j.LoggerFactory

import sparkflint.protocol.Json

/** src/engine/warnings.ts has the codes. With a count, the message is its label. */
final case class Warning(code: String, message: String, count: Option[Long] = None) {
  def toJson: JsonNode = Json.obj(Seq("code" -> code, "message" -> message) ++ count.map("count" -> _): _*)

  override def toString: String = s"[SPARKFLINT.$code] $message${count.fold("")(total => s": $total.")}"
}

object Warning {
  def fromJson(json: JsonNode): Warning =
    Warning(json.get("code").asText, json.get("message").asText, Option(json.get("count")).map(_.asLong))
}

/** Brings warnings to the driver, which logs each once for an action, and keeps it for the client that ran it. */
object Warnings {
  private val log = LoggerFactory.getLogger("sparkflint")
  /** The job tag by which our client marks the queries of one action. */
  private val ActionTag = "sparkflint-action-[0-9a-f-]+".r
  private val RememberedActions = 200
  private val MostInAction = 100

  /** Only the actions that had a warning, oldest first. */
  private val byAction = mutable.LinkedHashMap.empty[String, OfAction]

  /** For a warning that arises on the driver. In a task that has no collector, the executor's log gets it. */
  def tell(warning: Warning): Unit = SparkSession.getActiveSession.map(_.sparkContext) match {
    case Some(context) if TaskContext.get() == null => ofAction(currentAction(context)).add("driver", Seq(warning))
    case _ => log.warn(s"$warning (on executor ${SparkEnv.get.executorId})")
  }

  /** An accumulator for the current action's tasks. Fill it with `report`. */
  def collector(context: SparkContext): CollectionAccumulator[String] = {
    val collector = new Collector(context, currentAction(context))
    context.register(collector)
    collector
  }

  /** `piece` names the task's piece of work, so that its counts are taken once however often Spark runs it. */
  def report(collector: CollectionAccumulator[String], piece: String, warning: Warning): Unit =
    collector.add(Json.obj("piece" -> piece, "warning" -> warning.toJson).toString)

  /** Gives the warnings of a client's action, and forgets them. */
  def take(action: String): Seq[Warning] = synchronized(byAction.remove(action)).toSeq.flatMap(_.all)

  private def currentAction(context: SparkContext): String =
    context
      .getJobTags()
      .flatMap(ActionTag.findFirstIn)
      .headOption
      .orElse(Option(context.getLocalProperty(SQLExecution.EXECUTION_ID_KEY)))
      .getOrElse(UUID.randomUUID.toString)

  private def ofAction(action: String): OfAction = synchronized {
    if (byAction.size > RememberedActions) byAction.remove(byAction.head._1): Unit
    byAction.getOrElseUpdate(action, new OfAction)
  }

  private final class OfAction {
    /** For each warning without its count, the count of each piece of work. */
    private val counts = mutable.LinkedHashMap.empty[Warning, mutable.Map[String, Long]]
    private val logged = mutable.Set.empty[Warning]

    def add(piece: String, warnings: Seq[Warning]): Unit = synchronized {
      val byKind = warnings.groupBy(_.copy(count = None))
      for (kind <- warnings.map(_.copy(count = None)).distinct if counts.contains(kind) || counts.size < MostInAction) {
        val pieces = counts.getOrElseUpdate(kind, mutable.Map.empty)
        val count = byKind(kind).flatMap(_.count).sum
        // A run that a LIMIT stopped has counted less than a whole one.
        if (count > 0) pieces(piece) = count.max(pieces.getOrElse(piece, 0L))
      }
      logNew(all.filter(_.count.isEmpty))
    }

    def all: Seq[Warning] = synchronized {
      counts.toSeq.map { case (kind, pieces) => kind.copy(count = Some(pieces.values.sum).filter(_ > 0)) }
    }

    def logNew(warnings: Seq[Warning]): Unit = synchronized {
      warnings.filter(logged.add).foreach(warning => log.warn(warning.toString))
    }
  }

  /** Stays on the driver. Tasks get Spark's own class, as the driver reads their results without a session's jars. */
  private final class Collector(@transient context: SparkContext, action: String)
      extends CollectionAccumulator[String] {
    private val execution = Option(context.getLocalProperty(SQLExecution.EXECUTION_ID_KEY)).map(_.toLong)
    private var awaitsTotals = false

    override def copyAndReset(): CollectionAccumulator[String] = new CollectionAccumulator[String]

    override def merge(ofTask: AccumulatorV2[String, java.util.List[String]]): Unit = if (!ofTask.isZero) {
      val reports = ofTask.value.toArray.toSeq.map(text => Json.parse(text.toString))
      val warnings = ofAction(action)
      for ((piece, own) <- reports.groupBy(_.get("piece").asText)) {
        warnings.add(piece, own.map(report => Warning.fromJson(report.get("warning"))))
      }
      if (warnings.all.exists(_.count.isDefined)) logTotalsLater(warnings)
    }

    /** When the query ends; or the job, where rows are fetched after that, as by `toLocalIterator`. */
    private def logTotalsLater(warnings: OfAction): Unit = synchronized {
      val running = execution.filter(SQLExecution.getQueryExecution(_) != null)
      if (!awaitsTotals) context.addSparkListener(new SparkListener {
        override def onJobEnd(end: SparkListenerJobEnd): Unit = if (running.isEmpty) finish()

        override def onOtherEvent(event: SparkListenerEvent): Unit = event match {
          case end: SparkListenerSQLExecutionEnd if running.contains(end.executionId) => finish()
          case _ => ()
        }

        private def finish(): Unit = {
          context.removeSparkListener(this)
          Collector.this.synchronized { awaitsTotals = false }
          warnings.logNew(warnings.all)
        }
      })
      awaitsTotals = true
    }
  }
}
