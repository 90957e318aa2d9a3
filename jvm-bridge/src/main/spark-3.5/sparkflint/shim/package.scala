package sparkflint

import org.apache.spark.sql
import org.apache.spark.sql.flint.Spark35Internals

/** Spark 3.5's names. */
package object shim {
  type SparkSession = sql.SparkSession
  val SparkSession: sql.SparkSession.type = sql.SparkSession

  type DataFrame = sql.DataFrame

  val DeterministicLevel: Spark35Internals.Levels = Spark35Internals.levels
}
