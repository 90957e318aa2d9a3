package sparkflint

/** The client finds the code in the message, which is all that survives Spark's wrapping of a task's failure. */
final class FlintException(code: String, message: String) extends RuntimeException(s"[SPARKFLINT.$code] $message")
