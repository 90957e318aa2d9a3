package sparkflint.parquet

import java.nio.file.{Files, Path}

import scala.util.Using

import org.apache.spark.paths.SparkPath
import org.apache.spark.sql.catalyst.InternalRow
import org.apache.spark.sql.execution.datasources.PartitionedFile
import org.apache.spark.sql.types.{StringType, StructType}
import org.apache.spark.unsafe.types.UTF8String

import sparkflint.testing.{ArrowStreams, BridgeSuite, Values}

/** Whole files, whose columns have pages of different lengths, read by spans of time. */
class SplitReaderSuite extends BridgeSuite {
  private val Stored = "required int64 time; optional double price; optional binary symbol (STRING); " +
    "optional binary note (STRING); optional int32 size;"
  private val Fields = StructType.fromDDL("time bigint, price double, symbol string, note string, size int")
  private val Folders = StructType.fromDDL("venue string")
  private val Venue = UTF8String.fromString("XLON")
  private val Rows = 3000

  /** Times rise, and many are equal. The symbols are few, so they stay coded. */
  private def randomRows(): Seq[Seq[Any]] = {
    val symbols = null +: Seq.fill(5)(Values.value(StringType, random))
    Vector.iterate(-1000L, Rows)(_ + random.nextInt(3)).map { time =>
      Fields.map(_.dataType).map(Values.nullable(_, 0.1, random)).updated(0, time).updated(2, pick(symbols))
    }
  }

  private def write(folder: Path, rows: Seq[Seq[Any]]): PartitionedFile = {
    val file = folder.resolve("rows.parquet")
    ParquetFiles.write(file, Stored, rows)(_.withPageSize(700).withRowGroupSize(40000L))
    PartitionedFile(InternalRow(Venue), SparkPath.fromUri(file.toUri), 0, Files.size(file))
  }

  private def rowGroups(split: PartitionedFile): Seq[RowGroup] =
    RowGroups.survey(split, ParquetFiles.conf, Fields, 1).fold(fail(_), _.groups)

  private def read(split: PartitionedFile, groups: Seq[RowGroup], spans: Seq[(Long, Long)]): Seq[String] = {
    val fields = Fields ++ Folders
    Using.resource(new SplitReader(fields, Folders, ParquetFiles.conf)) { reader =>
      val batches = reader.read(split, groups, spans).map(_.bytes(fields.indices))
      batches.flatMap(ArrowStreams.read(fields.map(_.dataType), _)).toVector
    }
  }

  private def show(row: Seq[Any]): String =
    Values.showRow(InternalRow.fromSeq(row :+ Venue), (Fields ++ Folders).map(_.dataType))

  private def time(row: Seq[Any]): Long = row.head.asInstanceOf[Long]

  private def within(rows: Seq[Seq[Any]], spans: (Long, Long)*): Seq[String] =
    rows.filter(row => spans.exists { case (least, most) => least <= time(row) && time(row) <= most }).map(show)

  test("the statistics give each page's rows, with their least and greatest time") {
    withFolder { folder =>
      val rows = randomRows()
      val groups = rowGroups(write(folder, rows))
      val pages = groups.flatMap(_.pages)
      assert(groups.size > 1 && pages.size > 30)
      val starts = pages.scanLeft(0)(_ + _.rows.toInt)
      assert(starts.last == Rows)
      val expected = starts.zip(starts.tail).map { case (start, end) => (time(rows(start)), time(rows(end - 1))) }
      assert(pages.map(page => (page.min, page.max)) == expected)
    }
  }

  test("a span gives exactly its rows, wherever it begins and ends") {
    withFolder { folder =>
      val rows = randomRows()
      val split = write(folder, rows)
      val groups = rowGroups(split)
      val edges = groups.flatMap(_.pages).flatMap(page => Seq(page.min - 1, page.min, page.max, page.max + 1))
      val spans = Seq.fill(30)(pick(edges)).map(edge => (edge, edge + pick(Seq(0, 1, 50, 700))))
      for (span <- spans ++ Seq((Long.MinValue, Long.MaxValue), (Long.MinValue, -1001L))) {
        withClue(s"$span: ")(assertSameRows(read(split, groups, Seq(span)), within(rows, span)))
      }
    }
  }

  test("the pages between two spans are skipped") {
    withFolder { folder =>
      val rows = randomRows()
      val split = write(folder, rows)
      val spans = Seq((-900L, -880L), (-400L, -250L), (1500L, 1500L))
      assertSameRows(read(split, rowGroups(split), spans), within(rows, spans: _*))
    }
  }

  test("rows out of order are not lost") {
    withFolder { folder =>
      val rows = random.shuffle(randomRows())
      val split = write(folder, rows)
      val wanted = within(rows, (0L, 100L))
      assertSameRows(read(split, rowGroups(split), Seq((0L, 100L))).filter(wanted.toSet), wanted)
    }
  }

  test("a file that has changed since its footer was read is refused") {
    withFolder { folder =>
      val groups = rowGroups(write(folder, randomRows()))
      val shorter = write(folder, randomRows().take(10))
      assert(interceptFailure(read(shorter, groups, Seq((Long.MinValue, Long.MaxValue)))).code == "INPUT_CHANGED")
    }
  }
}
