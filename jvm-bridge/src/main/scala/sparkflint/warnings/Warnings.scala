package sparkflint.warnings

import java.util.UUID

import scala.collection.mutable

import org.apache.spark.{SparkContext, SparkEnv, TaskContext}
import org.apache.spark.sql.SparkSession
import org.apache.spark.sql.execution.SQLExecution
import org.apache.spark.util.CollectionAccumulator

import sparkflint.protocol.Warning
import sparkflint.shim.Log

/** Brings warnings to the driver, which logs each once for an action, and keeps it for the client that ran it. */
object Warnings {

  /** The job tag by which our client marks the queries of one action. Spark Connect puts a prefix before it. */
  private val ActionTag = "sparkflint-action-[0-9a-f-]+".r
  private val RememberedActions = 200

  /** Only the actions that had a warning, oldest first. */
  private val byAction = mutable.LinkedHashMap.empty[String, ActionWarnings]

  /** For a warning that arises on the driver. In a task that has no collector, the executor's log gets it. */
  def tell(warning: Warning): Unit = SparkSession.getActiveSession.map(_.sparkContext) match {
    case Some(context) if TaskContext.get() == null => ofAction(currentAction(context)).add("driver", Seq(warning))
    case _ => Log.warn(s"$warning (on executor ${SparkEnv.get.executorId})")
  }

  /** An accumulator for the current action's tasks. It takes each `TaskWarning` as JSON. */
  def collector(context: SparkContext): CollectionAccumulator[String] = {
    val collector = new WarningCollector(context, currentAction(context))
    context.register(collector)
    collector
  }

  /** Gives the warnings of a client's action, and forgets them. */
  def take(action: String): Seq[Warning] = synchronized(byAction.remove(action)).toSeq.flatMap(_.forClient)

  private def currentAction(context: SparkContext): String =
    context
      .getJobTags()
      .flatMap(ActionTag.findFirstIn)
      .headOption
      .orElse(Option(context.getLocalProperty(SQLExecution.EXECUTION_ID_KEY)))
      .getOrElse(UUID.randomUUID.toString)

  private[warnings] def ofAction(action: String): ActionWarnings = synchronized {
    if (byAction.size > RememberedActions) byAction.remove(byAction.head._1): Unit
    byAction.getOrElseUpdate(action, new ActionWarnings)
  }
}
