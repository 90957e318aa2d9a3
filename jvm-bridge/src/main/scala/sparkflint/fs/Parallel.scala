package sparkflint.fs

import java.util.concurrent.{Callable, ExecutionException, Executors}

import scala.jdk.CollectionConverters._

/** For calls to a file system, which mostly wait. */
object Parallel {
  private val Threads = 16

  /** The results in order, or the failure of the first item that has one. */
  def map[Item, Result](items: Seq[Item])(call: Item => Result): Seq[Result] =
    if (items.size < 2) items.map(call)
    else {
      val pool = Executors.newFixedThreadPool(items.size.min(Threads))
      val calls = items.map(item => (() => call(item)): Callable[Result])
      try pool.invokeAll(calls.asJava).asScala.toVector.map(_.get)
      catch { case failure: ExecutionException => throw failure.getCause }
      finally pool.shutdownNow(): Unit
    }
}
