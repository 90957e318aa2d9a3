package sparkflint.connectors

import scala.annotation.tailrec

import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan
import org.apache.spark.sql.catalyst.types.DataTypeUtils
import org.apache.spark.sql.internal.SQLConf

import sparkflint.arrow.ArrowFields
import sparkflint.common.{FlintError, Settings}
import sparkflint.plan.PlanFunction
import sparkflint.protocol.{Message, NeedsFiles, OpenConnector, Opened, Query, RawJson}
import sparkflint.shim.{Registries, SparkSession}
import sparkflint.worker.WorkerTask

/** Opens a connector: code in the workers that makes a table from nothing, from the bytes of files, or from a table. */
object ConnectorFunction {
  private val Name = "flint_connect"

  def registration: Registries.Entry[LogicalPlan] =
    Registries.entry(Name, classOf[ConnectorNode], "_FUNC_(call[, TABLE(a)]) - For the sparkflint client.") {
      arguments =>
        val (call, tables) = PlanFunction.split(Name, arguments)
        node(RawJson.fromJson(call), tables)
    }

  /** `call` is a `SqlCall`, or the client's own JSON. */
  def node(call: Message, tables: Seq[LogicalPlan]): ConnectorNode = {
    if (tables.exists(_.isStreaming)) {
      throw FlintError(
        "INVALID_ARGUMENT",
        "Chunks and Warp 10 cannot take a stream. Write it to files, and read those.")
    }
    val (session, conf, schemas) = (SparkSession.active, SQLConf.get, PlanFunction.inputSchemas(tables))
    val parallelism = session.sparkContext.defaultParallelism
    val opened =
      open(session, OpenConnector(call, schemas, parallelism, conf.filesMaxPartitionBytes, Settings.secrets(conf)), Nil)
    val inputs = opened.before.fold(tables)(plan => Seq(PlanFunction.node(Query(plan, schemas), tables)))
    inputs.foreach(input => ArrowFields.schemaOf(input.output.map(_.dataType)))
    val output = DataTypeUtils.toAttributes(opened.schema.toStruct)
    ConnectorNode(opened.connection, output.indices, output, inputs)(session)
  }

  /** A connector may answer with the files that it must see first, and how much of them. */
  @tailrec private def open(session: SparkSession, request: OpenConnector, heads: Seq[Array[Byte]]): Opened =
    WorkerTask.ask(request, Settings.of(SQLConf.get), heads) match {
      case opened: Opened => opened
      case needs: NeedsFiles =>
        val (files, sampled) = ConnectorFiles.list(session, needs)
        open(session, request.copy(files = Some(files)), sampled)
    }
}
