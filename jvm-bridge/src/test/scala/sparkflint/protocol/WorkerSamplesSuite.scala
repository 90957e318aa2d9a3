package sparkflint.protocol

import com.fasterxml.jackson.databind.JsonNode
import org.apache.spark.sql.types.{LongType, StructType}

class WorkerSamplesSuite extends SampleSuite("worker") {
  private val Ticks = schema("time bigint, x bigint")
  private val TicksFile = "file:/data/ticks.csv"

  private def query(json: JsonNode) = Query(OperatorPlan.fromJson(json.at("/request/query/plan")), Seq(Ticks))

  /** Checks how the question is written, and gives the sample's answer as it is read. */
  private def ask[Answer](question: Question[Answer], json: JsonNode): Answer = {
    assertWrites(question, json.get("request"))
    question.readAnswer(json.get("answer"))
  }

  private def schedule(
      survey: Option[TableSurvey],
      json: JsonNode,
      slice: Option[(Int, Int)] = None): ScheduleAnswer = {
    val sizing = Sizing(rangeBytes = 1L << 20, mostBytes = 8L << 20, parallelism = 1)
    ask(ScheduleQuery(query(json), Seq(survey), sizing, slice), json)
  }

  private def open(files: Option[ListedFiles], json: JsonNode): OpenAnswer = {
    val secrets = Secrets(Map("warp10" -> "sample"))
    ask(OpenConnector(raw(json, "/request/call"), Nil, parallelism = 1, splitBytes = 128L << 20, secrets, files), json)
  }

  private val ResultStage = Stage.Compute("result", reads = Seq(0), partitions = Seq(0), targets = 0)

  sample("sql") { json =>
    val args = Seq(
      SqlArgument(None, RawJson.ofPlain("count()")),
      SqlArgument(Some("time_unit"), RawJson.ofPlain("ns")),
      SqlArgument(Some("begin"), RawJson.ofPlain("2024-01-01"), asInstant = Some("2024-01-01 00:00:00Z")),
      SqlArgument(Some("end"), RawJson.ofPlain("2024-02-01 00:00:00Z"), asWallClock = Some("2024-02-01 00:00:00")))
    val call = SqlCall("flint_summarize", args, SqlSession("UTC", flintTimeZone = "", isCaseSensitive = false))
    val plan = OperatorPlan(raw(json, "/answer/plan"), Seq(SourceOptions(0, timeZone = None, timeUnit = Some("ns"))))
    assert(ask(PlanSqlCall(call, Seq(Ticks)), json) == PlannedCall(Query(plan, Seq(Ticks)), isWallClock = false))
  }

  sample("describe") { json =>
    assert(query(json).plan.sources == Seq(SourceOptions(0, timeZone = Some("Europe/Paris"), timeUnit = Some("ns"))))
    val answer = ask(DescribeQuery(query(json).copy(wanted = Some(Seq(0)), span = Some(Span(-5, 2000)))), json)
    val columns = TableSchema(raw(json, "/answer/schema"))
    val (times, filters) = (Seq(Some((0L, 1999L))), Seq(Seq((1, 1))))
    assert(answer == Description(columns, reads = Seq(Seq(0)), times, filters, isSorted = true, "keepColumns"))
    assert(columns.toStruct.toDDL == "time BIGINT NOT NULL,x BIGINT")
    assert(Seq(0, 1).map(columns.metadata(_, "sparkflint.v1.timeUnit")) == Seq(Some("ns"), None))
  }

  private def stream(json: JsonNode, earlierStep: Option[EarlierStep] = None) =
    StreamQuery(
      Query(OperatorPlan.fromJson(json.at("/request/stream/query/plan")), Seq(Ticks)),
      Seq(StreamTable(isLive = true, earlierStep)))

  sample("describe-stream") { json =>
    val earlier = EarlierStep(Seq(Some(0), None), raw(json, "/request/stream/tables/0/earlierStep/handover"))
    val (columns, handover) = (TableSchema(raw(json, "/answer/schema")), raw(json, "/answer/handover"))
    val answer = ask(DescribeStream(stream(json, Some(earlier))), json)
    assert(answer == StreamDescription(columns, Seq(Seq(0, 1)), buckets = 1, handover, "sort by time"))
  }

  sample("route-stream") { json =>
    assertWrites(RouteStream(stream(json), input = 0, batchMillis = 1000), json.get("request"))
  }

