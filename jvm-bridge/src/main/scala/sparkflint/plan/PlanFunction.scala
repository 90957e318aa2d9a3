package sparkflint.plan

import org.apache.spark.sql.catalyst.expressions.{Expression, FunctionTableSubqueryArgumentExpression}
import org.apache.spark.sql.catalyst.plans.logical.{LogicalPlan, Project}
import org.apache.spark.sql.catalyst.types.DataTypeUtils
import org.apache.spark.sql.internal.SQLConf
import org.apache.spark.sql.types.{DataType, StructType}

import sparkflint.{FlintError, Json, Settings}
import sparkflint.arrow.ArrowFields
import sparkflint.worker.WorkerTask

/** The table function `flint_plan(plan, TABLE(a), TABLE(b), …)`, by which the client sends a plan over its tables. */
object PlanFunction {
  val Name = "flint_plan"

  def build(arguments: Seq[Expression]): LogicalPlan = {
    val tables = arguments.drop(1).collect { case table: FunctionTableSubqueryArgumentExpression => table.plan }
    if (arguments.isEmpty || !arguments.head.foldable || tables.size != arguments.size - 1) {
      throw FlintError("INVALID_ARGUMENT", s"$Name is for the sparkflint client. It takes a plan, then tables.")
    }
    if (tables.exists(_.isStreaming)) {
      throw FlintError("INVALID_ARGUMENT", "A series cannot be made from a stream. Read the data as a batch.")
    }
    node(arguments.head.eval().toString, tables)
  }

  /** A worker checks the plan against the schemas, so mistakes surface in analysis, before any job. */
  private def node(plan: String, tables: Seq[LogicalPlan]): FlintNode = {
    val schemas = tables.map(table => Json.parse(ParquetTimeUnits.schemaOf(table).json).get("fields"))
    val query = Json.obj("plan" -> Json.parse(plan), "schemas" -> schemas)
    val description = WorkerTask.ask(Json.obj("type" -> "describe", "query" -> query), Settings.of(SQLConf.get))
    val schema = DataType.fromJson(Json.obj("type" -> "struct", "fields" -> description.get("schema")).toString)
    val reads = Json.items(description.get("reads")).map(Json.ints)
    // Columns stay in the table's order, because reordering them would put a row-by-row projection above the scan.
    val children = tables.zip(reads).map { case (table, read) => Project(read.sorted.map(table.output), table) }
    children.foreach(child => ArrowFields.schemaOf(child.output.map(_.dataType)))
    FlintNode(
      FlintQuery(query.toString, description.get("summary").asText, reads.map(read => read.map(read.sorted.indexOf(_)))),
      DataTypeUtils.toAttributes(schema.asInstanceOf[StructType]),
      children)
  }
}
