package sparkflint.exchange

import java.nio.{ByteBuffer, ByteOrder}
import java.nio.charset.StandardCharsets.UTF_8

import scala.annotation.tailrec

import org.apache.spark.{HashPartitioner, SparkContext}
import org.apache.spark.rdd.{RDD, ShuffledRDD}

import sparkflint.common.Settings
import sparkflint.protocol.{PagedTable, Query, RawJson, RunStage, Schedule, ScheduleQuery, Sizing, Stage}
import sparkflint.protocol.{SurveyedPartitions, SurveyFirst, SurveyPartition, TableSurvey, WorkerRequest}
import sparkflint.shim.{DeterministicLevel, Log}
import sparkflint.shim.Backports.groupMap
import sparkflint.worker.{WorkerMetrics, WorkerTask}

/** Surveys the inputs, asks a worker for the stages, and wires them up. It never learns what they compute. */
final class StagePlanner(
    context: SparkContext,
    query: Query,
    inputs: Seq[StageInput],
    settings: Settings,
    metrics: WorkerMetrics) {
  private type Blocks = RDD[Array[Byte]]

  private val determinism = (DeterministicLevel.DETERMINATE +: inputs.map(_.determinism)).maxBy(_.id)

  /** Fixed, as the surveys are, so that every slice is of the same ranges. */
  private val sizing = StagePlanner.sizing(context, settings)

  /** What is known of each input so far. */
  private var surveys: Seq[Option[TableSurvey]] =
    inputs.map(_.sliceable.map(StagePlanner.paged))

  /** What the probes of a limit have found so far. */
  private var counted = Vector.empty[RawJson]

  /** The result as Arrow batches, in time order. Calling this runs the survey and any probes, and nothing else. */
  def result(): RDD[Array[Byte]] = {
    val whole = schedule(None)
    RegroupedRDD.atMost(lastOutput(whole), whole.partitions)
  }

  /** The same for `count` of its ranges, with a partition for each, and whether more ranges follow. */
  def slice(first: Int, count: Int): (RDD[Array[Byte]], Boolean) = {
    val part = schedule(Some((first, count)))
    (lastOutput(part), part.hasMore)
  }

  private def lastOutput(schedule: Schedule): Blocks =
    schedule.stages
      .foldLeft(Vector.empty[Blocks])((earlier, stage) =>
        earlier :+ wire(stage, RunStage(schedule.job, earlier.size), earlier))
      .last

  @tailrec private def schedule(slice: Option[(Int, Int)]): Schedule = {
    val next = scheduleOrProbe(slice)
    if (!next.isProbe) next
    else {
      counted ++= lastOutput(next).collect().map(json => RawJson(new String(json, UTF_8)))
      schedule(slice)
    }
  }

  private def scheduleOrProbe(slice: Option[(Int, Int)]): Schedule = {
    def ask() = WorkerTask.ask(ScheduleQuery(query, surveys, sizing, slice, counted), settings)
    ask() match {
      case schedule: Schedule => schedule
      case SurveyFirst(wanted) =>
        for (input <- wanted if surveys(input).isDefined) {
          Log.info(
            s"Input ${input + 1} is shuffled: its pages of Parquet overlap in time, or are too large for a range.")
        }
        val surveyed = survey(wanted)
        surveys = inputs.indices.map(input => surveyed.get(input).orElse(surveys(input)))
        ask() match {
          case schedule: Schedule => schedule
          case again => throw new IllegalStateException(s"A worker has all the surveys, and answers $again")
        }
    }
  }

  /** One job for all these inputs. */
  private def survey(wanted: Seq[Int]): Map[Int, TableSurvey] = {
    val tasks = wanted.map { input =>
      val batches = inputs(input).surveyed()
      run("survey", Seq(batches), batches.partitions.indices, SurveyPartition(query, input, batches.getNumPartitions))
        .map { case (_, json) => (input, new String(json, UTF_8)) }
    }
    val answers = groupMap(context.union(tasks).collect().toSeq)(_._1)(answer => RawJson(answer._2))
    wanted.map(input => input -> SurveyedPartitions(answers.getOrElse(input, Nil), inputs(input).rowBytes())).toMap
  }

  private def wire(stage: Stage, request: RunStage, earlier: Seq[Blocks]): Blocks = stage match {
    case Stage.Route(name, input, targets) =>
      val batches = inputs(input).batches
      shuffled(run(name, Seq(batches), batches.partitions.indices, request), targets)
    case read: Stage.Read => sliced(read)
    case Stage.Compute(name, reads, partitions, targets) =>
      shuffled(run(name, reads.map(earlier), partitions, request), targets)
  }

  /** Each batch follows a label, as in a shuffled block. The label is a block of its own, which spares a copy. */
  private def sliced(stage: Stage.Read): Blocks = {
    val buffer = ByteBuffer.allocate(Integer.BYTES * stage.label.size).order(ByteOrder.LITTLE_ENDIAN)
    stage.label.foreach(buffer.putInt(_))
    val label = buffer.array
    inputs(stage.input).sliceable.get.slices(stage.slices, stage.columns).flatMap(Iterator(label, _))
  }

  /** An Int is its own hash, so each block goes to the partition that the worker named. */
  private def shuffled(output: RDD[(Int, Array[Byte])], targets: Int): Blocks =
    if (targets == 0) output.values
    else {
      new ShuffledRDD[Int, Array[Byte], Array[Byte]](output, new HashPartitioner(targets))
        .setSerializer(new BlockSerializer)
        .values
    }

  /** A worker for each of the `chosen` partitions. It gives blocks with their targets. */
  private def run(
      name: String,
      parents: Seq[Blocks],
      chosen: Seq[Int],
      request: WorkerRequest): RDD[(Int, Array[Byte])] = {
    val readable = parents.map(OneWorkerPerTask.beforeWorker)
    new StageRDD(context, readable, chosen.toVector, request, settings, metrics, determinism)
      .setName(s"sparkflint worker: $name")
  }
}

object StagePlanner {

  /** For each input that the query reads, whether each range would read its own rows of it. This runs no job. */
  def slicing(
      context: SparkContext,
      query: Query,
      tables: Seq[Option[Sliceable]],
      settings: Settings): Map[Int, Boolean] = {
    @tailrec def stagesFor(surveys: Seq[Option[TableSurvey]]): Seq[Stage] =
      WorkerTask.ask(ScheduleQuery(query, surveys, sizing(context, settings)), settings) match {
        case schedule: Schedule => schedule.stages
        // A table that is surveyed is shuffled, whatever the survey finds.
        case SurveyFirst(wanted) =>
          stagesFor(wanted.foldLeft(surveys)(_.updated(_, Some(SurveyedPartitions(Nil, None)))))
      }
    stagesFor(tables.map(_.map(paged))).collect {
      case read: Stage.Read => read.input -> true
      case route: Stage.Route => route.input -> false
    }.toMap
  }

  private def sizing(context: SparkContext, settings: Settings) =
    Sizing(settings.rangeBytes, settings.workerInputBytes, context.defaultParallelism)

  private def paged(table: Sliceable): TableSurvey =
    PagedTable(table.pages, table.rowBytes, table.isUnsorted, table.isFiltered, table.manyValued)
}
