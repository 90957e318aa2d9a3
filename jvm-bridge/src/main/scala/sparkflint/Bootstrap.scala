package sparkflint

import org.apache.spark.sql.SQLContext
import org.apache.spark.sql.classic.SparkSession
import org.apache.spark.sql.sources.{BaseRelation, RelationProvider}
import org.apache.spark.sql.types.StructType

import sparkflint.plan.{FlintStrategy, OperatorFunctions, PlanFunction, PruneColumns}

/**
 * Installs the bridge in the session that loads this data source. Loading one is the only way in which a client can
 * run code from an uploaded jar in the driver of a server that has no setting of ours.
 */
final class Bootstrap extends RelationProvider {
  override def createRelation(context: SQLContext, options: Map[String, String]): BaseRelation = {
    options.get("version").foreach(checkVersion)
    install(context.sparkSession.asInstanceOf[SparkSession])
    new BaseRelation {
      override def sqlContext: SQLContext = context
      override def schema: StructType = new StructType()
    }
  }

  private def checkVersion(client: String): Unit = {
    val own = getClass.getPackage.getImplementationVersion
    if (own != client) {
      throw FlintError(
        "VERSION_MISMATCH",
        s"The server has sparkflint $own on its class path, but the client is $client. " +
          "Use one version for both, or take the jar off the server so that the client uploads its own.")
    }
  }

  private def install(session: SparkSession): Unit = {
    val registry = session.sessionState.tableFunctionRegistry
    registry.createOrReplaceTempFunction(PlanFunction.Name, PlanFunction.build, "scala_udf")
    for ((name, info, build) <- OperatorFunctions.all) {
      // Versions differ in how they qualify a session's function, so Spark names it, and then we add its description.
      registry.createOrReplaceTempFunction(name.funcName, build, "scala_udf")
      registry.listFunction().filter(_.funcName == name.funcName).foreach(registry.registerFunction(_, info, build))
    }
    val experimental = session.experimental
    experimental.extraOptimizations = (experimental.extraOptimizations :+ PruneColumns).distinct
    experimental.extraStrategies = (experimental.extraStrategies :+ FlintStrategy).distinct
  }
}
