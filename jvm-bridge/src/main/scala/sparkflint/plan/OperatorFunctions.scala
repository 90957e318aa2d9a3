package sparkflint.plan

import org.apache.spark.sql.catalyst.{CatalystTypeConverters, FunctionIdentifier}
import org.apache.spark.sql.catalyst.expressions.{Cast, Expression, ExpressionInfo}
import org.apache.spark.sql.catalyst.expressions.{FunctionTableSubqueryArgumentExpression, NamedArgumentExpression}
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan
import org.apache.spark.sql.internal.SQLConf
import org.apache.spark.sql.types.{DateType, StringType, TimestampNTZType, TimestampType}

import sparkflint.{FlintError, Json, Resources, Settings}
import sparkflint.connectors.ConnectorFunction
import sparkflint.worker.WorkerTask

/** A table function for each operator and connector in the worker's lists. A worker turns each call into a plan. */
object OperatorFunctions {
  lazy val all: Seq[(FunctionIdentifier, ExpressionInfo, Seq[Expression] => LogicalPlan)] = {
    val listed = Resources.bytes("functions.json")
    Json.items(Json.parse(listed)).map { function =>
      val (name, usage) = (function.get("name").asText, function.get("usage").asText)
      val info = new ExpressionInfo(classOf[FlintNode].getName, null, name, usage, "", "", "", "", "", "", "scala_udf")
      (FunctionIdentifier(name), info, build(name, function.get("isConnector").asBoolean, _))
    }
  }

  private def build(function: String, isConnector: Boolean, arguments: Seq[Expression]): LogicalPlan =
    FlintError.inAnalysis {
      val (tables, constants) = arguments.partitionMap {
        case table: FunctionTableSubqueryArgumentExpression if !table.hasRepartitioning => Left(table.plan)
        case named: NamedArgumentExpression =>
          Right(Json.obj("name" -> named.key, "value" -> constant(function, named.value)))
        case other => Right(Json.obj("name" -> None, "value" -> constant(function, other)))
      }
      if (isConnector) ConnectorFunction.node(Json.obj("function" -> function, "args" -> constants), tables)
      else {
        val schemas = PlanFunction.schemasOf(tables)
        val call = Json.obj("function" -> function, "args" -> constants, "schemas" -> schemas)
        PlanFunction.node(
          WorkerTask.ask(Json.obj("type" -> "sql", "call" -> call), Settings.of(SQLConf.get)), tables, schemas)
      }
    }

  private def constant(function: String, argument: Expression): Any = argument.dataType match {
    case _ if !argument.foldable =>
      throw FlintError(
        "INVALID_ARGUMENT",
        s"$function takes tables by position, with no PARTITION BY, and then constants. Give a key as key => 'name'.")
    // As UTC text, which loses nothing.
    case TimestampType => Option(Cast(argument, StringType, Some("UTC")).eval()).map(text => s"${text}Z")
    case DateType | TimestampNTZType => Option(Cast(argument, StringType, Some("UTC")).eval()).map(_.toString)
    case dataType => plain(CatalystTypeConverters.convertToScala(argument.eval(), dataType))
  }

  /** A number that JSON would round goes as text, which a column of doubles then refuses. */
  private def plain(value: Any): Any = value match {
    case null => None
    case decimal: java.math.BigDecimal =>
      if (BigDecimal(decimal).isDecimalDouble) decimal.doubleValue else decimal.toPlainString
    case items: collection.Seq[_] => items.toSeq.map(plain)
    case entries: collection.Map[_, _] =>
      Json.obj(entries.toSeq.map { case (key, item) => key.toString -> plain(item) }: _*)
    case _: Number | _: Boolean => value
    case other => other.toString
  }
}
