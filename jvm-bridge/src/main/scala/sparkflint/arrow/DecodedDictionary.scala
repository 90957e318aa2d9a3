package sparkflint.arrow

import org.apache.parquet.column.{Dictionary => ParquetEntries}
import org.apache.spark.sql.execution.vectorized.{Dictionary, WritableColumnVector}
import org.apache.spark.sql.vectorized.ColumnVector

import sparkflint.shim.VectorDictionary

/** Decodes a Parquet dictionary once, where Spark would decode an entry for every row. `decode` also gets its size. */
private[arrow] final class DecodedDictionary[Entries](decode: (Dictionary, Int) => Entries) {
  private var known = Option.empty[(ParquetEntries, Entries)]

  /** The entries and each row's id, if the column is encoded so. The id of a null row means nothing. */
  def of(column: ColumnVector, count: Int): Option[(Entries, Array[Int])] =
    VectorDictionary.behind(column).map { case (wrapper, source) =>
      if (!known.exists(_._1 eq source)) known = Some((source, decode(wrapper, source.getMaxId + 1)))
      (known.get._2, column.asInstanceOf[WritableColumnVector].getDictionaryIds.getInts(0, count))
    }
}
