package sparkflint

import java.io.{File, OutputStream}

import org.apache.hadoop.fs.{FileSystem, FileUtil, Path}
import org.apache.hadoop.util.ShutdownHookManager
import org.apache.spark.sql.connect.flint.ConnectService

import sparkflint.launch.WarmUp
import sparkflint.protocol.DriverReady
import sparkflint.shim.SparkSession

/**
 * The driver that `connect()` starts: Spark with its Connect service, for as long as the client holds our stdin open.
 * The arguments are a scratch folder, which it deletes as it ends, and the client's working folder.
 */
object LocalDriver {
  /** Hooks run from high priorities to low, and Spark's has 40. */
  private val AfterSparkHasStopped = 1
  private val StopDeadlineMillis = 10000L

  def main(args: Array[String]): Unit = {
    val scratch = new File(args(0))
    ShutdownHookManager.get.addShutdownHook(() => FileUtil.fullyDelete(scratch): Unit, AfterSparkHasStopped)
    val watcher = new Thread(() => exitWithClient(scratch), "sparkflint-client-watcher")
    watcher.setDaemon(true)
    watcher.start()

    WarmUp.start()
    val context = SparkSession.builder().getOrCreate().sparkContext
    FileSystem.getLocal(context.hadoopConfiguration).setWorkingDirectory(new Path(new File(args(1)).toURI))
    val port = ConnectService.start(context)
    println(s"sparkflint-ready ${DriverReady(port, context.uiWebUrl).encode}")
    watcher.join()
  }

  private def exitWithClient(scratch: File): Unit = {
    try System.in.transferTo(OutputStream.nullOutputStream)
    finally {
      new Thread(() => System.exit(0)).start()
      Thread.sleep(StopDeadlineMillis)
      FileUtil.fullyDelete(scratch)
      Runtime.getRuntime.halt(1)
    }
  }
}
