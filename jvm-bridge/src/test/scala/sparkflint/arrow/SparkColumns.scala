package sparkflint.arrow

import org.apache.spark.sql.catalyst.InternalRow
import org.apache.spark.sql.execution.vectorized.{OnHeapColumnVector, WritableColumnVector}
import org.apache.spark.sql.types._
import org.apache.spark.sql.vectorized.{ColumnarBatch, ColumnVector}
import org.apache.spark.unsafe.types.UTF8String

/** Spark's own columns, as its scans give them. */
private object SparkColumns {
  def fill(column: WritableColumnVector, values: Seq[Any]): WritableColumnVector = {
    for ((value, row) <- values.zipWithIndex) value match {
      case null => column.putNull(row)
      case boolean: Boolean => column.putBoolean(row, boolean)
      case int: Int => column.putInt(row, int)
      case long: Long => column.putLong(row, long)
      case float: Float => column.putFloat(row, float)
      case double: Double => column.putDouble(row, double)
      case text: UTF8String => column.putByteArray(row, text.getBytes)
      case bytes: Array[Byte] => column.putByteArray(row, bytes)
      case decimal: Decimal => column.putDecimal(row, decimal, decimal.precision)
      case other => throw new IllegalArgumentException(s"$other is not a flat value")
    }
    column
  }

  def batch(types: Seq[DataType], rows: Seq[InternalRow]): ColumnarBatch = {
    val columns = types.zipWithIndex.map { case (dataType, index) =>
      fill(new OnHeapColumnVector(rows.size, dataType), rows.map(_.get(index, dataType)))
    }
    new ColumnarBatch(columns.toArray[ColumnVector], rows.size)
  }
}
