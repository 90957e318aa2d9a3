package sparkflint.fs

import java.io.FileNotFoundException

import scala.jdk.CollectionConverters._
import scala.util.Try

import org.apache.hadoop.conf.Configuration
import org.apache.hadoop.fs.{FileStatus, FileSystem, GlobExpander, GlobFilter, Path, RawLocalFileSystem}
import org.apache.spark.SparkEnv

import sparkflint.common.FlintError
import sparkflint.protocol.MissingPath
import sparkflint.shim.Shim

/** Finds what a user's path means. A name that exists is itself; only one that does not is a pattern. */
object LiteralPaths {
  private val Scheme = "(?i)^[a-z][\\w+.-]*:/".r
  private val PatternCharacters = "*?[]{}\\".toSet

  /** `isNamed` where the user spelled the name out, and no wildcard found it. */
  final case class Found(status: FileStatus, isNamed: Boolean)

  /** The files and folders that these paths mean. It is an error if one means none. */
  def resolve(paths: Seq[String], conf: Configuration): Seq[Found] =
    Parallel
      .map(paths) { text =>
        val path = toPath(text)
        val files = path.getFileSystem(conf)
        val whole = files.makeQualified(path)
        val found = findStatus(files, whole).fold(matches(files, whole))(status => Seq(Found(status, isNamed = true)))
        if (found.isEmpty) throw notFound(files, text, whole)
        found
      }
      .flatten

  /**
   * The Hadoop settings with which these files can be opened. The local file system looks for a checksum beside each
   * file, and cannot spell its name if that has a colon.
   */
  def settingsToOpen(files: Seq[Path]): Map[String, String] =
    if (!files.exists(path => isLocal(path) && path.getName.contains(':'))) Map.empty
    else Map("fs.file.impl" -> classOf[RawLocalFileSystem].getName, "fs.file.impl.disable.cache" -> "true")

  /** Runs `open` in a task, for a file that the driver has listed. */
  def onExecutor[Result](path: Path)(open: => Result): Result =
    try open
    catch {
      case _: FileNotFoundException if isLocal(path) =>
        throw FlintError(
          "FILE_NOT_FOUND",
          s"Spark's driver listed ${path.toUri.getPath}, but an executor ($host) cannot find it, or may not read it. " +
            "On a cluster of several hosts, put the file on storage that all of them share, such as a network " +
            "folder, HDFS or S3. If it was deleted meanwhile, read the path anew.")
    }

  def isLocal(path: Path): Boolean = path.toUri.getScheme == "file"

  /** As Spark's readers decide it. */
  def isHidden(name: String): Boolean = name.startsWith(".") || (name.startsWith("_") && !name.contains('='))

  def looksLikePattern(text: String): Boolean = text.exists(PatternCharacters)

  /** Hadoop's own search takes every name for a pattern, and fails on meeting one with a colon. */
  private def matches(files: FileSystem, pattern: Path): Seq[Found] = {
    val text = pattern.toUri.getPath
    val root = files.makeQualified(new Path(pattern.toUri.getScheme, pattern.toUri.getAuthority, "/"))
    if (!looksLikePattern(text)) Nil
    else {
      val alternatives = Try(GlobExpander.expand(text).asScala.toSeq).getOrElse(Seq(text))
      alternatives
        .flatMap(each => below(files, root, each.split('/').filter(_.nonEmpty).toList))
        .sortBy(_.status.getPath.toString)
    }
  }

  private def below(files: FileSystem, folder: Path, names: List[String]): Seq[Found] = {
    // An escaped name has no wildcard, and its folder need not be listed.
    val isEscaped = !looksLikePattern(names.head.replaceAll("\\\\.", ""))
    val spellings = Seq(names.head) ++ Seq(names.head.replaceAll("\\\\(.)", "$1")).filter(_ => isEscaped)
    val children = spellings.distinct.map(name => new Path(folder, new Path(null, null, name)))
    if (names.tail.nonEmpty && !looksLikePattern(names.head)) below(files, children.head, names.tail)
    else {
      val named = children.flatMap(findStatus(files, _)).take(1).map(Found(_, isNamed = true))
      val found =
        if (named.nonEmpty || isEscaped) named else matching(files, folder, names.head).map(Found(_, isNamed = false))
      if (names.tail.isEmpty) found
      else found.map(_.status).filter(_.isDirectory).flatMap(inner => below(files, inner.getPath, names.tail))
    }
  }

  /** A malformed pattern matches nothing: it was more likely meant as a name. */
  private def matching(files: FileSystem, folder: Path, pattern: String): Seq[FileStatus] =
    Try(new GlobFilter(pattern)).toOption
      .filter(_ => findStatus(files, folder).exists(_.isDirectory))
      .toSeq
      .flatMap(filter => files.listStatus(folder).filter(child => filter.accept(child.getPath)))

  private def findStatus(files: FileSystem, path: Path): Option[FileStatus] =
    try Some(files.getFileStatus(path))
    catch { case _: FileNotFoundException => None }

  /** Spark's own error, which also tells which machine looked for a local file, and for what. */
  private def notFound(files: FileSystem, text: String, path: Path): Exception = {
    val folder = text.takeWhile(!PatternCharacters(_)).replaceFirst("[^/]*$", "")
    val lacksFolder = looksLikePattern(text) && folder.nonEmpty && findStatus(files, toPath(folder)).isEmpty
    val missing = MissingPath(host, if (lacksFolder) folder else text)
    val parameters = Map("path" -> path.toString)
    if (!isLocal(path)) Shim.analysisError("PATH_NOT_FOUND", parameters, None)
    else {
      val cause = new FileNotFoundException(s"Spark's driver, on ${missing.host}, has no ${missing.path}")
      Shim.analysisError("PATH_NOT_FOUND", parameters + (MissingPath.Parameter -> missing.encode), Some(cause))
    }
  }

  private def host: String = SparkEnv.get.blockManager.blockManagerId.host

  /** Hadoop would take what precedes the colon of a relative name for a scheme. */
  private def toPath(text: String): Path =
    if (Scheme.findFirstIn(text).isDefined) new Path(text) else new Path(null, null, text)
}
