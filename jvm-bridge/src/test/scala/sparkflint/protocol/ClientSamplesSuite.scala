package sparkflint.protocol

import com.fasterxml.jackson.databind.JsonNode
import org.apache.spark.sql.types.LongType

import sparkflint.protocol.ClientAnswer._
import sparkflint.protocol.ClientRequest._

class ClientSamplesSuite extends SampleSuite("client") {
  private val View = "flint_1"
  private val Options = Map("compression" -> "zstd")
  private val Write = StagedWrite("/data/out", "parquet", WriteMode.Append, partitionBy = Seq("day"), Options)
  private val Staged = "file:/data/out/.sparkflint-work/new"
  private val Place = "executor 1 (host-a, linux-x64)"
  private val Lacking = MissingNode("linux-x64", Place, problem = s"Cannot run Node on $Place.")

  private def assertExchange(json: JsonNode, request: ClientRequest, answer: ClientAnswer): Unit = {
    assert(ClientRequest.fromJson(json.get("action").textValue, json.get("argument")) == Some(request))
    assertWrites(answer, json.get("answer"))
  }

  private def exchange(name: String, request: ClientRequest, answer: ClientAnswer): Unit =
    sample(name)(assertExchange(_, request, answer))

  exchange("open", Open, DriverState(Some(Lacking), isLocal = false, slots = 2, node = "", ship = "auto"))
  exchange("probeExecutors", ProbeExecutors, Items(Seq(Lacking)))
  exchange("expose", Expose, Done)
  exchange("findColumns", FindColumns(Seq("price > 2 * t.size")), ColumnNames(Some(Seq("price", "t", "size"))))
  exchange("hold", Hold(View), PartitionCount(3))
  exchange("page", Page(View, from = 0, until = 2), Name("flint_1_page"))
  exchange("release", Release(View), Done)
  exchange("dropView", DropView(View), Done)
  exchange("stage", BeginWrite(Write), Name(Staged))
  exchange("listFolders", ListFolders(Write, "/data/out", Seq("")), FolderNames(Seq(Seq("day=1", "day=2"))))
  exchange("countFiles", CountFiles(Write, root = Staged), Count(1))
  exchange("countedRows", TakeRowCount(Staged), Count(4))
  exchange("commit", Commit(Write, Staged, removed = Seq("day=1")), Done)
  exchange("discard", Discard(Write, Staged), Done)

  exchange(
    "warnings",
    TakeWarnings("sparkflint-action-1"),
    Items(Seq(Warning("ROWS_DROPPED", "Invalid rows that were dropped", count = Some(2)))))

  exchange(
    "ownInput",
    CheckOverwrite(View, path = Some("/data/out"), table = Some("ticks"), Options),
    OverwriteFindings(isNew = false, readsFiles = true, readsDatabase = false, readsTable = false))

  sample("inspect") { json =>
    val file = SampledFile(
      "file:/data/out/day=1/a.parquet",
      isInTarget = true,
      partitionBy = Seq("day"),
      schema("time bigint"),
      keepsUnits = true,
      nanosTimestamps = Seq("time"))
    val found = Inspection(exists = true, isRoot = false, Some(file), unknownOptions = Seq("compresion"))
    assertExchange(json, Inspect(Write), found)
  }

  sample("register") { json =>
    val usage = "_FUNC_(long) - A TypeScript function. Returns long."
    val twice = FunctionDeclaration("twice", LongType, Some(Seq(LongType)), usage, raw(json, "/argument/0"))
    assertExchange(json, Register(Seq(twice)), Done)
  }

  test("an action that this bridge lacks is not taken for another") {
    assert(ClientRequest.fromJson("vacuum", Json.parse("{}")).isEmpty)
  }
}
