package sparkflint.node

import java.io.IOException
import java.util.concurrent.TimeUnit

import scala.util.Using

/** Tells whether a program is a Node that will do, by running it. */
private[node] object NodeCheck {
  val OldestVersion = 20

  private val Version = """v(\d+)\.\S+""".r
  private val DeadlineSeconds = 30L

  /** Its version, or what is wrong with it. */
  def run(program: String): Either[String, String] =
    try {
      val builder = new ProcessBuilder(program, "--version").redirectErrorStream(true)
      builder.environment.remove("NODE_OPTIONS")
      val process = builder.start()
      val hasEnded = process.waitFor(DeadlineSeconds, TimeUnit.SECONDS)
      val printed = Using.resource(process.getInputStream)(in => new String(in.readNBytes(in.available)).trim)
      process.destroyForcibly()
      printed match {
        case Version(major) if major.toInt >= OldestVersion => Right(printed)
        case Version(_) => Left(s"it is Node $printed")
        case _ => Left(if (hasEnded) s"it printed ${printed.take(200)}" else "it does not answer")
      }
    } catch { case error: IOException => Left(Option(error.getCause).getOrElse(error).getMessage) }
}
