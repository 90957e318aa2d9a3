package sparkflint.common

import java.net.URLDecoder
import java.nio.charset.StandardCharsets.UTF_8

import org.apache.spark.SparkContext

/** Names an action's jobs in the UI. Spark Connect takes no description from a client, so the label comes as a job tag. */
object JobLabel {

  /** Spark Connect puts a prefix before it. */
  private val Tag = "sparkflint-label-(\\S*)$".r

  /** Call it on the thread that will start the jobs. */
  def apply(context: SparkContext): Unit =
    for (tag <- context.getJobTags(); found <- Tag.findFirstMatchIn(tag)) {
      context.setJobDescription(URLDecoder.decode(found.group(1), UTF_8))
    }
}
