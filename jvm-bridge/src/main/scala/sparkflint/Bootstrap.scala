package sparkflint

import org.apache.spark.rdd.RDD
import org.apache.spark.sql.{Row, SQLContext}
import org.apache.spark.sql.sources.{BaseRelation, RelationProvider, TableScan}
import org.apache.spark.sql.types.{MetadataBuilder, StringType, StructType}

import sparkflint.catalyst.Installation
import sparkflint.common.{FlintError, Resources}
import sparkflint.protocol.ClientEnvelope
import sparkflint.requests.ClientRequests
import sparkflint.shim.{InstalledCopy, JarCheck, SparkSession}

/**
 * Serves a client's request in the session that loads this data source. Loading one is the only way in which a client
 * can run code from an uploaded jar in a driver that has no setting of ours.
 *
 * The answer is in the schema's metadata; or, for a request that may be cancelled, in the one row. Spark may load a
 * source any number of times, so a request has an id, and only the first load serves it.
 */
final class Bootstrap extends RelationProvider {
  override def createRelation(context: SQLContext, options: Map[String, String]): BaseRelation = {
    JarCheck.run()
    InstalledCopy.of[RelationProvider](this, context.sparkSession) match {
      case Some(installed) => installed.createRelation(context, options)
      case None => serve(context, options)
    }
  }

  private def serve(context: SQLContext, options: Map[String, String]): BaseRelation = {
    val envelope = ClientEnvelope.fromOptions(options)
    checkVersion(envelope.version)
    val session = context.sparkSession.asInstanceOf[SparkSession]
    // On Spark 4 an upload gives the session a new class loader, and with it new copies of our classes and rules.
    Installation.intoSession(session)
    def answer(): String = ClientRequests.answer(session, envelope)
    val metadata = new MetadataBuilder().putString("json", if (envelope.isAnsweredInRow) "" else answer()).build()
    new BaseRelation with TableScan {
      override def sqlContext: SQLContext = context
      override def schema: StructType = new StructType().add("json", StringType, nullable = true, metadata)
      override def buildScan(): RDD[Row] = session.sparkContext.parallelize(Seq(Row(answer())), 1)
    }
  }

  private def checkVersion(client: String): Unit = if (Resources.version != client) {
    throw FlintError(
      "VERSION_MISMATCH",
      s"The server has sparkflint ${Resources.version} on its class path, but the client is $client. " +
        "Use one version for both, or take the jar off the server so that the client uploads its own.")
  }
}
