package sparkflint.shim

import scala.collection.mutable
import scala.util.control.NonFatal

import com.fasterxml.jackson.databind.ObjectMapper
import org.apache.spark.SparkThrowable
import org.apache.spark.sql.AnalysisException
import org.apache.spark.sql.catalyst.expressions.AttributeReference
import org.apache.spark.sql.catalyst.plans.logical.{LocalRelation, LogicalPlan}
import org.apache.spark.sql.execution.QueryExecution
import org.apache.spark.sql.flint.Spark35Internals
import org.apache.spark.sql.types.{MetadataBuilder, StringType}
import org.apache.spark.sql.util.QueryExecutionListener

/**
 * One session's last failures, with their causes. Spark 3.5 sends a client only the start of the outermost message. Given
 * that start, the table function `flint_causes` has the rest in its column's metadata, as JSON.
 */
private[shim] final class RecentFailures extends QueryExecutionListener {
  private val Remembered = 32
  private val MostCauses = 10
  private val LongestMessage = 100000
  private val WaitMillis = 2000L

  /** The outermost message and the causes of each, newest first. */
  private val failures = mutable.ListBuffer.empty[(String, String)]

  override def onSuccess(action: String, query: QueryExecution, nanos: Long): Unit = ()
  override def onFailure(action: String, query: QueryExecution, error: Exception): Unit = note(error)

  /** For a failure in analysis, of which no listener hears. */
  def noting[Result](body: => Result): Result =
    try body
    catch {
      case NonFatal(error) =>
        note(error)
        throw error
    }

  def registration: Registries.Entry[LogicalPlan] =
    Registries.entry("flint_causes", getClass, "_FUNC_(message) - For the sparkflint client.") { arguments =>
      Spark35Internals.awaitListeners(SparkSession.active, WaitMillis)
      val start = arguments.head.eval().toString
      val causes = synchronized(failures.collectFirst { case (message, json) if message.startsWith(start) => json })
      val metadata = new MetadataBuilder().putString("json", causes.getOrElse("[]")).build()
      LocalRelation(AttributeReference("json", StringType, nullable = true, metadata)())
    }

  private def note(error: Throwable): Unit = synchronized {
    failures.prepend(String.valueOf(error.getMessage).take(LongestMessage) -> causesOf(error))
    failures.trimEnd((failures.size - Remembered).max(0))
  }

  /** Each is a `Cause` of src/client/connect/server-errors.ts. */
  private def causesOf(error: Throwable): String = {
    val mapper = new ObjectMapper
    val causes = mapper.createArrayNode()
    for (cause <- Iterator.iterate(error)(_.getCause).takeWhile(_ != null).take(MostCauses)) {
      val json = causes.addObject().put("message", textOf(cause).take(LongestMessage))
      Some(cause).collect { case thrown: SparkThrowable => thrown }.foreach { thrown =>
        Option(thrown.getErrorClass).foreach(json.put("errorClass", _))
        Option(thrown.getSqlState).foreach(json.put("sqlState", _))
        json.putPOJO("parameters", thrown.getMessageParameters)
      }
    }
    mapper.writeValueAsString(causes)
  }

  private def textOf(cause: Throwable): String = cause match {
    case analysis: AnalysisException => analysis.getSimpleMessage
    case other => Option(other.getMessage).getOrElse(other.toString)
  }
}
