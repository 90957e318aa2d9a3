package sparkflint.shim

import scala.util.Properties

import org.apache.spark.SPARK_VERSION

/** Refuses a Spark that this jar is not for. It runs on any Scala, so it uses no collection, and nothing else of ours. */
object JarCheck {
  def run(): Unit = {
    val isSpark3 = SPARK_VERSION.startsWith("3.")
    val scalaVersion = Properties.versionNumberString
    val running = "Spark " + SPARK_VERSION + " with Scala " + scalaVersion
    if (isSpark3 && !(SPARK_VERSION.startsWith("3.5.") && scalaVersion.startsWith("2.12."))) {
      refuse("There is no jar for " + running + ". Use Spark 3.5 with Scala 2.12, or Spark 4.")
    } else if (isSpark3 != Shim.IsSpark3) {
      val line = if (isSpark3) "3.5" else "4"
      refuse("This jar is not for " + running + ". Use the one that `sparkflint jar --spark " + line + "` prints.")
    }
  }

  private def refuse(message: String): Unit = throw new IllegalStateException(
    "[SPARKFLINT.VERSION_MISMATCH] " + message)
}
