package sparkflint

import org.apache.spark.{rdd, sql}

/**
 * All that differs between the Sparks that we run on. What one line of Spark cannot compile is in a source root of that
 * line's name. What differs within a line is found out as we run.
 */
package object shim {
  type SparkSession = sql.classic.SparkSession
  val SparkSession: sql.classic.SparkSession.type = sql.classic.SparkSession

  type DataFrame = sql.classic.DataFrame

  val DeterministicLevel: rdd.DeterministicLevel.type = rdd.DeterministicLevel
}
