package sparkflint.parquet

import scala.util.Using

import org.apache.hadoop.conf.Configuration
import org.apache.spark.sql.execution.datasources.PartitionedFile
import org.apache.spark.sql.types.{StructField, StructType}
import org.apache.spark.unsafe.Platform

/** Tells a row group in time order from one that is sorted by a key first, or not at all. Their statistics are alike. */
private[parquet] object OrderProbe {
  /** Rows that are only a little late still lie near the others of their range. */
  private val ToleratedShare = 0.25

  /** Whether a time falls back by a large share of the row group's span. Decoding ends at the first that does. */
  def findsDisorder(split: PartitionedFile, group: RowGroup, time: StructField, conf: Configuration): Boolean =
    Using.resource(new SplitReader(Seq(time), new StructType, conf)) { reader =>
      val whole = group.whole
      val tolerated = (ToleratedShare * (whole.max.toDouble - whole.min.toDouble)).toLong
      var latest = whole.min
      reader.read(split, Seq(group), Seq((whole.min, whole.max))).exists { batch =>
        val times = batch.column(0).getDataBufferAddress
        var row = 0
        while (row < batch.rows && latest - Platform.getLong(null, times + 8L * row) <= tolerated) {
          latest = math.max(latest, Platform.getLong(null, times + 8L * row))
          row += 1
        }
        row < batch.rows
      }
    }
}
