package sparkflint.parquet

import org.apache.parquet.filter2.predicate.{FilterPredicate, LogicalInverseRewriter}
import org.apache.parquet.filter2.statisticslevel.StatisticsFilter
import org.apache.parquet.hadoop.metadata.BlockMetaData
import org.apache.parquet.schema.MessageType
import org.apache.spark.sql.catalyst.expressions.Expression
import org.apache.spark.sql.execution.flint.ParquetPredicates
import org.apache.spark.sql.types.StructField

/**
 * What a row must meet to be sent.
 *
 * @param conditions deterministic, and in the order in which to test them. Their columns have the files' names
 * @param skipsRowGroups whether statistics may stand in for the test
 */
final case class ScanFilter(conditions: Seq[Expression], skipsRowGroups: Boolean) {

  /** These columns, and then any other that a condition needs. */
  def withFields(sent: Seq[StructField]): Seq[StructField] =
    sent ++ conditions.flatMap(fieldsIn).distinct.filterNot(field => sent.exists(_.name == field.name))

  /** Whether the statistics of a row group show that none of its rows passes. */
  private[parquet] def rulesOut(block: BlockMetaData): Boolean =
    skipsRowGroups && conditions.flatMap(asPredicate(_, block)).exists { predicate =>
      StatisticsFilter.canDrop(LogicalInverseRewriter.rewrite(predicate), block.getColumns)
    }

  private def asPredicate(condition: Expression, block: BlockMetaData): Option[FilterPredicate] = {
    val columns = fieldsIn(condition).map(StoredColumn.find(block, _).filter(_.hasComparableBounds))
    if (columns.contains(None)) None
    else ParquetPredicates.of(condition, new MessageType("tested", columns.flatten.map(_.chunk.getPrimitiveType): _*))
  }

  private def fieldsIn(condition: Expression): Seq[StructField] =
    condition.references.toSeq.map(column => StructField(column.name, column.dataType))
}

object ScanFilter {
  val Empty: ScanFilter = ScanFilter(Nil, skipsRowGroups = false)
}
