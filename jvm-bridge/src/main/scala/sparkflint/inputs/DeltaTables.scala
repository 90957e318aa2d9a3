package sparkflint.inputs

import scala.util.Try

import org.apache.spark.sql.execution.datasources.HadoopFsRelation

/** Tells whether the files of a Delta table's snapshot are plain Parquet. We are not linked with Delta, so we reflect. */
private[inputs] object DeltaTables {
  private val Format = "org.apache.spark.sql.delta.DeltaParquetFileFormat"
  private val SnapshotIndexes = Set("PreparedDeltaFileIndex", "TahoeLogFileIndex")
  /** These concern only the log, or a type that Parquet has too. */
  private val SafeFeatures = Set("timestampNtz", "v2Checkpoint", "vacuumProtocolCheck")

  def isDelta(files: HadoopFsRelation): Boolean = files.fileFormat.getClass.getName == Format

  /** Why only Delta's own reader will do, if so. */
  def obstacle(files: HadoopFsRelation): Option[String] =
    if (!SnapshotIndexes(files.location.getClass.getSimpleName)) Some("it is no snapshot of its Delta table")
    else
      Try(readerFeatures(member(files.fileFormat, "protocol"))).toOption match {
        case None => Some("its version of Delta is unknown")
        case Some(features) => features.find(!SafeFeatures(_)).map(name => s"its Delta table has the feature $name")
      }

  /** Only from version 3 of the protocol do they have names. */
  private def readerFeatures(protocol: AnyRef): Seq[String] =
    member(protocol, "minReaderVersion").asInstanceOf[Integer].intValue match {
      case 1 => Nil
      case 2 => Seq("columnMapping")
      case 3 => member(protocol, "readerFeatureNames").asInstanceOf[Set[String]].toSeq.sorted
      case later => Seq(s"minReaderVersion $later")
    }

  private def member(owner: AnyRef, name: String): AnyRef = owner.getClass.getMethod(name).invoke(owner)
}
