package sparkflint.writes

import java.io.IOException
import java.util.concurrent.CompletableFuture

import scala.concurrent.duration._
import scala.util.Try

import org.apache.hadoop.fs.Path

import sparkflint.common.FlintError
import sparkflint.fs.LiteralPaths
import sparkflint.protocol.{FolderNames, Inspection, Move, StagedWrite, WriteMode}
import sparkflint.shim.{Log, SparkSession}
import sparkflint.writes.Folders.below

/**
 * Makes a write of files whole or absent: Spark writes to a folder of this write's own, and we move the files in.
 * Spark's overwrite deletes before it writes, and all its writes to one folder share one `_temporary`.
 */
final class Staging(session: SparkSession, write: StagedWrite) {
  import Staging._
  import write.{format, mode, options, path}

  // The options may hold the store's credentials.
  private val conf = session.sessionState.newHadoopConfWithOptions(options)
  private val folders = Folders.of(new Path(path), conf)
  private val target = folders.resolve(folders.system.makeQualified(new Path(path)))
  private val keepsOldFiles = mode == WriteMode.Append || mode == WriteMode.Dynamic

  /** What is at the target, once what dead writers left there is tidied up. */
  def inspect(): Inspection = exclusively {
    Seq(target, target.getParent).filter(_ != null).foreach(tidy)
    Inspection(
      exists = folders.exists(target),
      isRoot = target.getParent == null,
      sample = new TableSample(session, folders, conf, format).of(target, keepsOldFiles),
      unknownOptions = WriterOptions.unknown(format, options.keys.toSeq))
  }

  /** Gives the path that Spark is to write. Inside the target it needs no more rights than Spark's own append. */
  def begin(): String = {
    val isInside = keepsOldFiles && (target.getParent == null || folders.exists(target))
    if (isInside && folders.system.getFileStatus(target).isFile) {
      throw FlintError("ALREADY_EXISTS", s"$path is a file, and only a folder can be added to. Move it into one.")
    }
    val parent = if (isInside) target else target.getParent
    val work = new WorkFolder(folders, below(parent, WorkFolder.newName(target)), target)
    try work.create()
    catch {
      case error: IOException =>
        throw FlintError("SPARK_ERROR", s"Cannot write to $parent: $error. Check its permissions.")
    }
    work.fresh.toString
  }

  def folderNames(root: String, within: Seq[String]): FolderNames = FolderNames(within.map { relative =>
    val folder = below(folders.system.makeQualified(new Path(root)), relative)
    folders.list(folder).filter(_.isDirectory).map(_.getPath.getName).filterNot(LiteralPaths.isHidden)
  })

  def countFiles(root: String): Long = {
    def dataFiles(folder: Path): Long = folders
      .list(folder)
      .filterNot(entry => LiteralPaths.isHidden(entry.getPath.getName))
      .map(entry => if (entry.isDirectory) dataFiles(entry.getPath) else 1L)
      .sum
    dataFiles(new Path(root))
  }

  /** `staged` is what `begin` gave. A dynamic overwrite also takes out the partitions `removed`. */
  def commit(staged: String, removed: Seq[String] = Nil): Unit = {
    val work = workFolder(staged)
    exclusively {
      if (!work.isWhole) {
        throw FlintError(
          "SPARK_ERROR",
          s"Nothing was written to $path: ${work.path} is gone. Write again, while nothing else replaces that folder.")
      }
      work.commit(plannedMoves(work.fresh, removed))
    }
    // The files are in place, whatever becomes of a query that some session has cached.
    for (changed <- Seq(path, target.toString).distinct; error <- Try(session.catalog.refreshByPath(changed)).failed) {
      Log.warn(s"A cached query that reads $changed was dropped.", error)
    }
  }

  /** A task that is still being killed may make its folders again, so they are deleted once more a little later. */
  def discard(staged: String): Unit = {
    CountedRows.take(staged): Unit
    val deletion: Runnable = () => exclusively(workFolder(staged).delete())
    deletion.run()
    CompletableFuture.delayedExecutor(LateTasks.length, LateTasks.unit).execute(deletion)
  }

