package sparkflint.functions

import org.apache.spark.sql.catalyst.expressions.{Cast, Expression}
import org.apache.spark.sql.internal.SQLConf
import org.apache.spark.sql.types.DataType

import sparkflint.arrow.ArrowFields
import sparkflint.common.{FlintError, Settings}
import sparkflint.protocol.{FunctionDeclaration, RawJson}
import sparkflint.shim.Registries

/** A scalar function that runs in the workers. Only they read its `declaration`, which holds its code. */
final case class UserFunction(name: String, returns: DataType, declaration: RawJson) {
  override def toString: String = name
}

object UserFunction {
  def registration(declaration: FunctionDeclaration): Registries.Entry[Expression] = {
    val function = UserFunction(declaration.name, declaration.returns, declaration.whole)
    Registries.entry(function.name, classOf[Call], declaration.usage) { arguments =>
      FlintError.inAnalysis(call(function, declaration.args, arguments))
    }
  }

  private def call(function: UserFunction, declared: Option[Seq[DataType]], arguments: Seq[Expression]): Call = {
    val converted = declared.fold(arguments) { types =>
      if (types.size != arguments.size) {
        throw FlintError("INVALID_ARGUMENT", s"$function takes ${types.size} arguments, but got ${arguments.size}.")
      }
      val zone = Some(SQLConf.get.sessionLocalTimeZone)
      arguments.zip(types).map { case (argument, dataType) => Cast(argument, dataType, zone) }
    }
    ArrowFields.schemaOf(converted.map(_.dataType))
    Call(function, converted, Settings.of(SQLConf.get))
  }
}
