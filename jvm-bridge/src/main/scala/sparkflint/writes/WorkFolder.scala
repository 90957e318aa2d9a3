package sparkflint.writes

import java.lang.management.ManagementFactory
import java.nio.charset.StandardCharsets.UTF_8
import java.util.UUID

import scala.util.{Try, Using}
import scala.util.control.NonFatal

import com.fasterxml.jackson.databind.JsonNode
import org.apache.hadoop.fs.Path

import sparkflint.common.FlintError
import sparkflint.protocol.{Json, Message, Move, MovesNote, OwnerNote}
import sparkflint.writes.Folders.below

/**
 * The hidden folder of one write, inside or beside its target. It holds the new files, the old ones that they replace,
 * and two notes, whose format docs/formats.md gives: who writes, and during a commit, its moves.
 */
final class WorkFolder(folders: Folders, val path: Path, target: Path) {
  import WorkFolder._

  /** With a name that nothing in the target has, by which `Folders.move` sees where it went. */
  val fresh: Path = below(path, s"new-${path.getName.takeRight(IdLength)}")
  private val old = below(path, "old")
  private val (ownerNote, movesNote, undoNote) = (below(path, "owner"), below(path, "moves"), below(path, "undo"))

  def create(): Unit = {
    folders.system.mkdirs(path)
    if (folders.exists(target)) folders.copyAccess(target, path)
    write(ownerNote, OwnerNote(ThisProcess))
  }

  /** False once another writer has taken it away, though late tasks may have made a part of it again. */
  def isWhole: Boolean = folders.exists(ownerNote) && folders.exists(fresh)

  def isCommitting: Boolean = folders.exists(movesNote) || folders.exists(undoNote)

  /** Only a process of this machine can be known to have ended. */
  def isOrphaned: Boolean = Try(OwnerNote.fromJson(read(ownerNote)).process.split("@", 2)).toOption.exists { process =>
    process.last == ThisProcess.split("@", 2).last && !ProcessHandle.of(process.head.toLong).isPresent
  }

  /** Makes all the moves, or none. A note of them lets the next write undo those of a driver that died halfway. */
  def commit(moves: Seq[Move]): Unit = {
    if (moves.size > 1) write(movesNote, MovesNote(moves))
    try moves.foreach(move => folders.move(from(move), to(move)))
    catch {
      case NonFatal(error) =>
        if (folders.exists(movesNote)) settle()
        throw FlintError("SPARK_ERROR", s"Nothing was written to $target: $error. Check its permissions.")
    }
    // The write has happened. What cannot be deleted now goes with a later write.
    Try(folders.system.delete(path, true)): Unit
  }

  /** Undoes a commit that has stopped halfway. */
  def settle(): Unit = {
    // The rename tells a committer that was only slow to leave the undoing to us.
    if (folders.exists(movesNote)) folders.move(movesNote, undoNote)
    val moves = notedMoves
    if (moves.nonEmpty && folders.exists(from(moves.last))) {
      for (move <- moves.reverse if !folders.exists(from(move)) && folders.exists(to(move))) {
        folders.move(to(move), from(move))
      }
      moves.find(move => move.isOut && folders.exists(to(move))).foreach { move =>
        throw FlintError(
          "SPARK_ERROR",
          s"A write to $target stopped halfway, and its old files are in ${to(move)}. Move them back, or delete $path.")
      }
    }
    folders.system.delete(undoNote, false): Unit
  }

  def delete(): Unit = if (!isCommitting) folders.system.delete(path, true): Unit

  /** None where the note was cut short, as no move was made before it was whole. */
  private def notedMoves: Seq[Move] = Try(read(undoNote)).toOption.toSeq.flatMap { json =>
    MovesNote.fromJson(json).map(_.moves).getOrElse {
      throw FlintError("VERSION_MISMATCH", s"A later sparkflint left $path. Write to $target once with that version.")
    }
  }

  private def inTarget(move: Move): Path = folders.resolve(below(target, move.path))
  private def from(move: Move): Path = if (move.isOut) inTarget(move) else below(fresh, move.path)
  private def to(move: Move): Path = if (move.isOut) below(old, move.path) else inTarget(move)

  private def write(note: Path, content: Message): Unit =
    Using.resource(folders.system.create(note))(_.write(content.encode.getBytes(UTF_8)))

  private def read(note: Path): JsonNode =
    Using.resource(folders.system.open(note))(in => Json.parse(in.readAllBytes()))
}

object WorkFolder {

  private val IdLength = 36
  /** pid@host */
  private lazy val ThisProcess = ManagementFactory.getRuntimeMXBean.getName

  /** A target's name may be as long as a name can be, so its hash stands for it. */
  def prefixFor(target: Path): String =
    s".sparkflint-${UUID.nameUUIDFromBytes(target.getName.getBytes(UTF_8)).toString.take(13)}-"

  def newName(target: Path): String = s"${prefixFor(target)}${UUID.randomUUID}"
}
