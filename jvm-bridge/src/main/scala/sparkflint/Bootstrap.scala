package sparkflint

import com.fasterxml.jackson.databind.JsonNode
import org.apache.spark.sql.SQLContext
import org.apache.spark.sql.catalyst.FunctionIdentifier
import org.apache.spark.sql.catalyst.analysis.FunctionRegistryBase
import org.apache.spark.sql.catalyst.expressions.{Expression, ExpressionInfo}
import org.apache.spark.sql.classic.SparkSession
import org.apache.spark.sql.sources.{BaseRelation, RelationProvider}
import org.apache.spark.sql.types.{MetadataBuilder, NullType, StructType}

import sparkflint.functions.{ExtractCalls, UserFunction}
import sparkflint.launch.InProcess
import sparkflint.plan.{FlintStrategy, OperatorFunctions, PlanFunction, PruneColumns}
import sparkflint.worker.NodeProbe

/**
 * Serves a client's request in the session that loads this data source, and answers in the schema's metadata. Loading
 * one is the only way in which a client can run code from an uploaded jar in a driver that has no setting of ours.
 */
final class Bootstrap extends RelationProvider {
  override def createRelation(context: SQLContext, options: Map[String, String]): BaseRelation = {
    checkVersion(options("version"))
    val session = context.sparkSession.asInstanceOf[SparkSession]
    // An upload gives the session a new class loader, and with it new copies of our classes and rules.
    install(session)
    val answer = Json.obj("answer" -> serve(session, options("action"), Json.parse(options("argument"))))
    val metadata = new MetadataBuilder().putString("json", answer.toString).build()
    new BaseRelation {
      override def sqlContext: SQLContext = context
      override def schema: StructType = new StructType().add("answer", NullType, nullable = true, metadata)
    }
  }

  private def serve(session: SparkSession, action: String, argument: JsonNode): Any = action match {
    case "open" => NodeProbe.ofDriver(session)
    case "probeExecutors" => NodeProbe.ofExecutors(session)
    case "register" =>
      Json.items(argument).map(UserFunction.registration).foreach(register(session.sessionState.functionRegistry, _))
      None
    case "expose" =>
      InProcess.expose(session)
      None
    case other => throw FlintError("INVALID_ARGUMENT", s"The bridge has no action $other.")
  }

  private def checkVersion(client: String): Unit = if (Resources.version != client) {
    throw FlintError(
      "VERSION_MISMATCH",
      s"The server has sparkflint ${Resources.version} on its class path, but the client is $client. " +
        "Use one version for both, or take the jar off the server so that the client uploads its own.")
  }

  private def install(session: SparkSession): Unit = {
    val experimental = session.experimental
    if (!experimental.extraStrategies.contains(FlintStrategy)) {
      val registry = session.sessionState.tableFunctionRegistry
      registry.createOrReplaceTempFunction(PlanFunction.Name, PlanFunction.build, "scala_udf")
      OperatorFunctions.all.foreach(register(registry, _))
      experimental.extraOptimizations ++= Seq(PruneColumns, ExtractCalls)
      experimental.extraStrategies :+= FlintStrategy
    }
  }

  /** Versions differ in how they qualify a session's function, so Spark names it, and then we add its description. */
  private def register[T](
      registry: FunctionRegistryBase[T],
      function: (FunctionIdentifier, ExpressionInfo, Seq[Expression] => T)): Unit = {
    val (name, info, build) = function
    val before = registry.listFunction().toSet
    registry.createOrReplaceTempFunction(name.funcName, build, "scala_udf")
    val named = registry.listFunction().filter(_.funcName.equalsIgnoreCase(name.funcName))
    named.find(!before(_)).orElse(Option.when(named.size == 1)(named.head)).foreach(registry.registerFunction(_, info, build))
  }
}
