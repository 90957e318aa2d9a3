package sparkflint.plan

import com.fasterxml.jackson.databind.JsonNode
import org.apache.spark.sql.catalyst.expressions.{Expression, FunctionTableSubqueryArgumentExpression}
import org.apache.spark.sql.catalyst.plans.logical.{LogicalPlan, Project}
import org.apache.spark.sql.catalyst.types.DataTypeUtils
import org.apache.spark.sql.classic.SparkSession
import org.apache.spark.sql.internal.SQLConf
import org.apache.spark.sql.types.{DataType, StructType}

import sparkflint.arrow.ArrowFields
import sparkflint.common.{FlintError, Settings}
import sparkflint.files.{StoredTimes, TimeOptions}
import sparkflint.protocol.Json
import sparkflint.worker.WorkerTask

/** The table function `flint_plan(plan, TABLE(a), TABLE(b), …)`, by which the client sends a plan over its tables. */
object PlanFunction {
  val Name = "flint_plan"

  def build(arguments: Seq[Expression]): LogicalPlan = {
    val (plan, tables) = split(Name, arguments)
    node(plan, tables, schemasOf(tables))
  }

  /** The JSON and the tables of a call from the client. */
  def split(function: String, arguments: Seq[Expression]): (JsonNode, Seq[LogicalPlan]) = {
    val tables = arguments.drop(1).collect { case table: FunctionTableSubqueryArgumentExpression => table.plan }
    if (arguments.isEmpty || !arguments.head.foldable || tables.size != arguments.size - 1) {
      throw FlintError("INVALID_ARGUMENT", s"$function is for the sparkflint client. It takes JSON, then tables.")
    }
    (Json.parse(arguments.head.eval().toString), tables)
  }

  def structOf(fields: JsonNode): StructType =
    DataType.fromJson(Json.obj("type" -> "struct", "fields" -> fields).toString).asInstanceOf[StructType]

  def schemasOf(tables: Seq[LogicalPlan]): Seq[JsonNode] = {
    if (tables.exists(_.isStreaming)) {
      throw FlintError("INVALID_ARGUMENT", "A series cannot be made from a stream. Read the data as a batch.")
    }
    tables.map(table => Json.parse(StoredTimes.schemaOf(table).json).get("fields"))
  }

  /** A worker checks the plan against the schemas, so mistakes surface in analysis, before any job. */
  def node(plan: JsonNode, tables: Seq[LogicalPlan], schemas: Seq[JsonNode]): FlintNode = {
    val (query, schema) = describe(Json.obj("plan" -> plan, "schemas" -> schemas))
    val (children, reads) = tables.lazyZip(query.reads).map(childOf).unzip
    children.foreach(child => ArrowFields.schemaOf(child.output.map(_.dataType)))
    FlintNode(query.copy(reads = reads), DataTypeUtils.toAttributes(schema), children)(SparkSession.active)
  }

  /** What is read of a table, and the read without its bounds if they have become a filter. */
  private def childOf(table: LogicalPlan, read: TableRead): (LogicalPlan, TableRead) = {
    val columns = read.columns.sorted.map(table.output)
    if (TimeBounds.canWait(table)) (Project(columns, table), read)
    else {
      val bounded = TimeBounds.filter(table, table.output(read.columns.head), read.times)
      (Project(columns, bounded), read.copy(times = None))
    }
  }

  /** The node, reading only what the wanted columns of its output take. */
  def narrowed(node: FlintNode, wanted: Seq[Int]): FlintNode = {
    val old = Json.parse(node.query.json)
    val (query, _) = describe(Json.obj("plan" -> old.get("plan"), "schemas" -> old.get("schemas"), "wanted" -> wanted))
    val children = node.children.lazyZip(node.query.reads).lazyZip(query.reads).map { (child, before, now) =>
      Project(
        before.columns.sorted
          .zip(child.output)
          .collect { case (index, column) if now.columns.contains(index) => column },
        child)
    }
    val reads = query.reads.lazyZip(node.query.reads).map((now, before) => now.copy(times = before.times))
    FlintNode(query.copy(reads = reads, wanted = wanted), node.output, children)(node.owner)
  }

  private def describe(query: JsonNode): (FlintQuery, StructType) = {
    val description = WorkerTask.ask(Json.obj("type" -> "describe", "query" -> query), Settings.of(SQLConf.get))
    val schema = structOf(description.get("schema"))
    val reads = Json.items(description.get("reads")).zipWithIndex.map { case (columns, input) =>
      val (times, options) = (description.get("times").get(input), TimeOptions.of(query, input, columns.path(0).asInt))
      TableRead(Json.ints(columns), Option.unless(times.isNull)(Json.longPair(times)), options)
    }
    (FlintQuery(query.toString, description.get("summary").asText, reads, schema.indices), schema)
  }
}
