package sparkflint

import scala.jdk.CollectionConverters._

import org.apache.spark.{SPARK_VERSION, SparkConf, SparkFiles}
import org.apache.spark.sql.connect.flint.SparkInternals

import sparkflint.common.{FlintError, Settings, UserFiles}
import sparkflint.launch.PrivateService
import sparkflint.node.NodeLocator
import sparkflint.shim.{JarCheck, RunningSpark, Shim, SparkSession}

/** The main class for spark-submit. It runs a bundled job in Node, whose `connect()` joins this application. */
object Submit {
  def main(args: Array[String]): Unit = {
    JarCheck.run()
    if (!RunningSpark.hasConnect) {
      val coordinates = s"org.apache.spark:spark-connect_${Shim.ScalaVersion}:$SPARK_VERSION"
      throw FlintError("SPARK_NOT_FOUND", s"This Spark lacks its Connect server. Add --packages $coordinates.")
    }
    if (args.isEmpty) {
      throw FlintError("INVALID_ARGUMENT", "Name the job after the jar: sparkflint.jar job.mjs [arguments].")
    }
    val conf = new SparkConf()
    // For a local master Spark makes the secret itself. On a cluster, authentication is the cluster's to set.
    if (conf.get("spark.master", "local").matches("""local(\[.*)?""")) conf.setIfMissing("spark.authenticate", "true")
    val session = SparkSession.builder().config(conf).getOrCreate()
    var status = 1
    try status = run(session, args.head, args.toSeq.tail)
    finally SparkInternals.stop(session.sparkContext, status)
    if (status != 0) throw RunningSpark.applicationFailure(status)
  }

  private def run(session: SparkSession, job: String, args: Seq[String]): Int = {
    val node = NodeLocator.find(Settings.of(session.sessionState.conf).node)
    val command = Seq(node, "--enable-source-maps", UserFiles.require(job, "the job").getPath) ++ args
    val builder = new ProcessBuilder(command.asJava).inheritIO()
    builder.environment.put("SPARKFLINT_APPLICATION", PrivateService.start(session.sparkContext))
    builder.environment.put("SPARKFLINT_FILES", SparkFiles.getRootDirectory())
    val process = builder.start()
    sys.addShutdownHook(process.destroy())
    try process.waitFor()
    finally process.destroy()
  }
}
