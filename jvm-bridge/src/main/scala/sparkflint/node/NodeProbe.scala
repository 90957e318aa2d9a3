package sparkflint.node

import scala.concurrent.{Await, TimeoutException}
import scala.concurrent.duration.DurationInt

import com.fasterxml.jackson.databind.JsonNode
import org.apache.spark.sql.classic.SparkSession

import sparkflint.common.Settings
import sparkflint.protocol.Json

/** Tells a client where Node is missing, so that it can ship its own before a query fails halfway. */
object NodeProbe {
  private val Deadline = 60.seconds

  def ofDriver(session: SparkSession): JsonNode = {
    val conf = session.sessionState.conf
    Json.obj(
      "lacking" -> lacking(Settings.of(conf).node).map(report),
      "isLocal" -> session.sparkContext.isLocal,
      "node" -> Settings.of(conf).node,
      "ship" -> Settings.text(conf, "spark.flint.node.ship"))
  }

  /** Nothing is known of a cluster that is too busy to answer; a task there reports a missing Node by itself. */
  def ofExecutors(session: SparkSession): Seq[JsonNode] = {
    val node = Settings.of(session.sessionState.conf).node
    val tasks = session.sparkContext.defaultParallelism
    val job = session.sparkContext.parallelize(0 until tasks, tasks).flatMap(_ => lacking(node)).collectAsync()
    try Await.result(job, Deadline).distinct.map(report)
    catch { case _: TimeoutException => job.cancel(); Nil }
  }

  private def lacking(setting: String): Seq[(String, String)] =
    NodeLocator.search(setting).left.toOption.map(NodeLocator.platform -> _).toList

  private def report(found: (String, String)): JsonNode = Json.obj("platform" -> found._1, "problem" -> found._2)
}
