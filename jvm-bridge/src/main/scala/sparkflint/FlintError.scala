package sparkflint

/**
 * The client finds the code in the message. The exception is of a JDK class, because a driver to which we were only
 * uploaded cannot load one of ours when it reads a task's failure.
 */
object FlintError {
  def apply(code: String, message: String): RuntimeException = new RuntimeException(s"[SPARKFLINT.$code] $message")

  def isOurs(error: Throwable): Boolean = String.valueOf(error.getMessage).startsWith("[SPARKFLINT.")
}
