package org.apache.spark.sql.classic.flint

import org.apache.spark.sql.Row
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan
import org.apache.spark.sql.classic.{Dataset, SparkSession}

/** Only code in Spark's own package may make a DataFrame of a plan. */
object Frames {
  def of(session: SparkSession, plan: LogicalPlan): Dataset[Row] = Dataset.ofRows(session, plan)
}
