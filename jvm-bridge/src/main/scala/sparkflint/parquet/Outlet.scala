package sparkflint.parquet

import org.apache.arrow.vector.{BaseFixedWidthVector, BaseVariableWidthVector, FieldVector}
import org.apache.spark.sql.catalyst.InternalRow
import org.apache.spark.sql.execution.vectorized.{ColumnVectorUtils, ConstantColumnVector}
import org.apache.spark.sql.types.{BooleanType, DataType, DecimalType, StringType}
import org.apache.spark.unsafe.Platform

import sparkflint.arrow.{ColumnCopier, Selection}

/** Where a column of a row group goes, a batch at a time. With `entries`, the vector holds codes into them. */
private[parquet] sealed abstract class Outlet(val vector: FieldVector, val entries: Option[FieldVector]) {

  /** `row` never goes back. */
  def read(row: Long, count: Int): Unit

  /** Leaves only the selected rows. The vector begins with the row that has the number `first` in the selection. */
  def keep(selection: Selection, first: Int): Unit

  protected final def makeRoom(count: Int): Unit = if (vector.getValueCapacity < count) vector match {
    case fixed: BaseFixedWidthVector => fixed.allocateNew(count)
    case other => other.asInstanceOf[BaseVariableWidthVector].allocateNew(count)
  }
}

/** Each outlet is lent two vectors: `values` of the column's type, and `codes` of integers. */
private[parquet] object Outlet {
  def decoded(
      column: StoredColumn,
      pages: PageCursor,
      batchRows: Long,
      values: FieldVector,
      codes: FieldVector): Outlet =
    (column.dataType, column.width) match {
      case (BooleanType, _) => new Decoded(new BooleanDecoder(pages), values, None)
      case (decimal: DecimalType, _) => new Decoded(new DecimalDecoder(pages, decimal.precision), values, None)
      case (_, Some(width)) => new Decoded(new FixedDecoder(pages, width, column.scale), values, None)
      // Every batch repeats the entries, so they must be few.
      case _ if column.isWhollyCoded && pages.dictionary.map(_._2).exists(n => n > 0 && n <= batchRows / 4 + 16) =>
        val decoder = new CodeDecoder(pages)
        values.reset()
        decoder.fillEntries(values.asInstanceOf[BaseVariableWidthVector])
        new Decoded(decoder, codes, Some(values))
      case _ => new Decoded(new BytesDecoder(pages), values, None)
    }

  /** For the value at `position` among those in the names of a file's folders. Text is a dictionary of one entry. */
  def constant(
      dataType: DataType,
      folders: InternalRow,
      position: Int,
      values: FieldVector,
      codes: FieldVector): Outlet =
    if (dataType == StringType) {
      val isNull = folders.isNullAt(position)
      val entry = if (isNull) Array.emptyByteArray else folders.getUTF8String(position).getBytes
      values.reset()
      values.asInstanceOf[BaseVariableWidthVector].setSafe(0, entry)
      values.setValueCount(1)
      def fill(count: Int): Unit = if (!isNull) Platform.setMemory(codes.getValidityBufferAddress, -1, (count + 7L) / 8)
      new Constant(fill, codes, Some(values))
    } else {
      def fill(count: Int): Unit = {
        val column = new ConstantColumnVector(count, dataType)
        ColumnVectorUtils.populate(column, folders, position)
        ColumnCopier(dataType, values).get.append(column, count, 0)
      }
      new Constant(fill, values, None)
    }

  private final class Decoded(decoder: ColumnDecoder, target: FieldVector, dictionary: Option[FieldVector])
      extends Outlet(target, dictionary) {
    override def read(row: Long, count: Int): Unit = {
      makeRoom(count)
      decoder.read(row, count, vector)
    }

    override def keep(selection: Selection, first: Int): Unit = selection.compact(vector, first)
  }

  /** `fill` writes so many rows to a vector of zeros. They serve every batch that is no longer. */
  private final class Constant(fill: Int => Unit, target: FieldVector, dictionary: Option[FieldVector])
      extends Outlet(target, dictionary) {
    private var filled = 0

    override def read(row: Long, count: Int): Unit = if (count > filled) {
      makeRoom(count)
      vector.reset()
      fill(count)
      filled = count
    }

    override def keep(selection: Selection, first: Int): Unit = ()
  }
}
