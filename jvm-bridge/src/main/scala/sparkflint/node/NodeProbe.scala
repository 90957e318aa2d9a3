package sparkflint.node

import scala.concurrent.{Await, TimeoutException}
import scala.concurrent.duration.DurationInt

import sparkflint.common.Settings
import sparkflint.protocol.{DriverState, Json, MissingNode}
import sparkflint.shim.{Log, SparkSession}

/** Tells a client where Node is missing, so that it can ship its own before a query fails halfway. */
object NodeProbe {
  private val Deadline = 60.seconds

  def ofDriver(session: SparkSession): DriverState = {
    val conf = session.sessionState.conf
    val node = Settings.of(conf).node
    val (context, ship) = (session.sparkContext, Settings.text(conf, "spark.flint.node.ship"))
    DriverState(lacking(node), context.isLocal, context.defaultParallelism, node, ship)
  }

  /** Nothing is known of a cluster that is too busy to answer; a task there reports a missing Node by itself. */
  def ofExecutors(session: SparkSession): Seq[MissingNode] = {
    val node = Settings.of(session.sessionState.conf).node
    val tasks = session.sparkContext.defaultParallelism
    // As text, since the driver reads a task's result without a session's jars.
    val job =
      session.sparkContext.parallelize(0 until tasks, tasks).flatMap(_ => lacking(node).map(_.encode)).collectAsync()
    try Await.result(job, Deadline).distinct.map(text => MissingNode.fromJson(Json.parse(text)))
    catch {
      case _: TimeoutException =>
        job.cancel()
        Log.info(s"The executors were too busy to look for Node within $Deadline.")
        Nil
    }
  }

  private def lacking(setting: String): Option[MissingNode] = NodeLocator.search(setting).left.toOption
}
