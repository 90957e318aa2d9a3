package sparkflint

import org.apache.spark.rdd.RDD
import org.apache.spark.sql.{Row, SQLContext}
import org.apache.spark.sql.classic.SparkSession
import org.apache.spark.sql.sources.{BaseRelation, RelationProvider, TableScan}
import org.apache.spark.sql.types.{MetadataBuilder, StringType, StructType}

import sparkflint.catalyst.{FlintStrategy, OperatorFunctions, PruneColumns}
import sparkflint.common.{FlintError, Resources}
import sparkflint.connectors.ConnectorFunction
import sparkflint.functions.ExtractCalls
import sparkflint.plan.{InOwnerExec, PlanFunction}
import sparkflint.protocol.Json
import sparkflint.requests.{Answers, ClientRequests}
import sparkflint.shim.Registries

/**
 * Serves a client's request in the session that loads this data source. Loading one is the only way in which a client
 * can run code from an uploaded jar in a driver that has no setting of ours.
 *
 * The answer is in the schema's metadata; or, for a request that may be cancelled, in the one row.
 */
final class Bootstrap extends RelationProvider {
  override def createRelation(context: SQLContext, options: Map[String, String]): BaseRelation = {
    checkVersion(options("version"))
    val session = context.sparkSession.asInstanceOf[SparkSession]
    // An upload gives the session a new class loader, and with it new copies of our classes and rules.
    install(session)
    def serve =
      Json.obj("answer" -> ClientRequests.serve(session, options("action"), Json.parse(options("argument")))).toString
    lazy val answer = options.get("requestId").fold(serve)(Answers.once(_)(serve))
    val metadata = new MetadataBuilder().putString("json", if (options.contains("inRow")) "" else answer).build()
    new BaseRelation with TableScan {
      override def sqlContext: SQLContext = context
      override def schema: StructType = new StructType().add("json", StringType, nullable = true, metadata)
      override def buildScan(): RDD[Row] = session.sparkContext.parallelize(Seq(Row(answer)), 1)
    }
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
      registry.createOrReplaceTempFunction(ConnectorFunction.Name, ConnectorFunction.build, "scala_udf")
      OperatorFunctions.all.foreach(Registries.add(registry, _))
      experimental.extraOptimizations ++= Seq(PruneColumns, ExtractCalls)
      experimental.extraStrategies :+= FlintStrategy
      // Others may plan a cached query after this session has ended, and its uploaded jar is gone.
      Class.forName(classOf[InOwnerExec].getName): Unit
    }
  }
}