  sample("step-stream") { json =>
    assertWrites(StepStream(stream(json), "sample", mostBytes = 1L << 20), json.get("request"))
    val position = StepPosition(Some(4000000L), Some(4000000L))
    assert(StepReport.fromJson(json.get("report")) == StepReport(position, Seq(2, 0, 0, 0, 900), None, "[]"))
    assert(position.encode == """{"watermark":"4000000","finalUntil":"4000000"}""")
  }

  sample("fuse") { json =>
    def at(pointer: String) = Query.fromJson(json.requiredAt(pointer))
    val fused = ask(FuseQueries(at("/request/outer"), input = 0, at("/request/inner")), json)
    assert(fused.map(_.plan.steps).contains(raw(json, "/answer/plan")))
    assert(fused.toSeq.flatMap(_.schemas).map(_.toStruct.toDDL) == Seq("time TIMESTAMP NOT NULL,x BIGINT"))
  }

  sample("survey") { json =>
    assertWrites(SurveyPartition(query(json), input = 0, partitions = 1), json.get("request"))
  }

  sample("schedule-unsurveyed")(json => assert(schedule(None, json) == SurveyFirst(Seq(0))))

  sample("schedule-surveyed") { json =>
    val survey = SurveyedPartitions(Seq(raw(json, "/request/surveys/0/partitions/0")), rowBytes = Some(16.5))
    val route = Stage.Route("route", input = 0, targets = 1)
    assert(
      schedule(Some(survey), json) == Schedule("(opaque)", Seq(route, ResultStage), partitions = 1, hasMore = false))
  }

  sample("schedule-paged") { json =>
    val pages = Seq(PageStats(min = 10, max = 30, rows = 3))
    val survey = PagedTable(pages, rowBytes = 16.5, isUnsorted = true, isFiltered = true, manyValued = Seq(0))
    val read = Stage.Read(input = 0, slices = Seq(Seq((10L, 30L))), label = Seq(0, 0, 0, 0), columns = Seq(0, 1))
    val expected = Schedule("(opaque)", Seq(read, ResultStage), partitions = 1, hasMore = false)
    assert(schedule(Some(survey), json, slice = Some((0, 1))) == expected)
  }

  sample("schedule-probe") { json =>
    val pages = (1L to 5L).map(page => PageStats(min = 10 * page, max = 10 * page + 2, rows = 3))
    val sizing = Sizing(rangeBytes = 50, mostBytes = 400, parallelism = 1)
    val counted = Seq(raw(json, "/request/counted/0"))
    val question = ScheduleQuery(query(json), Seq(Some(PagedTable(pages, rowBytes = 16.5))), sizing, counted = counted)
    assert(ask(question, json).asInstanceOf[Schedule].isProbe)
  }

  sample("stage")(json => assertWrites(RunStage("(opaque)", stage = 0), json.get("request")))

  sample("module") { json =>
    val usage = "_FUNC_(long) - A TypeScript function. Returns long."
    val twice = FunctionDeclaration("twice", LongType, Some(Seq(LongType)), usage, raw(json, "/answer/0"))
    assert(ask(DeclareModule("twice.cjs", json.at("/request/source").textValue), json) == Seq(twice))
  }

  sample("call") { json =>
    val call = FunctionCall(raw(json, "/request/calls/0/function"), args = Seq(0))
    assertWrites(CallFunctions(Seq(call), TableSchema.of(new StructType().add("", LongType))), json.get("request"))
  }

  sample("open-needs-files")(json => assert(open(None, json) == NeedsFiles(Seq("/data/ticks.csv"), bytes = 1 << 20)))

  sample("open") { json =>
    val files = ListedFiles(Seq(ListedFile(TicksFile, 17, isPlain = true)), folders = Nil, sampled = Seq(0), 1 << 16)
    val part = ConnectorPart(raw(json, "/answer/parts/0"), Seq(ByteRange(TicksFile, start = 0, end = None)))
    val connection = Connection("readCsv /data/ticks.csv", raw(json, "/answer/state"), Seq(part), isSink = false)
    assert(open(Some(files), json) == Opened(connection, TableSchema(raw(json, "/answer/schema")), before = None))
  }

  sample("run") { json =>
    val (state, part) = (raw(json, "/request/state"), raw(json, "/request/part"))
    val run = RunConnector(state, Some(part), wanted = Seq(1), tasksAtOnce = 1, Secrets(Map.empty))
    assertWrites(run, json.get("request"))
  }
}
