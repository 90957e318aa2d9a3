package sparkflint.actions

import java.util.UUID

import org.apache.hadoop.fs.{FileSystem, Path}
import org.apache.spark.sql.classic.SparkSession

import sparkflint.FlintError

/**
 * Overwrites files by writing beside them and swapping. Spark's own overwrite deletes before it has written anything.
 */
object Staging {
  /** A new path beside the target, with a name that Spark's readers pass over. None for a root. */
  def placeBeside(session: SparkSession, path: String): Option[String] = {
    val target = fileSystem(session, path).makeQualified(new Path(path))
    Option(target.getParent).map(new Path(_, s".sparkflint-new-${UUID.randomUUID}").toString)
  }

  def swap(session: SparkSession, staged: String, path: String): Unit = {
    val (files, fresh, target) = (fileSystem(session, path), new Path(staged), new Path(path))
    val old = new Path(fresh.getParent, fresh.getName.replace("-new-", "-old-"))
    def fail(what: String) =
      throw FlintError("SPARK_ERROR", s"Cannot replace $path: $what. Check the folder's permissions.")
    if (!files.exists(fresh)) fail(s"$staged is gone")
    if (files.exists(target) && !files.rename(target, old)) fail("the old files cannot be moved")
    var isInPlace = false
    try isInPlace = !files.exists(target) && files.rename(fresh, target)
    finally {
      val isWhole = isInPlace || !files.exists(old) || (!files.exists(target) && files.rename(old, target))
      if (!isWhole) fail(s"its old files are in $old")
    }
    if (!isInPlace) fail("the new files cannot be moved")
    files.delete(old, true)
    session.catalog.refreshByPath(path)
  }

  def discard(session: SparkSession, staged: String): Unit =
    fileSystem(session, staged).delete(new Path(staged), true): Unit

  private def fileSystem(session: SparkSession, path: String): FileSystem =
    new Path(path).getFileSystem(session.sessionState.newHadoopConf())
}
