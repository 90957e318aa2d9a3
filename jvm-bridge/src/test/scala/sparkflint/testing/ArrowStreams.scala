package sparkflint.testing

import java.io.{ByteArrayInputStream, ByteArrayOutputStream}

import scala.jdk.CollectionConverters._
import scala.util.Using

import org.apache.arrow.memory.RootAllocator
import org.apache.arrow.vector.{FieldVector, VectorSchemaRoot}
import org.apache.arrow.vector.dictionary.DictionaryEncoder
import org.apache.arrow.vector.ipc.{ArrowStreamReader, ArrowStreamWriter}
import org.apache.arrow.vector.util.ValueVectorUtility
import org.apache.spark.sql.catalyst.InternalRow
import org.apache.spark.sql.execution.arrow.ArrowWriter
import org.apache.spark.sql.types.DataType
import org.apache.spark.sql.vectorized.{ArrowColumnVector, ColumnarBatch, ColumnVector}

import sparkflint.arrow.ArrowFields

/** Arrow IPC streams of one batch, as Arrow's and Spark's own classes write and read them. */
object ArrowStreams {
  def write(types: Seq[DataType], rows: Seq[InternalRow]): Array[Byte] = Using.Manager { use =>
    val root = use(VectorSchemaRoot.create(ArrowFields.schemaOf(types), use(new RootAllocator)))
    val writer = ArrowWriter.create(root)
    rows.foreach(writer.write)
    writer.finish()
    val bytes = new ByteArrayOutputStream
    use(new ArrowStreamWriter(root, null, bytes)).writeBatch()
    bytes.toByteArray
  }.get

  /** Each row as `Values.showRow` gives it. */
  def read(types: Seq[DataType], bytes: Array[Byte]): Seq[String] = Using.Manager { use =>
    val reader = use(new ArrowStreamReader(new ByteArrayInputStream(bytes), use(new RootAllocator)))
    require(reader.loadNextBatch(), "The stream has no batch")
    val root = reader.getVectorSchemaRoot
    val columns = root.getFieldVectors.asScala.map { vector =>
      Option(vector.getField.getDictionary).fold(new ArrowColumnVector(vector)) { encoding =>
        new ArrowColumnVector(use(DictionaryEncoder.decode(vector, reader.lookup(encoding.getId))))
      }
    }
    showBatch(new ColumnarBatch(columns.toArray[ColumnVector], root.getRowCount), types)
  }.get

  def showBatch(batch: ColumnarBatch, types: Seq[DataType]): Seq[String] =
    batch.rowIterator.asScala.map(Values.showRow(_, types)).toVector

  /** The first rows of a flat vector, whose buffers must pass Arrow's own checks. */
  def showVector(vector: FieldVector, count: Int): Seq[String] = {
    vector.setValueCount(count)
    ValueVectorUtility.validateFull(vector)
    val column = new ArrowColumnVector(vector)
    val batch = new ColumnarBatch(Array[ColumnVector](column), count)
    Vector.tabulate(count)(row => Values.showField(batch.getRow(row), 0, column.dataType))
  }
}
