package sparkflint.shim

import org.apache.spark.internal.Logging

/**
 * Spark's log, under the name `sparkflint`. The trait is internal to Spark, so only this object mixes it in. No request
 * and no setting goes into a message, as either may hold a token.
 */
object Log extends Logging {
  override protected def logName: String = "sparkflint"

  def info(message: => String): Unit = logInfo(message)

  def warn(message: => String): Unit = logWarning(message)

  def warn(message: => String, cause: Throwable): Unit = logWarning(message, cause)
}
