package sparkflint.common

import org.apache.spark.sql.AnalysisException

/**
 * The client finds the code in the message. The exception is of a JDK class, because a driver to which we were only
 * uploaded cannot load one of ours when it reads a task's failure.
 */
object FlintError {
  def apply(code: String, message: String): RuntimeException = new RuntimeException(s"[SPARKFLINT.$code] $message")

  /** Runs `body`, with our errors as analysis errors. PySpark needs a class on those, and this one adds no text. */
  def inAnalysis[T](body: => T): T =
    try body
    catch {
      case error: RuntimeException if String.valueOf(error.getMessage).startsWith("[SPARKFLINT.") =>
        throw new AnalysisException("USER_RAISED_EXCEPTION", Map("errorMessage" -> error.getMessage))
    }
}
