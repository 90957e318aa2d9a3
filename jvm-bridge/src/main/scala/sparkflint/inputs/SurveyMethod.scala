package sparkflint.inputs

import org.apache.spark.sql.execution.SparkPlan

/** How the survey, which chooses the ranges, gets at an input's times. */
sealed trait SurveyMethod extends Product with Serializable

object SurveyMethod {

  /** From a scan of the time column alone. */
  final case class TimeScan(scan: SparkPlan) extends SurveyMethod

  /** By reading the input twice, which costs little. */
  case object Reread extends SurveyMethod

  /** From a copy on the executors' disks, so that a costly or unrepeatable input runs once. */
  final case class Store(randomness: Randomness) extends SurveyMethod
}
