package sparkflint.worker

import java.nio.charset.StandardCharsets.UTF_8

import scala.util.Using

import org.apache.spark.{SparkEnv, TaskContext, TaskKilledException}

import sparkflint.common.{FlintError, Resources, Settings}
import sparkflint.protocol.{Failure, Json, Question, TaskEnd, TaskStart, TaskWarning, Warning, WorkerRequest}
import sparkflint.shim.Log
import sparkflint.warnings.Warnings

/** One request to a worker: feeds it the input while yielding its data frames. It ends only when the worker says so. */
final class WorkerTask private (
    request: WorkerRequest,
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

  /** The same for every run of this work, and for no other. */
  private lazy val piece = s"${request.encode.hashCode}/$partition"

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
    // Making the input may take a worker too, which has finished by its first block: see `OneWorkerPerTask`.
    input.hasNext
    val acquired = WorkerPool.acquire(settings)
    worker = Some(acquired)
    acquired.send(Frame(Frame.Task, partition, TaskStart(settings.version, stage, request).encode.getBytes(UTF_8)))
    lastProgress = System.nanoTime()
    acquired
  }

  private def stage: Option[Seq[Int]] = Option(TaskContext.get()).map { task =>
    val application = SparkEnv.get.conf.get("spark.app.id", "").hashCode
    Seq(application, task.stageId(), task.stageAttemptNumber(), task.attemptNumber())
  }

  private def step(running: Worker): Unit = {
    if (Option(TaskContext.get()).exists(_.isInterrupted())) throw new TaskKilledException("cancelled")
    val event = running.poll(wantsRoom = !inputSent && !isInputWaiting)
    event match {
      case Worker.Received(frame) => receive(running, frame)
      case Worker.Room => sendNext(running)
      case Worker.Ended => throw died(running)
      case Worker.Quiet => checkDeadline(running)
    }
    if (event != Worker.Quiet) lastProgress = System.nanoTime()
  }

  private def isInputWaiting: Boolean = input match {
    case dialogue: Dialogue => dialogue.isWaiting
    case _ => false
  }

  private def sendNext(running: Worker): Unit = {
    inputSent = !input.hasNext
    val frame = if (inputSent) Frame(Frame.End, 0, Array.emptyByteArray) else Frame(Frame.Data, 0, input.next())
    metrics.foreach(_.sent(frame.payload.length))
    running.send(frame)
  }

  private def receive(running: Worker, frame: Frame): Unit = frame.kind match {
    case Frame.Data =>
      metrics.foreach(_.received(frame.payload.length))
      pending = Some(frame)
    case Frame.Report =>
      for (warning <- Json.items(Json.parse(frame.payload)).map(Warning.fromJson)) {
        metrics.fold(Warnings.tell(warning))(ofNode => ofNode.warnings.add(TaskWarning(piece, warning).encode))
      }
    case Frame.End =>
      val end = TaskEnd.fromJson(Json.parse(frame.payload))
      checkVersion(end.version)
      metrics.foreach(_.finished(end.cpuMillis, end.peakBytes))
      finished = true
      worker = None
      WorkerPool.release(running, settings)
    case _ =>
      throw FlintError(Failure.fromJson(Json.parse(frame.payload)))
  }

  private def checkDeadline(running: Worker): Unit =
    if ((System.nanoTime() - lastProgress) / 1000000 > settings.workerTimeoutMillis) {
      Log.warn(s"Worker ${running.pid} has been silent for ${settings.workerTimeoutMillis} ms, and is stopped.")
      throw FlintError(
        "WORKER_FAILED",
        s"A worker gave no sign of progress for ${settings.workerTimeoutMillis} ms and was stopped. " +
          "If its work takes that long, raise spark.flint.worker.timeout.")
    }

  private def checkVersion(ofWorker: String): Unit = if (ofWorker != Resources.version) {
    throw FlintError(
      "VERSION_MISMATCH",
      s"The bridge is sparkflint ${Resources.version}, but its worker is $ofWorker. " +
        "Keep one sparkflint jar on the class path.")
  }

  private def died(running: Worker): Exception = {
    val (status, stderr) = running.postMortem()
    val how = status.fold("wrote something other than its answer")(code => s"ended with status $code")
    Log.warn(s"Worker ${running.pid} $how.")
    FlintError(
      "WORKER_FAILED",
      s"""A worker ("${running.command.head}") $how before it had finished. If it ran out of memory, lower """ +
        s"spark.flint.rangeSize, raise spark.flint.worker.heap, or give the executors more. " +
        s"Its stderr:\n${if (stderr.isEmpty) "(empty)" else stderr}")
  }
}

object WorkerTask {

  /** Within a Spark task. A limit or a cancel stops the reading early, so the task's end closes it. */
  def stream(
      request: WorkerRequest,
      partition: Int,
      input: Iterator[Array[Byte]],
      settings: Settings,
      metrics: WorkerMetrics): Iterator[Frame] =
    closedWithTask(new WorkerTask(request, partition, input, settings, Some(metrics)))

  /** The same, where the reader of the frames answers some of them. Warnings go to the executor's log. */
  def converse(request: WorkerRequest, input: Dialogue, settings: Settings): Iterator[Frame] =
    closedWithTask(new WorkerTask(request, 0, input, settings, None))

  private def closedWithTask(task: WorkerTask): WorkerTask = {
    TaskContext.get().addTaskCompletionListener[Unit](_ => task.close())
    task
  }

  /** The whole of a short answer. */
  def exchange(request: WorkerRequest, input: Iterator[Array[Byte]], settings: Settings): Seq[Array[Byte]] =
    Using.resource(new WorkerTask(request, 0, input, settings, None))(_.map(_.payload).toList)

  /** On the driver. */
  def ask[Answer](question: Question[Answer], settings: Settings, input: Seq[Array[Byte]] = Nil): Answer =
    question.readAnswer(Json.parse(exchange(question, input.iterator, settings).head))
}
