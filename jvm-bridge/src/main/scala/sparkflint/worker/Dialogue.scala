package sparkflint.worker

import scala.collection.mutable

/** The input of a worker that asks for more as it goes: `opening`, then a reply to each question, until `end`. */
final class Dialogue(opening: Iterator[Array[Byte]]) extends Iterator[Array[Byte]] {
  private val replies = mutable.Queue.empty[Array[Byte]]
  private var isEnded = false

  def reply(bytes: Array[Byte]): Unit = replies.enqueue(bytes): Unit

  def end(): Unit = isEnded = true

  /** While it is, `hasNext` is false though more may come. */
  def isWaiting: Boolean = !isEnded && !hasNext

  override def hasNext: Boolean = opening.hasNext || replies.nonEmpty

  override def next(): Array[Byte] = if (opening.hasNext) opening.next() else replies.dequeue()
}
