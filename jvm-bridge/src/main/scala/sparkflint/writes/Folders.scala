package sparkflint.writes

import java.io.{FileNotFoundException, IOException}
import java.nio.file.{Files, Path => LocalPath, Paths}

import scala.util.Try

import org.apache.hadoop.conf.Configuration
import org.apache.hadoop.fs.{FileStatus, FileSystem, LocalFileSystem, Path}
import org.apache.hadoop.security.UserGroupInformation

/**
 * What a staged write does to files. Local ones go through the JDK: Hadoop hides their checksum files, knows no links,
 * and copies into a folder that is in the way.
 */
final class Folders private (val system: FileSystem, isLocal: Boolean) {
  import Folders._

  def exists(path: Path): Boolean = system.exists(path)

  def list(folder: Path): Seq[FileStatus] =
    try system.listStatus(folder).toSeq.sortBy(_.getPath.getName)
    catch { case _: FileNotFoundException => Nil }

  /** Where a link leads, also if nothing is there yet. */
  def resolve(path: Path): Path =
    if (!isLocal) path
    else {
      def follow(link: LocalPath) = link.getParent.toRealPath().resolve(Files.readSymbolicLink(link))
      val end = Iterator.iterate(local(path))(follow).take(MostLinks).find(!Files.isSymbolicLink(_))
      system.makeQualified(new Path(end.getOrElse(throw new IOException(s"$path is a loop of links")).toString))
    }

  /** Fails where `to` exists. */
  def move(from: Path, to: Path): Unit = {
    if (!exists(to.getParent)) system.mkdirs(to.getParent): Unit
    if (isLocal) Files.move(local(from), local(to)): Unit
    else {
      if (exists(to) || !system.rename(from, to)) throw new IOException(s"$from cannot be moved to $to")
      // Another writer has made the folder meanwhile, and ours went into it.
      if (from.getName != to.getName && exists(below(to, from.getName))) {
        system.rename(below(to, from.getName), from)
        throw new IOException(s"Another writer has made $to")
      }
    }
  }

  /** Gives a folder the mode and the group of what it will replace. Object stores have neither. */
  def copyAccess(from: Path, to: Path): Unit =
    if (isLocal) {
      if (local(from).getFileSystem.supportedFileAttributeViews.contains("unix")) {
        def modeOf(path: Path) = Files.getAttribute(local(path), "unix:mode").asInstanceOf[Int] & AllModeBits
        // Whoever could read a file may enter the folder that replaces it.
        val entering = if (Files.isDirectory(local(from))) 0 else (modeOf(from) & ReadBits) >> 2
        // Only a member of the group may hand it on.
        Try(Files.setAttribute(local(to), "unix:gid", Files.getAttribute(local(from), "unix:gid")))
        val mode = modeOf(from) | entering | OwnerBits
        // Some mounts give all folders one mode, and refuse to set it.
        if (mode != modeOf(to)) Files.setAttribute(local(to), "unix:mode", mode): Unit
      }
    } else {
      val old = system.getFileStatus(from)
      Try(system.setOwner(to, null, old.getGroup))
      if (old.isDirectory) Try(system.setPermission(to, old.getPermission)): Unit
    }

  def isOfThisUser(status: FileStatus): Boolean =
    if (isLocal) Files.getOwner(local(status.getPath)).getName == System.getProperty("user.name")
    else Seq("", UserGroupInformation.getCurrentUser.getShortUserName).contains(status.getOwner)

  private def local(path: Path): LocalPath = Paths.get(path.toUri.getPath)
}

object Folders {
  private val MostLinks = 40
  private val AllModeBits = Integer.parseInt("7777", 8)
  private val ReadBits = Integer.parseInt("444", 8)
  private val OwnerBits = Integer.parseInt("700", 8)

  def of(path: Path, conf: Configuration): Folders = path.getFileSystem(conf) match {
    case checksummed: LocalFileSystem => new Folders(checksummed.getRaw, isLocal = true)
    case other => new Folders(other, isLocal = false)
  }

  /** Hadoop's `new Path(folder, name)` takes a name with a colon for a URI. */
  def below(folder: Path, relative: String): Path = if (relative.isEmpty) folder else new Path(s"$folder/$relative")
}