  private def workFolder(staged: String) = new WorkFolder(folders, new Path(staged).getParent, target)

  private def plannedMoves(fresh: Path, removed: Seq[String]): Seq[Move] = mode match {
    case _ if !folders.exists(target) => Seq(Move(""))
    case WriteMode.Overwrite => replacing(fresh, "")
    case WriteMode.Dynamic =>
      val written = partitions(fresh, "", write.partitionBy.size)
      val emptied = removed.diff(written).filter(relative => folders.exists(below(target, relative)))
      emptied.map(Move(_, isOut = true)) ++ written.flatMap(replacing(fresh, _))
    case WriteMode.Append => files(fresh, "").map(Move(_))
    case WriteMode.Ignore => Nil
    case WriteMode.ErrorIfExists =>
      throw FlintError("ALREADY_EXISTS", s"Another writer has made $path meanwhile. Choose another path or mode.")
  }

  private def replacing(fresh: Path, relative: String): Seq[Move] = {
    val old = folders.resolve(below(target, relative))
    if (!folders.exists(old)) Seq(Move(relative))
    else {
      folders.copyAccess(old, below(fresh, relative))
      Seq(Move(relative, isOut = true), Move(relative))
    }
  }

  private def partitions(fresh: Path, prefix: String, depth: Int): Seq[String] =
    folders.list(below(fresh, prefix)).filter(_.getPath.getName.contains("=")).flatMap { folder =>
      val relative = prefix + folder.getPath.getName
      if (depth == 1) Seq(relative) else partitions(fresh, s"$relative/", depth - 1)
    }

  /** A data file's name is unique. A marker such as `_SUCCESS` comes last, and only where the target has none. */
  private def files(fresh: Path, prefix: String): Seq[String] = {
    val (markers, data) = folders.list(below(fresh, prefix)).partition(_.getPath.getName.matches("\\.?_[^=]*"))
    data.flatMap { entry =>
      val relative = prefix + entry.getPath.getName
      if (entry.isDirectory) files(fresh, s"$relative/") else Seq(relative)
    } ++ markers.map(prefix + _.getPath.getName).filter(marker => !folders.exists(below(target, marker)))
  }

  /** Another user's folder is not ours to follow. A parent that cannot be listed holds nothing of ours. */
  private def tidy(parent: Path): Unit = {
    val prefix = WorkFolder.prefixFor(target)
    val found = Try(folders.list(parent)).getOrElse(Nil).filter(_.getPath.getName.startsWith(prefix))
    for (status <- found if Try(folders.isOfThisUser(status)).getOrElse(false)) {
      val work = new WorkFolder(folders, status.getPath, target)
      // On an object store a folder may have no time.
      val changed = status.getModificationTime
      val isOld = changed > 0 && System.currentTimeMillis - changed > Abandoned.toMillis
      val isDead = work.isOrphaned || isOld
      if (work.isCommitting && (isDead || hasStalled(work))) {
        Log.warn(s"Undoing a write to $target that stopped halfway.")
        work.settle()
        work.delete()
      } else if (isDead) work.delete()
    }
  }

  /** Waits for another driver's commit, for as long as its files move. */
  private def hasStalled(work: WorkFolder): Boolean = {
    def filesLeft = Try(folders.system.getContentSummary(work.fresh).getFileCount).getOrElse(0L)
    val deadline = LongestCommit.fromNow
    var (left, quiet) = (filesLeft, Stalled.fromNow)
    while (work.isCommitting && quiet.hasTimeLeft()) {
      if (deadline.isOverdue()) {
        throw FlintError("SPARK_ERROR", s"Another write to $path has not ended in $LongestCommit. Try later.")
      }
      Thread.sleep(200)
      val now = filesLeft
      if (now != left) quiet = Stalled.fromNow
      left = now
    }
    work.isCommitting
  }

  /** Each session may have its own copy of our classes, but a JVM has one copy of an interned string. */
  private def exclusively[T](body: => T): T = s"sparkflint write $target".intern.synchronized(body)
}

object Staging {
  private val LateTasks = 5.seconds
  private val Stalled = 30.seconds
  private val LongestCommit = 30.minutes
  private val Abandoned = 7.days
}
