package sparkflint.worker

import java.io.IOException
import java.nio.charset.StandardCharsets.UTF_8
import java.util.concurrent.{CompletableFuture, TimeUnit}

import scala.collection.mutable
import scala.util.Using

import org.apache.spark.SparkEnv

import sparkflint.{FlintError, Settings}

/** The idle workers of this JVM. A task holds one worker at a time, so there are no more workers than task slots. */
object WorkerPool {
  /** The status with which loader.cjs leaves a Node that is too old. */
  val OldNodeStatus = 86

  /** Keeps glibc from handing every large buffer back to the system, only to fault its pages in again. */
  private val AllocatorSettings = Seq("MALLOC_MMAP_THRESHOLD_" -> (32 << 20), "MALLOC_TRIM_THRESHOLD_" -> (256 << 20))
  /** The client's Node flags mean nothing to a worker, and the token is none of its business. */
  private val WithheldVariables = Seq("NODE_OPTIONS", "SPARK_CONNECT_AUTHENTICATE_TOKEN")

  private final class Idle(val worker: Worker)

  private val idle = mutable.ArrayBuffer.empty[Idle]
  private lazy val program = resource("worker.cjs")
  private lazy val loader =
    new String(resource("loader.cjs"), UTF_8).linesIterator.filterNot(_.startsWith("//")).mkString(" ")

  def acquire(settings: Settings): Worker = {
    val reused = idle.synchronized {
      val (usable, dead) = idle.partition(_.worker.isUsable)
      val found = usable.findLast(_.worker.node == settings.node)
      dead.foreach(_.worker.kill())
      idle --= dead ++ found
      found
    }
    reused.fold(start(settings.node))(_.worker)
  }

  def release(worker: Worker, settings: Settings): Unit = {
    val entry = new Idle(worker)
    idle.synchronized(idle += entry)
    CompletableFuture.delayedExecutor(settings.workerIdleMillis, TimeUnit.MILLISECONDS).execute { () =>
      idle.synchronized {
        if (idle.contains(entry)) {
          idle -= entry
          worker.kill()
        }
      }
    }
  }

  def nodeNotFound(node: String, problem: String): RuntimeException = {
    val env = SparkEnv.get
    val place = if (env.executorId == "driver") "the driver" else s"executor ${env.executorId}"
    FlintError(
      "NODE_NOT_FOUND",
      s"""Cannot run Node as "$node" on $place (${env.blockManager.blockManagerId.host}): $problem. """ +
        "Install Node 20 or later on the driver and every executor, or set spark.flint.node to its path there.")
  }

  private def start(node: String): Worker = {
    // A worker has one task slot's core, so helper threads for its collector only compete with other tasks.
    val builder = new ProcessBuilder(node, "--single-threaded-gc", "-e", loader, program.length.toString)
    WithheldVariables.foreach(builder.environment.remove)
    AllocatorSettings.foreach { case (name, bytes) => builder.environment.putIfAbsent(name, bytes.toString) }
    try new Worker(node, builder.start(), program)
    catch { case error: IOException => throw nodeNotFound(node, Option(error.getCause).getOrElse(error).getMessage) }
  }

  private def resource(name: String): Array[Byte] =
    Using.resource(getClass.getResourceAsStream(s"/sparkflint/$name"))(_.readAllBytes())
}
