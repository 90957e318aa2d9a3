package sparkflint.launch

import scala.util.Try

import org.apache.spark.connect.proto
import org.apache.spark.sql.catalyst.analysis.FunctionRegistry
import org.apache.spark.sql.catalyst.expressions.UnsafeProjection
import org.apache.spark.sql.execution.SparkSqlParser
import org.apache.spark.sql.types.{DataType, LongType, StringType}

import sparkflint.arrow.BatchEncoder

/** Spark starts on one core. Meanwhile this loads, on another, the classes that the first query will need. */
object WarmUp {
  def start(): Unit = {
    val steps = Seq[() => Any](
      () => proto.ExecutePlanRequest.getDescriptor,
      () => FunctionRegistry.builtin,
      () => new SparkSqlParser().parsePlan("SELECT * FROM f(:a, TABLE(b)) WHERE true"),
      () => DataType.fromJson(LongType.json),
      () => UnsafeProjection.create(Array[DataType](LongType, StringType)),
      () => new BatchEncoder(Seq(LongType, StringType)).close())
    val thread = new Thread(() => steps.foreach(step => Try(step())), "sparkflint-warm-up")
    thread.setDaemon(true)
    thread.start()
  }
}
