package sparkflint.launch

import java.io.{File, FileOutputStream, PrintStream}
import java.util.concurrent.FutureTask

import org.apache.spark.SparkContext
import org.apache.spark.sql.connect.flint.SparkInternals

import sparkflint.common.FlintError
import sparkflint.protocol.{InProcessReady, InProcessStart, Json}
import sparkflint.shim.{DataFrame, Shim, SparkSession}

/** The driver inside a Node process, as the `java` package calls it: by static methods. A process has one at most. */
object InProcess {
  private final class Driver(val context: SparkContext) {

    /** The session that the Node client speaks to, once it has said so. */
    @volatile var client: SparkSession = _
  }

  @volatile private var driver = Option.empty[Driver]

  /** Takes the settings and gives the service's addresses, both as JSON. */
  def start(settings: String, logFile: String): String = onJavaThread {
    // Spark and the workers log to stderr, which here is the Node program's. Only the JVM's own stream is replaced.
    System.setErr(new PrintStream(new FileOutputStream(new File(logFile), true), true))
    val context = Shim.newSession(InProcessStart.fromJson(Json.parse(settings)).settings).sparkContext
    driver = Some(new Driver(context))
    new InProcessReady(PrivateService.start(context), context.uiWebUrl).encode
  }

  def stop(): Unit = onJavaThread {
    driver.foreach(running => SparkInternals.stop(running.context, 0))
    driver = None
  }

  def expose(session: SparkSession): Unit = running.client = session

  /** The session that the Node client speaks to, with its views and functions. */
  def session: SparkSession = running.client

  /** The Dataset behind a temporary view, which is then dropped without uncaching what it holds. */
  def take(view: String): DataFrame = onJavaThread {
    try session.table(view)
    finally session.sessionState.catalog.dropTempView(view): Unit
  }

  private def running: Driver =
    driver.getOrElse(throw FlintError("SESSION_CLOSED", "No driver runs in this process. Keep its session open."))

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
