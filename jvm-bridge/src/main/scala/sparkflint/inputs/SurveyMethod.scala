package sparkflint.inputs

/** How the survey, which chooses the ranges, gets at an input's times. */
sealed trait SurveyMethod extends Product with Serializable

object SurveyMethod {

  /** From a scan of the time column alone, which is the child at this position. A bare scan only picks columns. */
  final case class TimeScan(child: Int, isBare: Boolean) extends SurveyMethod

  /** By reading the input twice, which costs little. */
  case object Reread extends SurveyMethod

  /** From a copy on the executors' disks, so that a costly or unrepeatable input runs once. */
  final case class Store(randomness: Randomness) extends SurveyMethod
}
