package sparkflint.worker

import java.io.IOException
import java.nio.charset.StandardCharsets.UTF_8
import java.util.concurrent.{CompletableFuture, TimeUnit}

import scala.collection.mutable

import sparkflint.common.{FlintError, Resources, Settings}
import sparkflint.node.NodeLocator
import sparkflint.shim.Log

/**
 * The idle workers of one copy of our jar. A task holds one worker at a time, so a pool has no more workers than there
 * are task slots. A jar on the class path has one pool in each JVM; an uploaded jar has one for its session, whose
 * workers end once they have been idle for `spark.flint.worker.idleTimeout`.
 */
object WorkerPool {

  /**
   * Keeps glibc from handing every large buffer back to the system, only to fault its pages in again, and has it ask
   * for huge pages.
   */
  private val AllocatorSettings = Seq(
    "MALLOC_MMAP_THRESHOLD_" -> s"${32 << 20}",
    "MALLOC_TRIM_THRESHOLD_" -> s"${128 << 20}",
    "GLIBC_TUNABLES" -> "glibc.malloc.hugetlb=1")
  /** The client's Node flags mean nothing to a worker, and the token is none of its business. */
  private val WithheldVariables = Seq("NODE_OPTIONS", "SPARK_CONNECT_AUTHENTICATE_TOKEN")

  private final class Idle(val worker: Worker, val owner: String)

  private val idle = mutable.ArrayBuffer.empty[Idle]
  private lazy val program = Resources.bytes("worker.cjs")
  private lazy val loader =
    new String(Resources.bytes("loader.cjs"), UTF_8).linesIterator.filterNot(_.startsWith("//")).mkString(" ")

  def acquire(settings: Settings): Worker = {
    // A worker has one task slot's core, so helper threads for its collector only compete with other tasks.
    val flags = Seq("--single-threaded-gc", s"--max-old-space-size=${settings.workerHeapMegabytes}")
    val command = NodeLocator.find(settings.node) +: flags
    val reused = idle.synchronized {
      val (usable, dead) = idle.partition(_.worker.isUsable)
      val found = usable.reverse.find(_.worker.command == command)
      // One of another kind makes way, or each change of settings would add to the workers.
      val ending = dead ++ usable.headOption.filter(_ => found.isEmpty)
      ending.foreach(_.worker.kill())
      remove(ending ++ found)
      found
    }
    reused.map(_.worker).orElse(borrow(command, settings.owner)).getOrElse(start(command))
  }

  private def borrow(command: Seq[String], owner: String): Option[Worker] =
    OtherCopies.borrow(owner).map(new Worker(_)).filter { worker =>
      val fits = worker.command == command && worker.isUsable
      if (!fits) worker.kill()
      fits
    }

  private def lend(owner: String): Option[Worker.Running] = idle.synchronized {
    val lent = idle.reverse.find(_.owner == owner)
    remove(lent.toList)
    lent.map(_.worker.lend())
  }

  private def remove(entries: collection.Seq[Idle]): Unit = {
    idle --= entries
    for (owner <- entries.map(_.owner) if !idle.exists(_.owner == owner)) OtherCopies.withdraw(owner)
  }

  def release(worker: Worker, settings: Settings): Unit = {
    val entry = new Idle(worker, settings.owner)
    idle.synchronized {
      idle += entry
      OtherCopies.offer(entry.owner, () => lend(entry.owner))
    }
    CompletableFuture.delayedExecutor(settings.workerIdleMillis, TimeUnit.MILLISECONDS).execute { () =>
      idle.synchronized {
        if (idle.contains(entry)) {
          remove(Seq(entry))
          worker.kill()
        }
      }
    }
  }

  private def start(command: Seq[String]): Worker = {
    val builder = new ProcessBuilder(command ++ Seq("-e", loader, program.length.toString): _*)
    WithheldVariables.foreach(builder.environment.remove)
    AllocatorSettings.foreach { case (name, value) => builder.environment.putIfAbsent(name, value) }
    val process =
      try builder.start()
      catch {
        case error: IOException => throw FlintError("WORKER_FAILED", s"Cannot start a worker: ${error.getMessage}")
      }
    Log.info(s"Started worker ${process.pid}: ${command.mkString(" ")}")
    new Worker(command, process, program)
  }
}
