package sparkflint.shim

import org.apache.parquet.hadoop.metadata.ColumnChunkMetaData
import org.apache.parquet.schema.{LogicalTypeAnnotation, PrimitiveType}
import org.apache.spark.SparkThrowable
import org.apache.spark.sql.AnalysisException
import org.apache.spark.sql.catalyst.expressions.FunctionTableSubqueryArgumentExpression
import org.apache.spark.sql.catalyst.json.JSONOptions
import org.apache.spark.sql.types.{DataType, StructType, VariantType}

/** The calls that are written differently for each line of Spark. This is Spark 4's. */
object Shim {
  final val IsSpark3 = false
  final val ScalaVersion = "2.13"

  /** Spark 4's Connect server has all that our client needs. */
  def completeConnect(session: SparkSession): Unit = ()

  def newSession(settings: Map[String, String]): SparkSession = SparkSession.builder().config(settings).create()

  def withActive[Result](session: SparkSession)(body: => Result): Result = session.withActive(body)

  def analysisError(errorClass: String, parameters: Map[String, String], cause: Option[Throwable]): AnalysisException =
    new AnalysisException(errorClass, parameters, cause)

  /** With this text alone. PySpark needs a class on an analysis error, and this one adds no text. */
  def raisedError(message: String, parameters: Map[String, String]): AnalysisException =
    analysisError("USER_RAISED_EXCEPTION", parameters + ("errorMessage" -> message), None)

  def errorClass(error: SparkThrowable): Option[String] = Option(error.getCondition)

  def isVariant(dataType: DataType): Boolean = dataType.isInstanceOf[VariantType]

  def asNullable(schema: StructType): StructType = schema.toNullable

  /** Whether it comes with PARTITION BY or WITH SINGLE PARTITION. */
  def isRepartitioned(table: FunctionTableSubqueryArgumentExpression): Boolean = table.hasRepartitioning

  def jsonOptionNames: Set[String] = JSONOptions.getAllOptions.toSet

  def withAnnotation(stored: PrimitiveType, annotation: LogicalTypeAnnotation): PrimitiveType =
    stored.withLogicalTypeAnnotation(annotation)

  /** The bytes of all the text in a column chunk, where its writer recorded them. */
  def unencodedBytes(chunk: ColumnChunkMetaData): Option[Long] =
    Option(chunk.getSizeStatistics).map(_.getUnencodedByteArrayDataBytes).filter(_.isPresent).map(_.get.longValue)
}
