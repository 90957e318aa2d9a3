package sparkflint.shim

import java.lang.reflect.Field

import scala.util.Try

import org.apache.parquet.column.{Dictionary => ParquetEntries}
import org.apache.spark.sql.execution.datasources.parquet.ParquetDictionary
import org.apache.spark.sql.execution.vectorized.{Dictionary, WritableColumnVector}
import org.apache.spark.sql.vectorized.ColumnVector

/** Gets at the Parquet dictionary of one of Spark's column vectors. Spark has no getters for it. */
object VectorDictionary {
  private val fields = Try((field(classOf[WritableColumnVector]), field(classOf[ParquetDictionary]))).toOption

  /** Spark's wrapper and Parquet's dictionary within it. None also where this Spark lacks the private fields. */
  def behind(column: ColumnVector): Option[(Dictionary, ParquetEntries)] = for {
    (ofVector, ofWrapper) <- fields if column.isInstanceOf[WritableColumnVector]
    wrapper <- Option(ofVector.get(column)).collect { case found: ParquetDictionary => found }
    source <- Option(ofWrapper.get(wrapper)).collect { case found: ParquetEntries => found }
  } yield (wrapper, source)

  private def field(owner: Class[_]): Field = {
    val found = owner.getDeclaredField("dictionary")
    found.setAccessible(true)
    found
  }
}
