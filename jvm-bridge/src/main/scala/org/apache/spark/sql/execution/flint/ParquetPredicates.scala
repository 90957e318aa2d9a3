package org.apache.spark.sql.execution.flint

import org.apache.parquet.filter2.predicate.FilterPredicate
import org.apache.parquet.schema.MessageType
import org.apache.spark.sql.catalyst.expressions.Expression
import org.apache.spark.sql.catalyst.util.RebaseDateTime.RebaseSpec
import org.apache.spark.sql.execution.datasources.DataSourceStrategy
import org.apache.spark.sql.execution.datasources.parquet.ParquetFilters
import org.apache.spark.sql.internal.LegacyBehaviorPolicy

/** Puts a condition in Parquet's terms, as Spark's scan does. Its translation is private to a parent of this package. */
object ParquetPredicates {
  /** Spark's default for the values of IN that it compares one by one. */
  private val LongestList = 10

  /** For columns whose names are exact, and whose dates need no change of calendar. */
  def of(condition: Expression, stored: MessageType): Option[FilterPredicate] =
    DataSourceStrategy.translateFilter(condition, true).flatMap(translator(stored).createFilter)

  /** Later versions of Spark add an option to the constructor. */
  private def translator(stored: MessageType): ParquetFilters = {
    val constructor = classOf[ParquetFilters].getConstructors.head
    val calendar = RebaseSpec(LegacyBehaviorPolicy.CORRECTED)
    val arguments = Seq[Any](stored, true, true, true, true, LongestList, true, calendar).map(_.asInstanceOf[AnyRef])
    constructor.newInstance(arguments.padTo(constructor.getParameterCount, None): _*).asInstanceOf[ParquetFilters]
  }
}
