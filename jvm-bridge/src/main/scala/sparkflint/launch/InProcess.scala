package sparkflint.launch

import java.io.{File, FileOutputStream, PrintStream}
import java.util.concurrent.FutureTask

import org.apache.spark.sql.Row
import org.apache.spark.sql.classic.{Dataset, SparkSession}
import org.apache.spark.sql.connect.flint.SparkInternals

import sparkflint.protocol.Json

/** The driver inside a Node process, as the `java` package calls it. */
object InProcess {
  private var driver = Option.empty[SparkSession]
  @volatile private var client: SparkSession = _

  /** Takes the settings and gives the service's addresses, both as JSON. */
  def start(settings: String, logFile: String): String = onJavaThread {
    System.setErr(new PrintStream(new FileOutputStream(new File(logFile), true), true))
    val conf = Json.parse(settings)
    val session =
      SparkSession.builder().config(Json.texts(conf)).create()
    driver = Some(session)
    Json.obj("url" -> PrivateService.start(session.sparkContext), "uiUrl" -> session.sparkContext.uiWebUrl).toString
  }

  def stop(): Unit = onJavaThread {
    driver.foreach(session => SparkInternals.stop(session.sparkContext, 0))
    driver = None
  }

  def expose(session: SparkSession): Unit = client = session

  /** The session that the Node client speaks to, with its views and functions. */
  def session: SparkSession = client

  /** The Dataset behind a temporary view, which is then dropped without uncaching what it holds. */
  def take(view: String): Dataset[Row] = onJavaThread {
    try client.table(view)
    finally client.sessionState.catalog.dropTempView(view): Unit
  }

  /** Node's threads have no context class loader, and stacks too small for Spark. */
  private def onJavaThread[T](body: => T): T = {
    val task = new FutureTask[T](() => body)
    val thread = new Thread(task, "sparkflint-in-process")
    thread.setContextClassLoader(getClass.getClassLoader)
    thread.setDaemon(true)
    thread.start()
    task.get()
  }
}
