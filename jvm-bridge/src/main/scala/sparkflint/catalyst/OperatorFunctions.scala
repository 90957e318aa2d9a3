package sparkflint.catalyst

import org.apache.spark.sql.catalyst.expressions.{Expression, FunctionTableSubqueryArgumentExpression}
import org.apache.spark.sql.catalyst.expressions.{Literal, NamedArgumentExpression}
import org.apache.spark.sql.catalyst.plans.logical.{LogicalPlan, Project}
import org.apache.spark.sql.internal.SQLConf
import org.apache.spark.sql.types.{TimestampNTZType, TimestampType}

import sparkflint.common.{FlintError, Resources, Settings}
import sparkflint.connectors.ConnectorFunction
import sparkflint.plan.{FlintNode, PlanFunction}
import sparkflint.protocol.{Json, PlanSqlCall, PlannedCall, Query, SqlCall, SqlSession, TableFunctionEntry}
import sparkflint.shim.{Registries, Shim}
import sparkflint.streams.Streams
import sparkflint.worker.WorkerTask

/** A table function for each operator and connector in the worker's lists. A worker turns each call into a plan. */
object OperatorFunctions {
  def all: Seq[Registries.Entry[LogicalPlan]] =
    Json.items(Json.parse(Resources.bytes("functions.json"))).map(TableFunctionEntry.fromJson).map { function =>
      Registries.entry(function.name, classOf[FlintNode], function.usage) { arguments =>
        FlintError.inAnalysis(build(function, arguments))
      }
    }

  private def build(function: TableFunctionEntry, arguments: Seq[Expression]): LogicalPlan = {
    // A named table, as in resume => TABLE(t), goes last. The worker sees its name as that of a null.
    val namedTables = arguments.collect { case named: NamedArgumentExpression => named.value }.flatMap(asTable)
    val tables = arguments.flatMap(asTable) ++ namedTables
    val constants = arguments.filter(asTable(_).isEmpty).map {
      case named: NamedArgumentExpression if asTable(named.value).isDefined => Some(named.key) -> Literal(null)
      case named: NamedArgumentExpression => Some(named.key) -> named.value
      case other => None -> other
    }
    val call = SqlCall(function.name, Constants.evaluate(function.name, constants), session)
    if (function.isConnector) ConnectorFunction.node(call, tables)
    else {
      val planned = WorkerTask.ask(PlanSqlCall(call, PlanFunction.inputSchemas(tables)), Settings.of(SQLConf.get))
      if (tables.exists(_.isStreaming)) Streams.plan(planned.query, tables, planned.isWallClock)
      else ofBatch(planned, tables)
    }
  }

  private def ofBatch(planned: PlannedCall, tables: Seq[LogicalPlan]): LogicalPlan = {
    val node = planned.following.foldLeft(PlanFunction.node(planned.query, tables)) { (earlier, plan) =>
      PlanFunction.node(Query(plan, PlanFunction.inputSchemas(Seq(earlier))), Seq(earlier))
    }
    val result = if (planned.isWallClock) withoutZone(node) else node
    planned.timeAt.fold[LogicalPlan](result) { place =>
      Project(result.output.tail.patch(place, result.output.take(1), 0), result)
    }
  }

  /** One with PARTITION BY counts as a constant, and is refused among those. */
  private def asTable(argument: Expression): Option[LogicalPlan] = Some(argument).collect {
    case table: FunctionTableSubqueryArgumentExpression if !Shim.isRepartitioned(table) => table.plan
  }

  private def session: SqlSession = SqlSession(
    Constants.sessionZone,
    Settings.text(SQLConf.get, "spark.flint.timeZone").trim,
    SQLConf.get.caseSensitiveAnalysis)

  /** Both types are microseconds in a long. A long of nanoseconds has no zone to lose. */
  private def withoutZone(node: FlintNode): FlintNode = {
    val time = node.output.head
    if (time.dataType != TimestampType) node
    else node.copy(output = time.withDataType(TimestampNTZType) +: node.output.tail)(node.owner)
  }
}
