package sparkflint.orc

import java.sql.Timestamp
import java.time.{LocalDate, ZoneOffset}
import java.util.TimeZone

import scala.util.{Try, Using}

import org.apache.hadoop.conf.Configuration
import org.apache.orc.{OrcFile, Reader, TypeDescription}
import org.apache.orc.TypeDescription.Category
import org.apache.orc.impl.{ReaderImpl, RecordReaderImpl}
import org.apache.orc.mapred.{OrcList, OrcMap, OrcStruct}
import org.apache.orc.mapreduce.OrcMapreduceRecordReader
import org.apache.spark.TaskContext
import org.apache.spark.sql.catalyst.InternalRow
import org.apache.spark.sql.catalyst.expressions.{JoinedRow, UnsafeProjection}
import org.apache.spark.sql.execution.datasources.{PartitionedFile, RecordReaderIterator}
import org.apache.spark.sql.execution.datasources.orc.{OrcDeserializer, OrcUtils}
import org.apache.spark.sql.types.{StructType, TimestampType}

import sparkflint.footers.Footer
import sparkflint.shim.Backports.when

/** Reads ORC row by row. A wall clock comes out as if it were UTC, and an instant of Spark's as it went in. */
private[orc] final class OrcRows(dataSchema: StructType, required: StructType, folders: StructType)
    extends Serializable {
  import OrcRows._

  val schema: StructType = StructType(required ++ folders)

  private val readsTimes = Footer.leavesOf(Nil, required).exists(_._2 == TimestampType)

  def ifSparkWouldMisread(split: PartitionedFile, conf: Configuration): Option[Iterator[InternalRow]] = {
    val (isRightInSpark, writerZone) = Using.resource(OrcFooters.open(split.toPath, conf)) { reader =>
      val zone = when(readsTimes && OrcFooters.isBySpark(reader))(zoneOfWriter(reader)).flatten
      val hasOurZone = !readsTimes || zone.getOrElse(Utc).hasSameRules(TimeZone.getDefault)
      (hasOurZone && Try(OrcUtils.toCatalystSchema(reader.getSchema)).isSuccess, zone)
    }
    when(!isRightInSpark)(read(split, conf, writerZone))
  }

  /**
   * ORC counts seconds from the start of 2015 in the writer's zone. Spark's instants are read as if the file had ORC's
   * type for instants, and then moved by that zone's offset; by way of the wall clock, a repeated hour would be lost.
   */
  private def read(split: PartitionedFile, conf: Configuration, writerZone: Option[TimeZone]): Iterator[InternalRow] = {
    val opening = OrcFile.readerOptions(conf).filesystem(split.toPath.getFileSystem(conf)).useUTCTimestamp(true)
    val reader = new ReaderImpl(split.toPath, opening) {
      override def getSchema: TypeDescription =
        if (writerZone.isEmpty) super.getSchema
        else OrcTypes.withTimestampsAs(Category.TIMESTAMP_INSTANT, super.getSchema)
    }
    val columns = StructType(dataSchema.map(column => required.find(_.name == column.name).getOrElse(column)))
    val wanted = TypeDescription.fromString(OrcUtils.getOrcSchemaString(columns))
    val positions = required.names.map(columns.fieldIndex)
    val ids = positions.map(wanted.getChildren.get(_)).flatMap(column => column.getId to column.getMaximumId).toSet + 0
    val options = reader.options
      .schema(wanted)
      .range(split.start, split.length)
      .include(Array.tabulate(wanted.getMaximumId + 1)(ids))
    val records = new RecordReaderIterator(new OrcMapreduceRecordReader[OrcStruct](reader, options))
    Option(TaskContext.get()).foreach(_.addTaskCompletionListener[Unit](_ => records.close()))

    val shift = writerZone.fold(0L)(zone => -zone.getOffset(Epoch).toLong)
    val (deserializer, joined) = (new OrcDeserializer(required, positions), new JoinedRow)
    val project = UnsafeProjection.create(schema)
    records.map { record =>
      if (shift != 0) positions.foreach(position => move(record.getFieldValue(position), shift))
      project(joined(deserializer.deserialize(record), split.partitionValues))
    }
  }
}

private object OrcRows {
  private val Utc = TimeZone.getTimeZone("UTC")
  private val Epoch = LocalDate.of(2015, 1, 1).atStartOfDay.toInstant(ZoneOffset.UTC).toEpochMilli

  private def zoneOfWriter(reader: Reader): Option[TimeZone] =
    when(!reader.getStripes.isEmpty) {
      val nothing = reader.options.range(0, 0)
      Using.resource(reader.rows(nothing).asInstanceOf[RecordReaderImpl])(_.readStripeFooter(reader.getStripes.get(0)))
    }
      .map(_.getWriterTimezone)
      .filter(_.nonEmpty)
      .map(TimeZone.getTimeZone)

  private def move(value: Any, millis: Long): Unit = value match {
    case time: Timestamp =>
      val nanos = time.getNanos
      // ORC's reader takes a second from a time before 1970 that has milliseconds, and has judged the unmoved time.
      def correction(whole: Long) = if (whole < 0 && nanos > 999999) 1000 else 0
      val read = time.getTime - nanos / 1000000
      val moved = read + correction(read) + millis
      time.setTime(moved - correction(moved))
      time.setNanos(nanos)
    case struct: OrcStruct => (0 until struct.getNumFields).foreach(index => move(struct.getFieldValue(index), millis))
    case list: OrcList[_] => list.forEach(move(_, millis))
    case map: OrcMap[_, _] => map.forEach((key, item) => Seq[Any](key, item).foreach(move(_, millis)))
    case _ => ()
  }
}
