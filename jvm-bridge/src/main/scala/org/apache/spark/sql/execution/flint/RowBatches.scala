package org.apache.spark.sql.execution.flint

import org.apache.spark.sql.catalyst.InternalRow
import org.apache.spark.sql.execution.RowToColumnConverter
import org.apache.spark.sql.execution.vectorized.{OnHeapColumnVector, WritableColumnVector}
import org.apache.spark.sql.types.StructType
import org.apache.spark.sql.vectorized.{ColumnarBatch, ColumnVector}

/** Packs rows into batches. Spark's converter is private to this package's parent. */
object RowBatches {
  def of(rows: Iterator[InternalRow], schema: StructType, most: Int): Iterator[ColumnarBatch] = {
    val converter = new RowToColumnConverter(schema)
    Iterator.continually(rows).takeWhile(_.hasNext).map { _ =>
      val vectors = OnHeapColumnVector.allocateColumns(most, schema).toArray[WritableColumnVector]
      var count = 0
      while (count < most && rows.hasNext) {
        converter.convert(rows.next(), vectors)
        count += 1
      }
      new ColumnarBatch(vectors.toArray[ColumnVector], count)
    }
  }
}
