package sparkflint.parquet

import org.apache.spark.sql.catalyst.expressions.{Attribute, Expression, IsNotNull, Predicate}
import org.apache.spark.sql.vectorized.{ColumnarBatchRow, ColumnVector}

import sparkflint.arrow.{NativeColumnVector, Selection}

/**
 * Finds the rows of a batch that meet every condition, with Catalyst's own predicates. A condition sees only the rows
 * that have met those before it, so the others raise no error.
 *
 * @param names those of the batch's columns
 */
private[parquet] final class RowSelector(conditions: Seq[Expression], names: Seq[String]) {
  private val tests = conditions.map(new RowSelector.Test(_, names)).toVector
  private val selection = new Selection

  /** The positions of the columns that `select` reads. */
  val tested: Set[Int] = tests.flatMap(_.positions).toSet

  /** The result is valid until the next call. */
  def select(outlets: IndexedSeq[Outlet], count: Int): Selection = {
    selection.selectAll(count)
    tests.foreach(_.narrow(selection, outlets, count))
    selection
  }
}

private object RowSelector {
  private val Untested: Byte = 0
  private val Passed: Byte = 1
  private val Failed: Byte = 2

  private final class Test(condition: Expression, names: Seq[String]) {
    private val columns = condition.references.toSeq
    val positions: Seq[Int] = columns.map(column => names.indexOf(column.name))

    private lazy val predicate = {
      val compiled = Predicate.create(condition, columns)
      compiled.initialize(0)
      compiled
    }

    def narrow(selection: Selection, outlets: IndexedSeq[Outlet], count: Int): Unit = {
      val read = positions.map(outlets)
      val vectors = columns.zip(read).map { case (column, outlet) =>
        new NativeColumnVector(column.dataType, outlet.vector, count, outlet.entries)
      }
      val row = new ColumnarBatchRow(vectors.toArray[ColumnVector])
      (condition, read.map(_.entries)) match {
        case (IsNotNull(_: Attribute), _) if !vectors.head.hasNull => ()
        case (_, Seq(Some(entries))) => byEntry(selection, row, vectors.head, entries.getValueCount)
        case _ => byRow(selection, row)
      }
    }

    private def byRow(selection: Selection, row: ColumnarBatchRow): Unit = {
      val test = predicate
      selection.retain { index =>
        row.rowId = index
        test.eval(row)
      }
    }

    /** Tests only the first row of each entry of a dictionary, and the first null. */
    private def byEntry(selection: Selection, row: ColumnarBatchRow, column: NativeColumnVector, entries: Int): Unit = {
      val verdicts = new Array[Byte](entries + 1)
      selection.retain { index =>
        val code = if (column.isNullAt(index)) entries else column.code(index)
        if (verdicts(code) == Untested) {
          row.rowId = index
          verdicts(code) = if (predicate.eval(row)) Passed else Failed
        }
        verdicts(code) == Passed
      }
    }
  }
}
