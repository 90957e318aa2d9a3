package sparkflint.protocol

import com.fasterxml.jackson.databind.JsonNode

import sparkflint.protocol.Json.Members

sealed trait WriteMode extends Product with Serializable

object WriteMode {
  case object ErrorIfExists extends WriteMode
  case object Ignore extends WriteMode
  case object Append extends WriteMode
  case object Overwrite extends WriteMode

  /** Replaces only the partitions that it writes. */
  case object Dynamic extends WriteMode

  private[protocol] val byName: Map[String, WriteMode] =
    Map(
      "error" -> ErrorIfExists,
      "ignore" -> Ignore,
      "append" -> Append,
      "overwrite" -> Overwrite,
      "dynamic" -> Dynamic)
}

/** A write of plain files. The options may hold a store's credentials. */
final case class StagedWrite(
    path: String,
    format: String,
    mode: WriteMode,
    partitionBy: Seq[String],
    options: Map[String, String])

object StagedWrite {
  def fromJson(json: JsonNode): StagedWrite = StagedWrite(
    json.textAt("path"),
    json.textAt("format"),
    WriteMode.byName(json.textAt("mode")),
    json.listAt("partitionBy")(Json.text),
    Json.textMap(json.required("options")))
}

/**
 * One file of the table that a write adds to.
 *
 * @param isInTarget false for a file of a partition beside the target
 * @param keepsUnits whether the format has column metadata, in which a long's unit of time is kept
 * @param nanosTimestamps the longs of nanoseconds that are stored as timestamps
 */
final case class SampledFile(
    file: String,
    isInTarget: Boolean,
    partitionBy: Seq[String],
    fields: TableSchema,
    keepsUnits: Boolean,
    nanosTimestamps: Seq[String])
    extends Message {
  override protected[protocol] def toJson: JsonNode = Json.obj(
    "file" -> file,
    "isInTarget" -> isInTarget,
    "partitionBy" -> partitionBy,
    "fields" -> fields,
    "keepsUnits" -> keepsUnits,
    "nanosTimestamps" -> nanosTimestamps)
}

/** What is at a write's target. A root has no folder beside it. */
final case class Inspection(exists: Boolean, isRoot: Boolean, sample: Option[SampledFile], unknownOptions: Seq[String])
    extends ClientAnswer {
  override protected[protocol] def toJson: JsonNode =
    Json.obj("exists" -> exists, "isRoot" -> isRoot, "sample" -> sample, "unknownOptions" -> unknownOptions)
}

/** What an overwrite's query has to do with its target. Only a table of Spark's own catalog can be known to be new. */
final case class OverwriteFindings(isNew: Boolean, readsFiles: Boolean, readsDatabase: Boolean, readsTable: Boolean)
    extends ClientAnswer {
  override protected[protocol] def toJson: JsonNode =
    Json.obj("isNew" -> isNew, "readsFiles" -> readsFiles, "readsDatabase" -> readsDatabase, "readsTable" -> readsTable)
}

/** For each of some folders, the names of the folders in it. */
final case class FolderNames(names: Seq[Seq[String]]) extends ClientAnswer {
  override protected[protocol] def toJson: JsonNode = Json.of(names)
}

final case class Count(count: Long) extends ClientAnswer {
  override protected[protocol] def toJson: JsonNode = Json.of(count)
}
