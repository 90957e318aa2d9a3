package sparkflint.worker

import java.nio.charset.StandardCharsets.UTF_8

import scala.util.Using

import com.fasterxml.jackson.databind.JsonNode
import org.apache.spark.{TaskContext, TaskKilledException}
import org.apache.spark.sql.execution.metric.SQLMetric

import sparkflint.{FlintError, Json, Settings}

final case class WorkerMetrics(sent: SQLMetric, received: SQLMetric, time: SQLMetric, peakMemory: SQLMetric)

/** One request to a worker: feeds it the input while yielding its data frames. It ends only when the worker says so. */
final class WorkerTask private (
    request: String,
    partition: Int,
    input: Iterator[Array[Byte]],
    settings: Settings,
    metrics: Option[WorkerMetrics])
    extends Iterator[Frame]
    with AutoCloseable {

  private var worker = Option.empty[Worker]
  private var pending = Option.empty[Frame]
  private var inputSent = false
  private var finished = false
  private var lastProgress = System.nanoTime()

  override def hasNext: Boolean = {
    while (pending.isEmpty && !finished) step(worker.getOrElse(begin()))
    pending.isDefined
  }

  override def next(): Frame = {
    if (!hasNext) throw new NoSuchElementException
    try pending.get
    finally pending = None
  }

  /** A worker that was left in mid-task cannot be reused. Safe to call twice. */
  override def close(): Unit = {
    worker.foreach(_.kill())
    worker = None
  }

  private def begin(): Worker = {
    // Making the input may take a worker too; this lets that one finish first.
    input.hasNext
    val acquired = WorkerPool.acquire(settings)
    worker = Some(acquired)
    acquired.send(Frame(Frame.Task, partition, request.getBytes(UTF_8)))
    lastProgress = System.nanoTime()
    acquired
  }

  private def step(running: Worker): Unit = {
    if (Option(TaskContext.get()).exists(_.isInterrupted())) throw new TaskKilledException("cancelled")
    val event = running.poll(wantsRoom = !inputSent)
    event match {
      case Worker.Received(frame) => receive(running, frame)
      case Worker.Room => sendNext(running)
      case Worker.Ended => throw died(running)
      case Worker.Quiet => checkDeadline()
    }
    if (event != Worker.Quiet) lastProgress = System.nanoTime()
  }

  private def sendNext(running: Worker): Unit = {
    inputSent = !input.hasNext
    val frame = if (inputSent) Frame(Frame.End, 0, Array.emptyByteArray) else Frame(Frame.Data, 0, input.next())
    metrics.foreach(_.sent.add(frame.payload.length.toLong))
    running.send(frame)
  }

  private def receive(running: Worker, frame: Frame): Unit = frame.kind match {
    case Frame.Data =>
      metrics.foreach(_.received.add(frame.payload.length.toLong))
      pending = Some(frame)
    case Frame.End =>
      val report = Json.parse(frame.payload)
      metrics.foreach { counters =>
        counters.time.add(report.get("cpuMillis").asLong)
        counters.peakMemory.set(math.max(counters.peakMemory.value, report.get("peakBytes").asLong))
      }
      finished = true
      worker = None
      WorkerPool.release(running, settings)
    case _ =>
      val failure = Json.parse(frame.payload)
      throw FlintError(failure.get("code").asText, failure.get("message").asText)
  }

  private def checkDeadline(): Unit =
    if ((System.nanoTime() - lastProgress) / 1000000 > settings.workerTimeoutMillis) {
      throw FlintError(
        "WORKER_FAILED",
        s"A worker gave no sign of progress for ${settings.workerTimeoutMillis} ms and was stopped. " +
          "If its work takes that long, raise spark.flint.worker.timeout.")
    }

  private def died(running: Worker): RuntimeException = running.postMortem() match {
    case (Some(WorkerPool.OldNodeStatus), version) => WorkerPool.nodeNotFound(running.node, s"it is Node $version")
    case (status, stderr) =>
      val how = status.fold("wrote something other than its answer")(code => s"ended with status $code")
      FlintError(
        "WORKER_FAILED",
        s"""A worker ("${running.node}") $how before it had finished. If it ran out of memory, lower """ +
          s"spark.flint.rangeSize or give the executors more. Its stderr:\n${if (stderr.isEmpty) "(empty)" else stderr}")
  }
}

object WorkerTask {

  /** Within a Spark task. A limit or a cancel stops the reading early, so the task's end closes it. */
  def stream(
      request: String,
      partition: Int,
      input: Iterator[Array[Byte]],
      settings: Settings,
      metrics: WorkerMetrics): Iterator[Frame] = {
    val task = new WorkerTask(request, partition, input, settings, Some(metrics))
    TaskContext.get().addTaskCompletionListener[Unit](_ => task.close())
    task
  }

  /** On the driver, for a request whose answer is JSON. */
  def ask(request: JsonNode, settings: Settings): JsonNode =
    Using.resource(new WorkerTask(request.toString, 0, Iterator.empty, settings, None)) { task =>
      Json.parse(task.toList.head.payload)
    }
}
