package sparkflint.parquet

import org.apache.parquet.column.page.PageReadStore
import org.apache.parquet.internal.filter2.columnindex.RowRanges

import sparkflint.protocol.PageStats
import sparkflint.shim.Backports.when

/** The pages of a row group that may hold times of these closed spans, by its page index or else by their headers. */
private[parquet] final class WantedPages(
    file: OpenSplit,
    group: RowGroup,
    time: StoredColumn,
    columns: Seq[StoredColumn],
    spans: Seq[(Long, Long)]) {
  private val whole = group.whole
  private val reader = file.reader
  private val isWhollyWanted = spans.exists { case (min, max) => min <= whole.min && whole.max <= max }

  private val indexed = when(!isWhollyWanted && columns.forall(_.chunk.getOffsetIndexReference != null))(
    RowGroups.indexedStats(reader, time)).flatten

  /** Of all the pages, or of the row group as one. */
  val statistics: Seq[PageStats] = indexed
    .orElse(when(!isWhollyWanted)(RowGroups.headerStats(file, time)).flatten)
    .getOrElse(Seq(whole))

  private val wanted = statistics.indices.filter(page => spans.exists(statistics(page).meets))

  /** The rows [start, end) of each run of wanted pages. */
  val runs: Seq[(Long, Long)] = {
    val starts = statistics.scanLeft(0L)(_ + _.rows).toVector
    val isWanted = wanted.toSet
    val firsts = wanted.filterNot(page => isWanted(page - 1))
    val lasts = wanted.filterNot(page => isWanted(page + 1))
    firsts.zip(lasts).map { case (first, last) => (starts(first), starts(last + 1)) }
  }

  // Not in a lambda, whose type would name a class that parquet-mr keeps to itself.
  private lazy val store: PageReadStore =
    if (indexed.isEmpty) reader.readRowGroup(group.index)
    else {
      val pages = java.util.Arrays.stream(wanted.toArray).iterator
      reader.readFilteredRowGroup(group.index, RowRanges.create(whole.rows, pages, reader.readOffsetIndex(time.chunk)))
    }

  def cursor(column: StoredColumn): PageCursor = {
    val descriptor = reader.getFileMetaData.getSchema.getColumnDescription(column.chunk.getPath.toArray)
    // With an index parquet-mr goes straight to the pages, and reads no header before them.
    val byHeaders = if (indexed.isEmpty) file.pagesOf(column.chunk) else None
    new PageCursor(byHeaders.getOrElse(store.getPageReader(descriptor)), descriptor)
  }
}
