package sparkflint.protocol

import com.fasterxml.jackson.databind.JsonNode
import org.apache.spark.sql.types.DataType

import sparkflint.protocol.Json.Members

/**
 * A user's scalar function.
 *
 * @param args the types to which its arguments are cast, if it declares them
 * @param whole the declaration as it came, with the code, which only workers read
 */
final case class FunctionDeclaration(
    name: String,
    returns: DataType,
    args: Option[Seq[DataType]],
    usage: String,
    whole: RawJson)

object FunctionDeclaration {
  def fromJson(json: JsonNode): FunctionDeclaration = {
    def dataType(json: JsonNode) = DataType.fromJson(json.toString)
    FunctionDeclaration(
      json.textAt("name"),
      dataType(json.required("returns")),
      json.optionAt("args")(Json.items(_).map(dataType)),
      json.textAt("usage"),
      RawJson.fromJson(json))
  }
}

/** Has a worker load a user's module, and list the functions that it exports. */
final case class DeclareModule(file: String, source: String) extends Question[Seq[FunctionDeclaration]] {
  override protected[protocol] def toJson: JsonNode = Json.obj("type" -> "module", "file" -> file, "source" -> source)

  override def readAnswer(json: JsonNode): Seq[FunctionDeclaration] = Json.items(json).map(FunctionDeclaration.fromJson)
}

/** `declaration` is the whole of a `FunctionDeclaration`, and `args` are positions among the columns that are sent. */
final case class FunctionCall(declaration: RawJson, args: Seq[Int]) extends Message {
  override protected[protocol] def toJson: JsonNode = Json.obj("function" -> declaration, "args" -> args)
}

/** For each batch of `columns`, a worker answers with a batch that has a column for each call. */
final case class CallFunctions(calls: Seq[FunctionCall], columns: TableSchema) extends WorkerRequest {
  override protected[protocol] def toJson: JsonNode = Json.obj("type" -> "call", "calls" -> calls, "columns" -> columns)
}
