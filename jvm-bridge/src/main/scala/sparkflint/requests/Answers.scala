package sparkflint.requests

import java.util.concurrent.FutureTask

import scala.collection.mutable
import scala.util.Try

/** Serves each request once. A client that has lost its connection sends the id again, and gets the same answer. */
final class Answers {
  private val Remembered = 10000

  private val byId = mutable.LinkedHashMap.empty[String, FutureTask[Try[String]]]

  /** A repeat that arrives early waits for the first one. */
  def once(id: String)(work: => String): String = {
    val answer = synchronized {
      if (byId.size > Remembered) byId.remove(byId.head._1): Unit
      byId.getOrElseUpdate(id, new FutureTask(() => Try(work)))
    }
    // A task runs only once, and then lets go of its work, and so of the session.
    answer.run()
    answer.get.get
  }
}
