package sparkflint.catalyst

import com.fasterxml.jackson.databind.JsonNode
import org.apache.spark.sql.catalyst.FunctionIdentifier
import org.apache.spark.sql.catalyst.expressions.{Expression, ExpressionInfo, FunctionTableSubqueryArgumentExpression}
import org.apache.spark.sql.catalyst.expressions.NamedArgumentExpression
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan
import org.apache.spark.sql.internal.SQLConf
import org.apache.spark.sql.types.{TimestampNTZType, TimestampType}

import sparkflint.common.{FlintError, Resources, Settings}
import sparkflint.connectors.ConnectorFunction
import sparkflint.plan.{FlintNode, PlanFunction}
import sparkflint.protocol.Json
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
        case named: NamedArgumentExpression => Right(Some(named.key) -> named.value)
        case other => Right(None -> other)
      }
      val call = Json.obj("function" -> function, "args" -> Constants.toJson(function, constants), "session" -> session)
      if (isConnector) ConnectorFunction.node(call, tables)
      else {
        val schemas = PlanFunction.schemasOf(tables)
        val request = Json.obj("type" -> "sql", "call" -> call.set[JsonNode]("schemas", Json.of(schemas)))
        val planned = WorkerTask.ask(request, Settings.of(SQLConf.get))
        val node = PlanFunction.node(planned.get("plan"), tables, Json.items(planned.get("schemas")))
        if (planned.get("isWallClock").asBoolean) withoutZone(node) else node
      }
    }

  /** The `SqlSession` of src/engine/sql/arguments.ts. */
  private def session: JsonNode = Json.obj(
    "timeZone" -> Constants.sessionZone,
    "flintTimeZone" -> Settings.text(SQLConf.get, "spark.flint.timeZone").trim,
    "isCaseSensitive" -> SQLConf.get.caseSensitiveAnalysis)

  /** Both types are microseconds in a long. A long of nanoseconds has no zone to lose. */
  private def withoutZone(node: FlintNode): FlintNode = {
    val time = node.output.head
    if (time.dataType != TimestampType) node
    else node.copy(output = time.withDataType(TimestampNTZType) +: node.output.tail)(node.owner)
  }
}
