package sparkflint.protocol

import java.util.UUID

import com.fasterxml.jackson.databind.JsonNode

import sparkflint.protocol.Json.Members

/** What a client can ask of the driver. src/client/spark/bridge-requests.ts is the other end. */
sealed trait ClientRequest

object ClientRequest {

  /**
   * Counts the additions to these requests and their answers. A server may have a jar of the client's version that was
   * built before one of them, and the client then refuses it.
   */
  val Revision = 3

  /** Answered with a `DriverState`. */
  case object Open extends ClientRequest

  /** Answered with a list of `MissingNode`. */
  case object ProbeExecutors extends ClientRequest

  final case class Register(functions: Seq[FunctionDeclaration]) extends ClientRequest

  /** Makes the session the one that an in-process driver hands to its Node program. */
  case object Expose extends ClientRequest

  /** Answered with a list of `Warning`: those of the action whose jobs had this tag. */
  final case class TakeWarnings(tag: String) extends ClientRequest

  /** Answered with `ColumnNames`: those that these conditions, in SQL, mention. */
  final case class FindColumns(conditions: Seq[String]) extends ClientRequest

  /** Fixes a view's result, to be read in pages. Answered with the `PartitionCount`. */
  final case class Hold(view: String) extends ClientRequest

  /** Answered with the `Name` of a view that has these partitions of a held result. */
  final case class Page(view: String, from: Int, until: Int) extends ClientRequest

  final case class Release(view: String) extends ClientRequest

  /** Answered with an `Inspection`. */
  final case class Inspect(write: StagedWrite) extends ClientRequest

  /** Answered with the `Name` of the folder that Spark is to write. */
  final case class BeginWrite(write: StagedWrite) extends ClientRequest

  /** Answered with `FolderNames`: those in each of `folders`, which are paths within `root`. */
  final case class ListFolders(write: StagedWrite, root: String, folders: Seq[String]) extends ClientRequest

  /** Answered with the `Count` of the data files under `root`. */
  final case class CountFiles(write: StagedWrite, root: String) extends ClientRequest

  /** Answered with the `Count` of the rows that have passed `flint_counted` under this name. */
  final case class TakeRowCount(counter: String) extends ClientRequest

  /** A dynamic overwrite also takes out the partitions `removed`. */
  final case class Commit(write: StagedWrite, staged: String, removed: Seq[String] = Nil) extends ClientRequest

  final case class Discard(write: StagedWrite, staged: String) extends ClientRequest

  /** Answered with `OverwriteFindings`. The query is in `view`; the rest names the target. */
  final case class CheckOverwrite(
      view: String,
      path: Option[String],
      table: Option[String],
      options: Map[String, String])
      extends ClientRequest

  /** Drops a view, and uncaches nothing. */
  final case class DropView(view: String) extends ClientRequest

  /** None for an action that this bridge lacks. */
  def fromJson(action: String, json: JsonNode): Option[ClientRequest] = Some(action).collect {
    case "open" => Open
    case "probeExecutors" => ProbeExecutors
    case "register" => Register(Json.items(json).map(FunctionDeclaration.fromJson))
    case "expose" => Expose
    case "warnings" => TakeWarnings(json.textAt("tag"))
    case "findColumns" => FindColumns(json.listAt("conditions")(Json.text))
    case "hold" => Hold(json.textAt("view"))
    case "page" => Page(json.textAt("view"), json.intAt("from"), json.intAt("until"))
    case "release" => Release(json.textAt("view"))
    case "inspect" => Inspect(StagedWrite.fromJson(json))
    case "stage" => BeginWrite(StagedWrite.fromJson(json))
    case "listFolders" =>
      ListFolders(StagedWrite.fromJson(json), json.textAt("root"), json.listAt("folders")(Json.text))
    case "countFiles" => CountFiles(StagedWrite.fromJson(json), json.textAt("root"))
    case "countedRows" => TakeRowCount(json.textAt("counter"))
    case "commit" =>
      val removed = json.optionAt("removed")(Json.items(_).map(Json.text))
      Commit(StagedWrite.fromJson(json), json.textAt("staged"), removed.getOrElse(Nil))
    case "discard" => Discard(StagedWrite.fromJson(json), json.textAt("staged"))
    case "ownInput" =>
      val (path, table) = (json.optionAt("path")(Json.text), json.optionAt("table")(Json.text))
      CheckOverwrite(json.textAt("view"), path, table, Json.textMap(json.required("options")))
    case "dropView" => DropView(json.textAt("view"))
  }
}

/**
 * A request as the options of the data source `Bootstrap`. Its version is checked before the rest is read.
 *
 * @param id by which a request that is sent again is served once
 * @param isAnsweredInRow if so, it is served in a query, which can be cancelled; else as Spark asks for the schema
 */
final case class ClientEnvelope(
    version: String,
    action: String,
    argument: String,
    id: String,
    isAnsweredInRow: Boolean) {
  def request: Option[ClientRequest] = ClientRequest.fromJson(action, Json.parse(argument))
}

object ClientEnvelope {
  def fromOptions(options: Map[String, String]): ClientEnvelope = ClientEnvelope(
    options("version"),
    options("action"),
    options("argument"),
    options.getOrElse("requestId", UUID.randomUUID.toString),
    options.contains("inRow"))
}

/** A read of files, in one option of the data source `FileSource`. */
final case class FileRead(format: String, paths: Seq[String])

object FileRead {
  val OptionKey = "sparkflint.files"

  def fromJson(json: JsonNode): FileRead = FileRead(json.textAt("format"), json.listAt("paths")(Json.text))
}
