package sparkflint.protocol

import com.fasterxml.jackson.databind.JsonNode

import sparkflint.protocol.Json.Members

/** The notes in a write's work folder. They are stored, so docs/formats.md gives their format. */
object WorkNotes {
  val Version = 1
}

/** Who writes. `process` is pid@host. */
final case class OwnerNote(process: String) extends Message {
  override protected[protocol] def toJson: JsonNode = Json.obj("version" -> WorkNotes.Version, "process" -> process)
}

object OwnerNote {
  def fromJson(json: JsonNode): OwnerNote = OwnerNote(json.textAt("process"))
}

/** One rename of a commit: of a new file or folder into the target, or of an old one out. `path` is relative. */
final case class Move(path: String, isOut: Boolean = false) extends Message {
  override protected[protocol] def toJson: JsonNode = Json.obj("path" -> path, "out" -> isOut)
}

/** The renames of a commit that is under way. */
final case class MovesNote(moves: Seq[Move]) extends Message {
  override protected[protocol] def toJson: JsonNode = Json.obj("version" -> WorkNotes.Version, "moves" -> moves)
}

object MovesNote {

  /** None for a note of another version. An empty file has no moves. */
  def fromJson(json: JsonNode): Option[MovesNote] =
    if (!json.has("moves")) Some(MovesNote(Nil))
    else if (json.intAt("version") != WorkNotes.Version) None
    else Some(MovesNote(json.listAt("moves")(move => Move(move.textAt("path"), move.flagAt("out")))))
}
