package sparkflint.parquet

import java.io.ByteArrayOutputStream
import java.nio.file.Path

import scala.util.Using

import org.apache.hadoop.conf.Configuration
import org.apache.parquet.bytes.BytesInput
import org.apache.parquet.example.data.simple.SimpleGroup
import org.apache.parquet.hadoop.ParquetFileWriter
import org.apache.parquet.hadoop.example.ExampleParquetWriter
import org.apache.parquet.io.LocalOutputFile
import org.apache.parquet.io.api.Binary
import org.apache.parquet.schema.MessageTypeParser
import org.apache.spark.unsafe.types.UTF8String

/** Files from parquet-mr's own writer. */
private object ParquetFiles {
  type Writer = ExampleParquetWriter.Builder

  val conf = new Configuration

  /** `fields` are in Parquet's schema language. Pages are small, so that a few rows cross many. */
  def write(file: Path, fields: String, rows: Seq[Seq[Any]])(configure: Writer => Writer): Unit = {
    val schema = MessageTypeParser.parseMessageType(s"message rows { $fields }")
    val builder = ExampleParquetWriter
      .builder(new LocalOutputFile(file))
      .withConf(conf)
      .withType(schema)
      .withWriteMode(ParquetFileWriter.Mode.OVERWRITE)
      .withMinRowCountForPageSizeCheck(1)
      .withPageRowCountLimit(101)
    Using.resource(configure(builder).build()) { writer =>
      for (row <- rows) {
        val group = new SimpleGroup(schema)
        for ((value, field) <- row.zipWithIndex if value != null) add(group, field, value)
        writer.write(group)
      }
    }
  }

  def toArray(input: BytesInput): Array[Byte] = {
    val bytes = new ByteArrayOutputStream
    input.writeAllTo(bytes)
    bytes.toByteArray
  }

  private def add(group: SimpleGroup, field: Int, value: Any): Unit = value match {
    case flag: Boolean => group.add(field, flag)
    case byte: Byte => group.add(field, byte.toInt)
    case short: Short => group.add(field, short.toInt)
    case int: Int => group.add(field, int)
    case long: Long => group.add(field, long)
    case float: Float => group.add(field, float)
    case double: Double => group.add(field, double)
    case text: UTF8String => add(group, field, text.getBytes)
    case bytes: Array[Byte] => group.add(field, Binary.fromConstantByteArray(bytes))
    case other => throw new IllegalArgumentException(s"Parquet cannot hold $other")
  }
}
