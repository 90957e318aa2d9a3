package sparkflint.worker

import java.io.{DataInputStream, InputStreamReader, IOException}
import java.nio.charset.StandardCharsets.UTF_8
import java.util.ArrayDeque
import java.util.concurrent.TimeUnit

import scala.util.Try

import sparkflint.shim.Backports.when

/**
 * A Node process, with a thread for each of its pipes. The threads only move frames, through short queues: all that
 * touches Spark's iterators stays on the task's thread, and a slow side holds the other back.
 */
final class Worker private (
    val command: Seq[String],
    process: Process,
    program: Array[Byte],
    stderrTail: StringBuilder,
    givenStderrReader: Option[Thread]) {
  import Worker._

  private val toWorker = new ArrayDeque[Frame]
  private val fromWorker = new ArrayDeque[Frame]
  private var outputEnded = false
  private var killed = false
  /** From a task's first frame to its last. In between the reader leaves the pipe alone, so the process can be lent. */
  private var isBusy = false

  def this(command: Seq[String], process: Process, program: Array[Byte]) =
    this(command, process, program, new StringBuilder, None)

  /** Takes over a process that has its program already. */
  def this(running: Worker.Running) = this(running._1, running._2, Array.emptyByteArray, running._3, Some(running._4))

  thread("feeder")(feed())
  thread("reader")(
    try read()
    finally synchronized { outputEnded = true; notifyAll() })
  private val stderrReader = givenStderrReader.getOrElse(thread("stderr")(collectStderr()))

  def pid: Long = process.pid

  def send(frame: Frame): Unit = synchronized {
    toWorker.add(frame)
    if (frame.kind == Frame.Task) isBusy = true
    notifyAll()
  }

  /** Waits a moment at most for a frame or, if the caller has something to send, for room. */
  def poll(wantsRoom: Boolean): Event = synchronized {
    def hasRoom = wantsRoom && toWorker.size < QueuedFrames
    if (fromWorker.isEmpty && !outputEnded && !hasRoom) wait(PollMillis)
    if (!fromWorker.isEmpty) {
      notifyAll()
      Received(fromWorker.remove())
    } else if (outputEnded) Ended
    else if (hasRoom) Room
    else Quiet
  }

  def isUsable: Boolean =
    synchronized(!outputEnded && !killed && fromWorker.isEmpty) && process.isAlive &&
      Try(process.getInputStream.available == 0).getOrElse(false)

  /** Lets go of an idle process, which goes on running. */
  def lend(): Running = {
    synchronized { killed = true; notifyAll() }
    (command, process, stderrTail, stderrReader)
  }

  /** Safe to call twice. */
  def kill(): Unit = {
    synchronized { killed = true; notifyAll() }
    // Unlike the process's own method, the handle's leaves the pipes open, so that stderr can still be read.
    process.toHandle.destroyForcibly(): Unit
  }

  /** The exit status, unless it had to be killed, and the last of what it wrote to stderr. */
  def postMortem(): (Option[Int], String) = {
    val status = when(process.waitFor(ExitMillis, TimeUnit.MILLISECONDS))(process.exitValue)
    kill()
    stderrReader.join(ExitMillis)
    (status, stderrTail.synchronized(stderrTail.toString.trim))
  }

  private def feed(): Unit = {
    val out = process.getOutputStream
    out.write(program)
    Iterator.continually(nextToSend()).takeWhile(_.isDefined).flatten.foreach(_.writeTo(out))
  }

  private def nextToSend(): Option[Frame] = synchronized {
    while (toWorker.isEmpty && !killed) wait()
    notifyAll()
    when(!killed)(toWorker.remove())
  }

  private def read(): Unit = {
    val in = new DataInputStream(process.getInputStream)
    while (awaitTask() && deliver(Frame.readFrom(in))) {}
  }

  private def awaitTask(): Boolean = synchronized {
    while (!isBusy && !killed) wait()
    !killed
  }

  private def deliver(frame: Frame): Boolean = synchronized {
    while (fromWorker.size >= QueuedFrames && !killed) wait()
    fromWorker.add(frame)
    if (frame.kind == Frame.End) isBusy = false
    notifyAll()
    !killed
  }

  private def collectStderr(): Unit = {
    val reader = new InputStreamReader(process.getErrorStream, UTF_8)
    val buffer = new Array[Char](4096)
    Iterator.continually(reader.read(buffer)).takeWhile(_ >= 0).foreach { count =>
      System.err.print(new String(buffer, 0, count))
      stderrTail.synchronized {
        stderrTail.appendAll(buffer, 0, count).delete(0, math.max(0, stderrTail.length - StderrTailChars))
      }
    }
  }

  private def thread(role: String)(body: => Unit): Thread = {
    // A closed pipe means that the process has ended, which `poll` reports.
    val thread = new Thread(
      () =>
        try body
        catch { case _: IOException => () },
      s"sparkflint-$role-${process.pid}")
    thread.setDaemon(true)
    thread.start()
    thread
  }
}

object Worker {
  /** A process with its command, the end of its stderr and the thread that reads that. Every copy of our jar has these types. */
  type Running = (Seq[String], Process, StringBuilder, Thread)

  sealed trait Event
  final case class Received(frame: Frame) extends Event
  case object Room extends Event
  case object Quiet extends Event
  case object Ended extends Event

  private val QueuedFrames = 3
  private val PollMillis = 100L
  private val ExitMillis = 2000L
  private val StderrTailChars = 4000
}
