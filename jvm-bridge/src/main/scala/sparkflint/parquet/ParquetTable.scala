package sparkflint.parquet

import scala.util.Try

import org.apache.spark.{Partition, SparkContext, TaskContext}
import org.apache.spark.broadcast.Broadcast
import org.apache.spark.rdd.RDD
import org.apache.spark.sql.execution.FileSourceScanExec
import org.apache.spark.sql.execution.datasources.{FilePartition, PartitionedFile}
import org.apache.spark.sql.execution.metric.SQLMetric
import org.apache.spark.sql.types._
import org.apache.spark.util.SerializableConfiguration

import sparkflint.exchange.{FileOrderRDD, Sliceable}
import sparkflint.footers.DataFile
import sparkflint.fs.Parallel
import sparkflint.protocol.PageStats
import sparkflint.shim.Backports.{groupMap, when}

/**
 * Plain Parquet files whose statistics tell where each time lies. A range can read its rows of them with no shuffle.
 */
final class ParquetTable private (
    context: SparkContext,
    conf: Broadcast[SerializableConfiguration],
    fields: Seq[StructField],
    folders: StructType,
    filter: ScanFilter,
    splits: IndexedSeq[(PartitionedFile, SplitSurvey)],
    kept: (Long, Long),
    rangeBytes: Long,
    rowsRead: SQLMetric)
    extends Sliceable {
  import ParquetTable._

  private val groups: IndexedSeq[Located] = for {
    ((_, survey), split) <- splits.zipWithIndex
    group <- survey.groups if group.whole.meets(kept)
  } yield new Located(split, group)

  private lazy val byMin = groups.sortBy(_.whole.min)

  /** For each of `byMin`, the greatest time in it or in any before it. */
  private lazy val runningMax = byMin.scanLeft(Long.MinValue)(_ max _.whole.max).tail

  override def pages: Seq[PageStats] = groups.flatMap(_.group.pages)

  override lazy val rowBytes: Double = groups.map(_.group.bytes).sum.toDouble / pages.map(_.rows).sum.max(1L)

  override def isFiltered: Boolean = filter.conditions.nonEmpty

  override def manyValued: Seq[Int] =
    fields.indices.filter(column => splits.exists(_._2.manyValued.contains(fields(column).name)))

  /** Looks into one row group that has a page larger than a range. What is wrong with it is for a task to report. */
  override def isUnsorted: Boolean = {
    val large = groups.filter { located =>
      located.whole.rows <= MostProbedRows && located.group.pages.exists(_.rows * rowBytes > rangeBytes)
    }
    large.lift(large.size / 2).exists { probed =>
      val (file, _) = splits(probed.split)
      Try(OrderProbe.findsDisorder(file, probed.group, fields.head, conf.value.value)).getOrElse(false)
    }
  }

  /** Of each file's footer, so that a check of the files need not open them again. */
  def fingerprints: Seq[(DataFile, Long)] = splits.map { case (split, survey) =>
    DataFile.of(split) -> survey.fingerprint
  }

  override def slices(wanted: Seq[Seq[(Long, Long)]], columns: Seq[Int]): RDD[Array[Byte]] = {
    val parts = wanted.zipWithIndex.map { case (spans, index) =>
      val touched = spans.flatMap(meeting).distinct
      toPart(index, touched.sortBy(located => (located.split, located.group.index)), spans)
    }
    new PartRDD(context, conf, columns.map(fields).toVector, folders, filter, parts, isSliced = true, Some(rowsRead))
  }

  /** All of it, in source order and in even partitions. */
  def scan(timeOnly: Boolean): RDD[Array[Byte]] = {
    val starts = groups.scanLeft(0L)(_ + _.group.bytes)
    val shareBytes = (starts.last / context.defaultParallelism + 1).min(PartitionBytes)
    // A row group goes to the share that holds its middle.
    val shares = groupMap(groups.zip(starts)) { case (located, start) =>
      (start + located.group.bytes / 2) / shareBytes
    }(_._1)
    val parts = shares.keys.toSeq.sorted.zipWithIndex.map { case (share, index) =>
      toPart(index, shares(share), Seq(kept))
    }
    val sent = if (timeOnly) fields.take(1) else fields
    new PartRDD(context, conf, sent, folders, filter, parts, isSliced = false, when(!timeOnly)(rowsRead))
  }

  /** The row groups that may hold times of this closed span. */
  private def meeting(span: (Long, Long)): Iterator[Located] = {
    val (min, max) = span
    val candidates = Iterator.range(firstAtLeast(runningMax, min), byMin.size).map(byMin)
    candidates.takeWhile(_.whole.min <= max).filter(_.whole.meets(span))
  }

  private def toPart(index: Int, chosen: Seq[Located], spans: Seq[(Long, Long)]): Part = {
    // A task reads the statistics of the pages itself, so they need not travel.
    val bySplit = groupMap(chosen)(_.split)(located => located.group.copy(pages = Seq(located.whole)))
    Part(
      index,
      bySplit.toVector.sortBy(_._1).map { case (split, rowGroups) => (splits(split)._1, rowGroups.toVector) },
      spans.toVector)
  }
}

