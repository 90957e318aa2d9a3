package sparkflint.arrow

import java.lang.reflect.Field

import scala.util.Try

import org.apache.parquet.column.{Dictionary => ParquetEntries}
import org.apache.spark.sql.execution.datasources.parquet.ParquetDictionary
import org.apache.spark.sql.execution.vectorized.{Dictionary, WritableColumnVector}
import org.apache.spark.sql.vectorized.ColumnVector

/** Decodes a Parquet dictionary once, where Spark would decode an entry for every row. `decode` also gets its size. */
private[arrow] final class DecodedDictionary[Entries](decode: (Dictionary, Int) => Entries) {
  private var known = Option.empty[(ParquetEntries, Entries)]

  /** The entries and each row's id, if the column is encoded so. The id of a null row means nothing. */
  def of(column: ColumnVector, count: Int): Option[(Entries, Array[Int])] =
    DecodedDictionary.behind(column).map { case (wrapper, source) =>
      if (!known.exists(_._1 eq source)) known = Some((source, decode(wrapper, source.getMaxId + 1)))
      (known.get._2, column.asInstanceOf[WritableColumnVector].getDictionaryIds.getInts(0, count))
    }
}

private object DecodedDictionary {
  // Spark has no getters for these. Where a version lacks the fields, values are read one by one.
  private val fields = Try((field(classOf[WritableColumnVector]), field(classOf[ParquetDictionary]))).toOption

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
