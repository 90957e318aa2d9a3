package sparkflint.common

import org.apache.spark.{SparkException, SparkThrowable}

import sparkflint.protocol.{Failure, Json}
import sparkflint.shim.Shim

/**
 * Our errors. Each is a plain `SparkException`, because a driver to which we were only uploaded cannot load a class of
 * ours when it reads a task's failure. Its text is for people; its message parameters hold the same as data.
 */
object FlintError {
  def apply(code: String, message: String): SparkException = apply(Failure(code, message))

  def apply(failure: Failure): SparkException =
    new SparkException(failure.toString, null, None, Map(Failure.Parameter -> failure.encode))

  def unapply(error: Throwable): Option[Failure] = error match {
    case thrown: SparkThrowable =>
      Option(thrown.getMessageParameters.get(Failure.Parameter)).map(text => Failure.fromJson(Json.parse(text)))
    case _ => None
  }

  /** Runs `body`, with our errors as analysis errors. */
  def inAnalysis[T](body: => T): T =
    try body
    catch {
      case FlintError(failure) => throw Shim.raisedError(failure.toString, Map(Failure.Parameter -> failure.encode))
    }
}
