package sparkflint.connectors

import scala.annotation.tailrec

import com.fasterxml.jackson.databind.JsonNode
import com.fasterxml.jackson.databind.node.ObjectNode
import org.apache.spark.sql.catalyst.expressions.Expression
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan
import org.apache.spark.sql.catalyst.types.DataTypeUtils
import org.apache.spark.sql.classic.SparkSession
import org.apache.spark.sql.internal.SQLConf

import sparkflint.arrow.ArrowFields
import sparkflint.common.Settings
import sparkflint.fs.FileBytes
import sparkflint.plan.PlanFunction
import sparkflint.protocol.Json
import sparkflint.worker.WorkerTask

/** Opens a connector: code in the workers that makes a table from nothing, from the bytes of files, or from a table. */
object ConnectorFunction {
  /** `flint_connect(call, TABLE(a)?)`, for the client. */
  val Name = "flint_connect"

  def build(arguments: Seq[Expression]): LogicalPlan = {
    val (call, tables) = PlanFunction.split(Name, arguments)
    node(call, tables)
  }

  def node(call: JsonNode, tables: Seq[LogicalPlan]): ConnectorNode = {
    val (session, schemas) = (SparkSession.active, PlanFunction.schemasOf(tables))
    val request = Json.obj(
      "type" -> "open",
      "call" -> call,
      "schemas" -> schemas,
      "parallelism" -> session.sparkContext.defaultParallelism,
      "splitBytes" -> SQLConf.get.filesMaxPartitionBytes,
      "secrets" -> Settings.secrets(SQLConf.get))
    val opened = open(session, request, Nil)
    val inputs = Option(opened.get("before")).fold(tables)(plan => Seq(PlanFunction.node(plan, tables, schemas)))
    inputs.foreach(input => ArrowFields.schemaOf(input.output.map(_.dataType)))
    val output = DataTypeUtils.toAttributes(PlanFunction.structOf(opened.get("schema")))
    val connection = Connection(
      opened.get("summary").asText,
      opened.get("state").toString,
      Option(opened.get("parts")).fold(Seq.empty[String])(Json.items(_).map(_.toString)),
      opened.path("isSink").asBoolean)
    ConnectorNode(connection, output.indices, output, inputs)(session)
  }

  /** A connector may answer with the files that it must see first, and how much of them. */
  @tailrec private def open(session: SparkSession, request: ObjectNode, heads: Seq[Array[Byte]]): JsonNode = {
    val answer = Json.parse(WorkerTask.exchange(request.toString, heads.iterator, Settings.of(SQLConf.get)).head)
    Option(answer.get("needs")) match {
      case None => answer
      case Some(needs) =>
        val files = new FileBytes(session.sessionState.newHadoopConf())
        val (listing, sampled) =
          files.survey(session, Json.items(needs.get("paths")).map(_.asText), needs.get("bytes").asInt)
        open(session, request.set[ObjectNode]("files", listing), sampled)
    }
  }
}
