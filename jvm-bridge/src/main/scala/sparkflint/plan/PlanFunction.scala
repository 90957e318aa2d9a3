package sparkflint.plan

import com.fasterxml.jackson.databind.JsonNode
import org.apache.spark.sql.catalyst.expressions.{Expression, FunctionTableSubqueryArgumentExpression}
import org.apache.spark.sql.catalyst.optimizer.PushDownPredicates
import org.apache.spark.sql.catalyst.plans.logical.{LogicalPlan, Project}
import org.apache.spark.sql.catalyst.types.DataTypeUtils
import org.apache.spark.sql.internal.SQLConf

import sparkflint.arrow.ArrowFields
import sparkflint.common.{FlintError, Settings}
import sparkflint.files.{StoredTimes, TimeOptions}
import sparkflint.inputs.TableRead
import sparkflint.protocol.{DescribeQuery, Description, FuseQueries, Json, OperatorPlan, Query, Span, TableSchema}
import sparkflint.shim.{Registries, SparkSession}
import sparkflint.streams.Streams
import sparkflint.worker.WorkerTask

/** The table function `flint_plan(plan, TABLE(a), TABLE(b), …)`, by which the client sends a plan over its tables. */
object PlanFunction {
  private val Name = "flint_plan"

  def registration: Registries.Entry[LogicalPlan] =
    Registries.entry(Name, classOf[FlintNode], "_FUNC_(plan, TABLE(a), ...) - For the sparkflint client.") {
      arguments =>
        val (json, tables) = split(Name, arguments)
        val query = Query(OperatorPlan.fromJson(json), inputSchemas(tables))
        if (tables.exists(_.isStreaming)) Streams.plan(query, tables, isWallClock = false) else node(query, tables)
    }

  /** The JSON and the tables of a call from the client. */
  def split(function: String, arguments: Seq[Expression]): (JsonNode, Seq[LogicalPlan]) = {
    val tables = arguments.drop(1).collect { case table: FunctionTableSubqueryArgumentExpression => table.plan }
    if (arguments.isEmpty || !arguments.head.foldable || tables.size != arguments.size - 1) {
      throw FlintError("INVALID_ARGUMENT", s"$function is for the sparkflint client. It takes JSON, then tables.")
    }
    (Json.parse(arguments.head.eval().toString), tables)
  }

  def inputSchemas(tables: Seq[LogicalPlan]): Seq[TableSchema] =
    tables.map(table => TableSchema.of(StoredTimes.schemaOf(table)))

  /** A worker checks the plan against the schemas, so mistakes surface in analysis, before any job. */
  def node(query: Query, tables: Seq[LogicalPlan]): FlintNode = {
    val description = describe(query)
    val (children, reads) = tables.zipWithIndex.map { case (table, input) =>
      val columns = description.reads(input)
      projectInput(table, TableRead(columns, description.times(input), TimeOptions.of(query, input, columns.head)))
    }.unzip
    children.foreach(child => ArrowFields.schemaOf(child.output.map(_.dataType)))
    val output = DataTypeUtils.toAttributes(description.schema.toStruct)
    FlintNode(FlintQuery(query, description, reads, output.indices), output, children)(SparkSession.active)
  }

  /** What is read of a table, and the read without its bounds if they have become a filter. */
  private def projectInput(table: LogicalPlan, read: TableRead): (LogicalPlan, TableRead) = {
    val columns = read.columns.sorted.map(table.output)
    if (TimeBounds.canWait(table)) (Project(columns, table), read)
    else {
      val bounded = TimeBounds.filter(table, table.output(read.columns.head), read.times)
      (Project(columns, bounded), read.copy(times = None))
    }
  }

  /**
   * The node, reading only what the wanted columns and times of its output take. Only a worker knows which those are. It
   * has checked this query already, so the answer is quick; for every column in advance it would grow with their square.
   */
  def narrowed(node: FlintNode, wanted: Seq[Int], span: Option[Span]): FlintNode = {
    val request = node.query.request.copy(wanted = Some(wanted), span = span)
    val description = describe(request)
    val (children, reads) = description.reads.zipWithIndex.map { case (needed, input) =>
      val (child, before) = (node.children(input), node.query.reads(input))
      val kept = before.columns.sorted.zip(child.output).collect {
        case (position, column) if needed.contains(position) => column
      }
      val (pruned, read) = (Project(kept, child), before.copy(columns = needed))
      val times = description.times(input)
      if (times == node.query.description.times(input)) (pruned, read) else within(times, pruned, read)
    }.unzip
    val query = node.query.copy(request = request, description = description, reads = reads, wanted = wanted)
    FlintNode(query, node.output, children)(node.owner)
  }

  /** One node in place of both, where `inner` makes the table `input`, and a worker finds that the rows stay the same. */
  def fused(outer: FlintNode, input: Int, inner: FlintNode): Option[FlintNode] =
    WorkerTask.ask(FuseQueries(outer.query.request, input, inner.query.request), Settings.of(SQLConf.get)).map {
      request =>
        def spliced[Item](ofTables: FlintNode => Seq[Item]) = ofTables(outer).patch(input, ofTables(inner), 1)
        val description = outer.query.description.copy(times = spliced(_.query.description.times))
        val query = FlintQuery(request, description, spliced(_.query.reads), outer.query.wanted)
        narrowed(FlintNode(query, outer.output, spliced(_.children))(outer.owner), query.wanted, None)
    }

  /** A child and its read, with narrower bounds. The worker drops what is out of bounds in any case. */
  private def within(times: Option[(Long, Long)], child: LogicalPlan, read: TableRead): (LogicalPlan, TableRead) = {
    val time = child.output(read.order.head)
    if (!child.deterministic || !Lineage.isStored(time, child)) (child, read)
    else if (TimeBounds.canWait(child)) (child, read.copy(times = times))
    // In a session that Bootstrap has set up, Spark's own pushdown is over by now.
    else (PushDownPredicates(TimeBounds.filter(child, time, times)), read.copy(times = None))
  }

  private def describe(query: Query): Description = WorkerTask.ask(DescribeQuery(query), Settings.of(SQLConf.get))
}
