package sparkflint.inputs

import sparkflint.files.TimeOptions

/**
 * What a worker wants of one table.
 *
 * @param columns in its order; the first is the time
 * @param times the least and the greatest value of that column that it keeps, where the planner is to apply them
 */
final case class TableRead(columns: Seq[Int], times: Option[(Long, Long)], options: TimeOptions) {
  /**
   * The columns as positions in the child. A child keeps its table's order of columns, because reordering them would
   * put a row-by-row projection above the scan.
   */
  def order: Seq[Int] = columns.map(columns.sorted.indexOf(_))
}