object ParquetTable {
  /** More footers than this are read by a job. */
  private val SplitsOnDriver = 64
  private val StatsInRange = 16
  private val PartitionBytes = 256L << 20
  /** The driver holds the compressed times of the row group that it probes. */
  private val MostProbedRows = 1L << 23

  /** Whether any file's column of this type can be read. */
  def mayRead(dataType: DataType): Boolean = StoredColumn.mayDecode(dataType)

  /**
   * The table, or what its footers have that only Spark's own reader takes. `fields` are columns of the scan, with the
   * time first. Times outside `kept` may be left out.
   */
  def open(
      scan: FileSourceScanExec,
      fields: Seq[StructField],
      filter: ScanFilter,
      kept: (Long, Long),
      rangeBytes: Long,
      rowsRead: SQLMetric): Either[String, ParquetTable] = {
    val (relation, folders) = (scan.relation, scan.relation.partitionSchema)
    val stored = filter.withFields(fields).filterNot(field => folders.names.contains(field.name))
    val files = FileOrderRDD.inOrder(scan.inputRDD.partitions).toIndexedSeq
    val context = relation.sparkSession.sparkContext
    val local = relation.sparkSession.sessionState.newHadoopConfWithOptions(relation.options)
    lazy val conf = context.broadcast(new SerializableConfiguration(local))
    val joinedBytes = rangeBytes / StatsInRange + 1
    val surveys =
      if (files.size > SplitsOnDriver) surveyByJob(context, conf, files, stored, joinedBytes, filter)
      else Parallel.map(files)(RowGroups.survey(_, local, stored, joinedBytes, filter))
    RowGroups.allOrFirstReason(surveys).map { found =>
      new ParquetTable(context, conf, fields, folders, filter, files.zip(found), kept, rangeBytes, rowsRead)
    }
  }

  private def surveyByJob(
      context: SparkContext,
      conf: Broadcast[SerializableConfiguration],
      files: Seq[PartitionedFile],
      fields: Seq[StructField],
      joinedBytes: Long,
      filter: ScanFilter): Seq[Either[String, SplitSurvey]] =
    context
      .parallelize(files)
      .map(RowGroups.survey(_, conf.value.value, fields, joinedBytes, filter))
      .map(_.map(survey => (survey.fingerprint, survey.groups.map(_.toNumbers), survey.manyValued)))
      .collect()
      .toSeq
      .map(_.map { case (fingerprint, groups, many) =>
        SplitSurvey(fingerprint, groups.map(RowGroup.fromNumbers), many)
      })

  private def firstAtLeast(ascending: IndexedSeq[Long], least: Long): Int = {
    var (low, high) = (0, ascending.size)
    while (low < high) {
      val middle = (low + high) >>> 1
      if (ascending(middle) < least) low = middle + 1 else high = middle
    }
    low
  }

  /** A row group, and the position of its split. */
  private final class Located(val split: Int, val group: RowGroup) {
    val whole: PageStats = group.whole
  }

  private final case class Part(index: Int, splits: Seq[(PartitionedFile, Seq[RowGroup])], spans: Seq[(Long, Long)])
      extends Partition {
    override def hashCode: Int = index
  }

  private final class PartRDD(
      owner: SparkContext,
      conf: Broadcast[SerializableConfiguration],
      fields: Seq[StructField],
      folders: StructType,
      filter: ScanFilter,
      @transient private val parts: Seq[Part],
      isSliced: Boolean,
      rowsRead: Option[SQLMetric])
      extends RDD[Array[Byte]](owner, Nil) {

    override protected def getPartitions: Array[Partition] = parts.toArray

    override protected def getPreferredLocations(split: Partition): Seq[String] =
      FilePartition(0, split.asInstanceOf[Part].splits.map(_._1).toArray).preferredLocations().toSeq

    override def compute(split: Partition, task: TaskContext): Iterator[Array[Byte]] = {
      val part = split.asInstanceOf[Part]
      val reader = new SplitReader(fields, folders, conf.value.value, filter, trustsStatistics = isSliced)
      task.addTaskCompletionListener[Unit](_ => reader.close())
      part.splits.iterator.flatMap { case (file, rowGroups) => reader.read(file, rowGroups, part.spans) }.map { batch =>
        rowsRead.foreach(_.add(batch.rows.toLong))
        batch.bytes(fields.indices)
      }
    }
  }
}
