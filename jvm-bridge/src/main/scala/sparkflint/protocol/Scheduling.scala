package sparkflint.protocol

import com.fasterxml.jackson.databind.JsonNode

import sparkflint.protocol.Json.Members
import sparkflint.shim.Backports.when

/** What is known of where a table's times lie. */
sealed trait TableSurvey extends Message

/** What workers found in each partition. `rowBytes` is given where they saw only the time column. */
final case class SurveyedPartitions(partitions: Seq[RawJson], rowBytes: Option[Double]) extends TableSurvey {
  override protected[protocol] def toJson: JsonNode = Json.obj("partitions" -> partitions, "rowBytes" -> rowBytes)
}

/**
 * What the statistics of a table's files say.
 *
 * @param isUnsorted a large page was seen to be in no time order
 * @param isFiltered a filter drops rows as they are read, so the pages only bound them
 * @param manyValued among the columns that are read, those that seem to have too many values for a dictionary
 */
final case class PagedTable(
    pages: Seq[PageStats],
    rowBytes: Double,
    isUnsorted: Boolean = false,
    isFiltered: Boolean = false,
    manyValued: Seq[Int] = Nil)
    extends TableSurvey {
  override protected[protocol] def toJson: JsonNode =
    Json.present(
      "pages" -> pages,
      "rowBytes" -> rowBytes,
      "isUnsorted" -> when(isUnsorted)(true),
      "isFiltered" -> when(isFiltered)(true),
      "manyValued" -> when(manyValued.nonEmpty)(manyValued))
}

/** Rows that can be read apart from the others, with the least and the greatest of their times as Spark reads them. */
final case class PageStats(min: Long, max: Long, rows: Long) extends Message {
  def +(other: PageStats): PageStats = PageStats(math.min(min, other.min), math.max(max, other.max), rows + other.rows)

  def meets(span: (Long, Long)): Boolean = min <= span._2 && max >= span._1

  override protected[protocol] def toJson: JsonNode = Json.of(Seq[Any](min.toString, max.toString, rows))
}

/** Has a worker read one of the `partitions` of the table `input`. It answers with one of `SurveyedPartitions`. */
final case class SurveyPartition(query: Query, input: Int, partitions: Int) extends WorkerRequest {
  override protected[protocol] def toJson: JsonNode =
    Json.obj("type" -> "survey", "query" -> query, "input" -> input, "partitions" -> partitions)
}

/** `rangeBytes` is the size that a range should have, and `mostBytes` the most that one worker may be sent. */
final case class Sizing(rangeBytes: Long, mostBytes: Long, parallelism: Int) extends Message {
  override protected[protocol] def toJson: JsonNode =
    Json.obj("rangeBytes" -> rangeBytes, "mostBytes" -> mostBytes, "parallelism" -> parallelism)
}

/**
 * Has a worker cut the ranges and list the stages.
 *
 * @param surveys what is known of each table so far
 * @param slice to compute only some of the result's ranges: the first of them, and how many
 * @param counted all that earlier probes have given
 */
final case class ScheduleQuery(
    query: Query,
    surveys: Seq[Option[TableSurvey]],
    sizing: Sizing,
    slice: Option[(Int, Int)] = None,
    counted: Seq[RawJson] = Nil)
    extends Question[ScheduleAnswer] {
  override protected[protocol] def toJson: JsonNode =
    Json.present(
      "type" -> "schedule",
      "query" -> query,
      "surveys" -> surveys,
      "sizing" -> sizing,
      "slice" -> slice.map { case (first, count) => Seq(first, count) },
      "counted" -> when(counted.nonEmpty)(counted))

  override def readAnswer(json: JsonNode): ScheduleAnswer =
    if (json.has("toSurvey")) SurveyFirst(json.listAt("toSurvey")(Json.int))
    else
      Schedule(
        json.textAt("job"),
        json.listAt("stages")(Stage.fromJson),
        json.intAt("partitions"),
        json.flagAt("hasMore"),
        json.optionAt("isProbe")(Json.flag).contains(true))
}

sealed trait ScheduleAnswer

/** These tables must be surveyed before there can be a schedule. */
final case class SurveyFirst(inputs: Seq[Int]) extends ScheduleAnswer

/**
 * @param job for every task of these stages
 * @param partitions the last stage's partitions are joined, neighbour to neighbour, until they are no more than this
 * @param hasMore whether the result has ranges after the slice
 * @param isProbe the stages only count rows, for a limit. They are run, and the question is asked again
 */
final case class Schedule(job: String, stages: Seq[Stage], partitions: Int, hasMore: Boolean, isProbe: Boolean = false)
    extends ScheduleAnswer

/** Which bytes go into a stage. Its output is shuffled into `targets` partitions; with 0, it is the result. */
sealed trait Stage

object Stage {

  /** A worker for each partition of the table `input`. */
  final case class Route(name: String, input: Int, targets: Int) extends Stage

  /**
   * Each range reads its `slices` of the table `input` by itself, with no worker and no shuffle.
   *
   * @param label the four numbers that a shuffled block would begin with
   * @param columns positions among the table's columns that the query reads
   */
  final case class Read(input: Int, slices: Seq[Seq[(Long, Long)]], label: Seq[Int], columns: Seq[Int]) extends Stage

  /** A worker for each of `partitions`, which gets that partition of the earlier stages in `reads`. */
  final case class Compute(name: String, reads: Seq[Int], partitions: Seq[Int], targets: Int) extends Stage

  def fromJson(json: JsonNode): Stage = {
    def ints(name: String) = json.listAt(name)(Json.int)
    json.textAt("kind") match {
      case "route" => Route(json.textAt("name"), json.intAt("input"), json.intAt("targets"))
      case "read" =>
        Read(json.intAt("input"), json.listAt("slices")(Json.items(_).map(Json.bounds)), ints("label"), ints("columns"))
      case "compute" => Compute(json.textAt("name"), ints("reads"), ints("partitions"), json.intAt("targets"))
      case other => throw new IllegalArgumentException(s"A schedule has a stage of the unknown kind $other")
    }
  }
}

/** Has a worker run one partition of the schedule's stage with this number. */
final case class RunStage(job: String, stage: Int) extends WorkerRequest {
  override protected[protocol] def toJson: JsonNode = Json.obj("type" -> "stage", "job" -> job, "stage" -> stage)
}
