package sparkflint.parquet

import org.apache.hadoop.fs.Path
import org.apache.spark.unsafe.Platform

import sparkflint.common.FlintError
import sparkflint.protocol.PageStats

/**
 * Holds a row group's times to the statistics of its pages. A time beyond them may belong to a range that does not
 * read the page, and would be lost.
 */
private[parquet] final class TimeCheck(pages: Seq[PageStats], file: Path) {
  private val ahead = pages.iterator
  private var page = PageStats(0, 0, 0)
  private var pageEnd = 0L

  /** The times at `address` are those of the rows from `firstRow` on, which never goes back. */
  def apply(address: Long, firstRow: Long, count: Int): Unit = {
    var done = 0
    while (done < count) {
      while (firstRow + done >= pageEnd) {
        page = ahead.next()
        pageEnd += page.rows
      }
      val length = (pageEnd - firstRow - done).min((count - done).toLong).toInt
      if (!areWithin(address + 8L * done, length, page.min, page.max)) {
        throw FlintError(
          "INVALID_VALUE",
          s"$file holds times that its own statistics rule out. " +
            "Write it again, or set spark.flint.parquet.direct to false.")
      }
      done += length
    }
  }

  private def areWithin(address: Long, count: Int, min: Long, max: Long): Boolean = {
    var index = 0
    while (index < count && { val time = Platform.getLong(null, address + 8L * index); min <= time && time <= max })
      index += 1
    index == count
  }
}
