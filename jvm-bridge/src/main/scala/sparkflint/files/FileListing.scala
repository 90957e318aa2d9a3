package sparkflint.files

import java.io.FileNotFoundException

import scala.collection.mutable

import org.apache.hadoop.fs.{FileStatus, Path}
import org.apache.hadoop.mapred.{FileInputFormat, JobConf}
import org.apache.spark.sql.SparkSession
import org.apache.spark.sql.catalyst.{FileSourceOptions, InternalRow}
import org.apache.spark.sql.catalyst.expressions.Expression
import org.apache.spark.sql.catalyst.util.CaseInsensitiveMap
import org.apache.spark.sql.execution.datasources.{InMemoryFileIndex, NoopCache, PartitionDirectory, PartitionSpec}
import org.apache.spark.sql.types.StructType

import sparkflint.common.FlintError
import sparkflint.fs.LiteralPaths
import sparkflint.shim.Backports.when

/**
 * Spark's list of the files under some paths, with two changes. A file that the user named is in it even if its name
 * begins with `_` or `.`, and a folder's value that is no plain number stays text.
 */
final class FileListing private (
    session: SparkSession,
    roots: Seq[Path],
    namedHidden: Set[Path],
    options: Map[String, String],
    declared: Option[StructType])
    extends InMemoryFileIndex(session, roots, options, declared, NoopCache, None, None) {
  import FileListing._

  /** Spark's listing filters these out wherever it meets them. */
  def hiddenFiles: Seq[FileStatus] = allFiles().filter(file => namedHidden(file.getPath))

  override def listLeafFiles(paths: Seq[Path]): mutable.LinkedHashSet[FileStatus] = {
    val (hidden, visible) = paths.partition(namedHidden)
    // Spark would start a task for each folder of a lake, and its executors pass over what only the driver has.
    val listed =
      if (visible.forall(LiteralPaths.isLocal)) mutable.LinkedHashSet(localFiles(visible): _*)
      else super.listLeafFiles(visible)
    // A list of all the names in a folder has checksums and markers among them.
    val kinds = listed.map(file => fileExtension(file.getPath))
    listed ++= hidden
      .filter(path => kinds.isEmpty || (kinds(fileExtension(path)) && !path.getName.startsWith("._")))
      .map(path => path.getFileSystem(hadoopConf).getFileStatus(path))
  }

  /** As Spark lists them. What has gone since its parent was listed counts as absent only with `ignoreMissingFiles`. */
  private def localFiles(paths: Seq[Path]): Seq[FileStatus] = {
    val ignoresMissing = new FileSourceOptions(CaseInsensitiveMap(options)).ignoreMissingFiles
    val filter = Option(FileInputFormat.getInputPathFilter(new JobConf(hadoopConf, getClass)))
    def under(folder: Path, isRoot: Boolean): Seq[FileStatus] = {
      val entries =
        try folder.getFileSystem(hadoopConf).listStatus(folder).toSeq
        catch { case _: FileNotFoundException if ignoresMissing || isRoot => Nil }
      entries.filterNot(entry => isHidden(entry.getPath) || entry.getPath.getName.endsWith("._COPYING_")).flatMap {
        entry =>
          if (entry.isDirectory) under(entry.getPath, isRoot = false)
          else Seq(entry).filter(_ => filter.forall(_.accept(entry.getPath)))
      }
    }
    paths.flatMap(under(_, isRoot = true))
  }

  /** Whether the user has said which columns there are. */
  def isDeclared: Boolean = declared.isDefined

  override def listFiles(partitionFilters: Seq[Expression], dataFilters: Seq[Expression]): Seq[PartitionDirectory] = {
    val hidden = if (namedHidden.isEmpty) Nil else hiddenFiles.filter(_.getLen > 0)
    if (hidden.nonEmpty && partitionSchema.nonEmpty) throw cannotRead(hidden.head.getPath, "among partition folders")
    super.listFiles(partitionFilters, dataFilters) ++
      when(hidden.nonEmpty)(PartitionDirectory(InternalRow.empty, hidden.toArray))
  }

  override protected def inferPartitioning(): PartitionSpec = {
    val resolver = session.sessionState.conf.resolver
    FolderValues.withCodesAsText(super.inferPartitioning(), name => declared.exists(_.names.exists(resolver(_, name))))
  }
}

object FileListing {
  def of(
      session: SparkSession,
      paths: Seq[String],
      options: Map[String, String],
      declared: Option[StructType]): FileListing = {
    val found = LiteralPaths.resolve(paths, session.sessionState.newHadoopConfWithOptions(options))
    val named = found.filter(each => each.isNamed && each.status.isFile).map(_.status.getPath)
    new FileListing(session, found.map(_.status.getPath), named.filter(isHidden).toSet, options, declared)
  }

  /** Parquet's summaries, which Spark lists for their schema, hold no rows. */
  def isSummary(path: Path): Boolean = Set("_metadata", "_common_metadata")(path.getName)

  def cannotRead(hidden: Path, where: String): Exception =
    FlintError(
      "INVALID_ARGUMENT",
      s"""Spark passes over a file whose name begins with "${hidden.getName.head}", so it cannot read $hidden """ +
        s"$where. Rename the file.")

  private def isHidden(path: Path): Boolean = LiteralPaths.isHidden(path.getName) && !isSummary(path)

  private def fileExtension(path: Path): String = path.getName.drop(1).split('.').drop(1).lastOption.getOrElse("")
}
