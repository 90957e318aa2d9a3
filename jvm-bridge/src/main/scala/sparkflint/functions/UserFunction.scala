package sparkflint.functions

import com.fasterxml.jackson.databind.JsonNode
import org.apache.spark.sql.catalyst.FunctionIdentifier
import org.apache.spark.sql.catalyst.expressions.{Cast, Expression, ExpressionInfo}
import org.apache.spark.sql.internal.SQLConf
import org.apache.spark.sql.types.DataType

import sparkflint.arrow.ArrowFields
import sparkflint.common.{FlintError, Settings}
import sparkflint.protocol.Json

/** A scalar function that runs in the workers. Only they read its `declaration`, which holds its code. */
final case class UserFunction(name: String, returns: DataType, declaration: String) {
  override def toString: String = name
}

object UserFunction {
  def registration(declaration: JsonNode): (FunctionIdentifier, ExpressionInfo, Seq[Expression] => Expression) = {
    def typeOf(json: JsonNode) = DataType.fromJson(json.toString)
    val function =
      UserFunction(declaration.get("name").asText, typeOf(declaration.get("returns")), declaration.toString)
    val declared = Option(declaration.get("args")).map(Json.items(_).map(typeOf))
    val usage = declaration.get("usage").asText
    val info =
      new ExpressionInfo(classOf[Call].getName, null, function.name, usage, "", "", "", "", "", "", "scala_udf")
    (FunctionIdentifier(function.name), info, arguments => FlintError.inAnalysis(call(function, declared, arguments)))
  }

  private def call(function: UserFunction, declared: Option[Seq[DataType]], arguments: Seq[Expression]): Call = {
    val converted = declared.fold(arguments) { types =>
      if (types.size != arguments.size) {
        throw FlintError("INVALID_ARGUMENT", s"$function takes ${types.size} arguments, but got ${arguments.size}.")
      }
      arguments.lazyZip(types).map(Cast(_, _, Some(SQLConf.get.sessionLocalTimeZone)))
    }
    ArrowFields.schemaOf(converted.map(_.dataType))
    Call(function, converted, Settings.of(SQLConf.get))
  }
}
