package sparkflint.exchange

import java.nio.{ByteBuffer, ByteOrder}
import java.nio.charset.StandardCharsets.UTF_8

import com.fasterxml.jackson.databind.JsonNode
import org.apache.spark.{HashPartitioner, SparkContext}
import org.apache.spark.rdd.{DeterministicLevel, RDD, ShuffledRDD}

import sparkflint.common.Settings
import sparkflint.protocol.Json
import sparkflint.worker.{WorkerMetrics, WorkerTask}

/** Surveys the inputs, asks a worker for the stages, and wires them up. It never learns what they compute. */
final class StagePlanner(
    context: SparkContext,
    query: JsonNode,
    inputs: Seq[StageInput],
    settings: Settings,
    metrics: WorkerMetrics) {
  private val determinism = (DeterministicLevel.DETERMINATE +: inputs.map(_.determinism)).maxBy(_.id)

  /** The result as Arrow batches, in time order. Calling this runs the survey, and nothing else. */
  def result(): RDD[Array[Byte]] = {
    val sizing =
      Json.obj(
        "rangeBytes" -> settings.rangeBytes,
        "mostBytes" -> settings.workerInputBytes,
        "parallelism" -> context.defaultParallelism)
    val zoned = inputs.map(input =>
      input.sliceable.map { table =>
        Json.obj(
          "zones" -> table.zones.map(zone => Seq[Any](s"${zone.min}", s"${zone.max}", zone.rows)),
          "rowBytes" -> input.rowBytes)
      })
    def ask(surveys: Map[Int, JsonNode]) = {
      val known = inputs.indices.map(index => surveys.get(index).orElse(zoned(index)))
      WorkerTask.ask(Json.obj("type" -> "schedule", "query" -> query, "surveys" -> known, "sizing" -> sizing), settings)
    }
    val first = ask(Map.empty)
    val schedule = Option(first.get("toSurvey")).fold(first)(wanted => ask(survey(Json.ints(wanted))))
    val outputs = Json.items(schedule.get("stages")).foldLeft(Vector.empty[RDD[Array[Byte]]]) { (earlier, wiring) =>
      val request = Json.obj("type" -> "stage", "job" -> schedule.get("job"), "stage" -> earlier.size)
      earlier :+ (if (wiring.has("slices")) sliced(wiring) else stage(wiring, request, earlier))
    }
    RegroupedRDD.atMost(outputs.last, schedule.get("partitions").asInt)
  }

  private def survey(wanted: Seq[Int]): Map[Int, JsonNode] = {
    val tasks = wanted.map { index =>
      val batches = inputs(index).surveyed()
      val request =
        Json.obj("type" -> "survey", "query" -> query, "input" -> index, "partitions" -> batches.getNumPartitions)
      run("survey", Seq(batches), batches.partitions.indices, request)
        .map(output => (index, new String(output._2, UTF_8)))
    }
    val answers = context.union(tasks).collect().toSeq.groupMap(_._1)(answer => Json.parse(answer._2))
    wanted
      .map(index =>
        index -> Json.obj("partitions" -> answers.getOrElse(index, Nil), "rowBytes" -> inputs(index).rowBytes))
      .toMap
  }

  /**
   * Each batch follows a label, as a shuffled block does. The label comes as a block of its own, which spares a copy.
   */
  private def sliced(wiring: JsonNode): RDD[Array[Byte]] = {
    val spans = Json.items(wiring.get("slices")).map(Json.items(_).map(Json.longPair))
    val label =
      Json.ints(wiring.get("label")).foldLeft(ByteBuffer.allocate(16).order(ByteOrder.LITTLE_ENDIAN))(_.putInt(_)).array
    val table = inputs(wiring.get("input").asInt).sliceable.get
    table.slices(spans, Json.ints(wiring.get("columns"))).flatMap(Iterator(label, _))
  }

  private def stage(wiring: JsonNode, request: JsonNode, earlier: Seq[RDD[Array[Byte]]]): RDD[Array[Byte]] = {
    val name = wiring.get("name").asText
    val output = Option(wiring.get("input")).map(index => inputs(index.asInt).batches) match {
      case Some(batches) => run(name, Seq(batches), batches.partitions.indices, request)
      case None => run(name, Json.ints(wiring.get("reads")).map(earlier), Json.ints(wiring.get("partitions")), request)
    }
    val targets = wiring.get("targets").asInt
    if (targets == 0) output.values
    else {
      // An Int is its own hash, so each block goes to the partition that the worker named.
      new ShuffledRDD[Int, Array[Byte], Array[Byte]](output, new HashPartitioner(targets))
        .setSerializer(new BlockSerializer)
        .values
    }
  }

  private def run(
      name: String,
      parents: Seq[RDD[Array[Byte]]],
      chosen: Seq[Int],
      request: JsonNode): RDD[(Int, Array[Byte])] = {
    val inputs = parents.map(OneWorkerPerTask.beforeWorker)
    OneWorkerPerTask.holdingWorker(name)(
      new StageRDD(context, inputs, chosen.toVector, request.toString, settings, metrics, determinism))
  }
}
