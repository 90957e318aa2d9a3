package org.apache.spark.sql.flint

import scala.util.Try

import org.apache.spark.rdd.DeterministicLevel
import org.apache.spark.sql.{AnalysisException, SparkSession}
import org.apache.spark.sql.catalyst.json.JSONOptions
import org.apache.spark.sql.types.StructType

/** What Spark 4 has made public, and Spark 3.5 shows only to its own packages. */
object Spark35Internals {
  type Levels = DeterministicLevel.type
  val levels: Levels = DeterministicLevel

  def withActive[Result](session: SparkSession)(body: => Result): Result = session.withActive(body)

  def analysisError(message: String, errorClass: String, parameters: Map[String, String]): AnalysisException =
    new AnalysisException(message, errorClass = Some(errorClass), messageParameters = parameters)

  /** Until the listeners have heard of all that has happened, or the time is up. */
  def awaitListeners(session: SparkSession, millis: Long): Unit =
    Try(session.sparkContext.listenerBus.waitUntilEmpty(millis))

  def asNullable(schema: StructType): StructType = schema.asNullable

  def jsonOptionNames: Set[String] = JSONOptions.getAllOptions.toSet
}
