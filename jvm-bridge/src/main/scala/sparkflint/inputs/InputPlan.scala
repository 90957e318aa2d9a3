package sparkflint.inputs

import org.apache.spark.sql.execution.SparkPlan

/**
 * One input of a `FlintExec`.
 *
 * @param fallback why the bridge cannot read it as Parquet itself, as far as the planner can tell
 */
final case class InputPlan(rows: SparkPlan, survey: SurveyMethod, fallback: Option[String]) {
  def timeScan: Option[SparkPlan] = Some(survey).collect { case SurveyMethod.TimeScan(scan) => scan }
}

object InputPlan {

  /** The children of their node: the rows of each, and then the scans that only survey. */
  def plans(inputs: Seq[InputPlan]): Seq[SparkPlan] = inputs.map(_.rows) ++ inputs.flatMap(_.timeScan)

  /** The inverse of `plans`. */
  def withPlans(inputs: Seq[InputPlan], plans: Seq[SparkPlan]): Seq[InputPlan] = {
    val timeScans = plans.iterator.drop(inputs.size)
    inputs.zip(plans).toVector.map { case (input, rows) =>
      input.copy(rows, if (input.timeScan.isDefined) SurveyMethod.TimeScan(timeScans.next()) else input.survey)
    }
  }
}
