package sparkflint.shim

import org.apache.parquet.hadoop.metadata.ColumnChunkMetaData
import org.apache.parquet.schema.{LogicalTypeAnnotation, PrimitiveType, Types}
import org.apache.spark.SparkThrowable
import org.apache.spark.sql.AnalysisException
import org.apache.spark.sql.catalyst.expressions.FunctionTableSubqueryArgumentExpression
import org.apache.spark.sql.flint.Spark35Internals
import org.apache.spark.sql.types.{DataType, StructType}

/** The calls that are written differently for each line of Spark. This is Spark 3.5's. */
object Shim {
  final val IsSpark3 = true
  final val ScalaVersion = "2.12"

  /** Gives a client's session what this Connect server lacks. */
  def completeConnect(session: SparkSession): Unit = {
    val failures = new RecentFailures
    session.listenerManager.register(failures)
    for (function <- Seq(failures.registration, NamedRelations.registration(failures))) {
      Registries.add(session.sessionState.tableFunctionRegistry, function)
    }
  }

  /** The builder makes a session only if it knows of none. */
  def newSession(settings: Map[String, String]): SparkSession = {
    SparkSession.clearActiveSession()
    SparkSession.clearDefaultSession()
    SparkSession.builder().config(settings).getOrCreate()
  }

  def withActive[Result](session: SparkSession)(body: => Result): Result = Spark35Internals.withActive(session)(body)

  def analysisError(errorClass: String, parameters: Map[String, String], cause: Option[Throwable]): AnalysisException =
    new AnalysisException(errorClass, parameters, cause)

  /** With this text alone. Spark 3.5 has no error class that would add none. */
  def raisedError(message: String, parameters: Map[String, String]): AnalysisException =
    Spark35Internals.analysisError(message, "USER_RAISED_EXCEPTION", parameters)

  def errorClass(error: SparkThrowable): Option[String] = Option(error.getErrorClass)

  /** Spark 3.5 has no such type. */
  def isVariant(dataType: DataType): Boolean = false

  def asNullable(schema: StructType): StructType = Spark35Internals.asNullable(schema)

  /** Spark 3.5's grammar has neither PARTITION BY nor WITH SINGLE PARTITION here. */
  def isRepartitioned(table: FunctionTableSubqueryArgumentExpression): Boolean = false

  def jsonOptionNames: Set[String] = Spark35Internals.jsonOptionNames

  def withAnnotation(stored: PrimitiveType, annotation: LogicalTypeAnnotation): PrimitiveType = {
    val builder = Types.primitive(stored.getPrimitiveTypeName, stored.getRepetition)
    val annotated = builder.length(stored.getTypeLength).as(annotation).named(stored.getName)
    Option(stored.getId).fold(annotated)(id => annotated.withId(id.intValue))
  }

  /** Its parquet-mr does not read size statistics. */
  def unencodedBytes(chunk: ColumnChunkMetaData): Option[Long] = None
}
