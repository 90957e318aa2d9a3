package sparkflint.parquet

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
    splits: IndexedSeq[(PartitionedFile, SplitSurvey)],
    kept: (Long, Long),
    rowsRead: SQLMetric)
    extends Sliceable {
  import ParquetTable._

  private val groups =
    for ((split, index) <- splits.zipWithIndex; group <- split._2.groups if group.whole.meets(kept))
      yield (index, group)
  private lazy val byMin = groups.map(entry => (entry._2.whole, entry)).sortBy(_._1.min)
  /** The greatest time up to each of those. */
  private lazy val reach = byMin.scanLeft(Long.MinValue)(_ max _._1.max).tail

  override def pages: Seq[PageStats] = groups.flatMap(_._2.pages)

  override lazy val rowBytes: Double = groups.map(_._2.bytes).sum.toDouble / pages.map(_.rows).sum.max(1L)

  /** Of each file's footer, so that a check of the files need not open them again. */
  def fingerprints: Seq[(DataFile, Long)] = splits.map { case (split, survey) =>
    DataFile.of(split) -> survey.fingerprint
  }

  override def slices(wanted: Seq[Seq[(Long, Long)]], columns: Seq[Int]): RDD[Array[Byte]] = {
    val parts = wanted.zipWithIndex.map { case (spans, index) =>
      val touched = spans.flatMap { span =>
        byMin.view.drop(firstAtLeast(reach, span._1)).takeWhile(_._1.min <= span._2).filter(_._1.meets(span)).map(_._2)
      }
      partOf(index, touched.distinct.sortBy { case (split, group) => (split, group.index) }, spans)
    }
    new PartRDD(context, conf, columns.map(fields).toVector, folders, parts, Some(rowsRead))
  }

  /** All of it, in source order and in even partitions. */
  def scan(timeOnly: Boolean): RDD[Array[Byte]] = {
    val starts = groups.scanLeft(0L)(_ + _._2.bytes)
    val share = (starts.last / context.defaultParallelism + 1).min(PartitionBytes)
    val shares = groupMap(groups.zip(starts)) { case (entry, start) => (start + entry._2.bytes / 2) / share }(_._1)
    val parts =
      shares.toSeq.sortBy(_._1).zipWithIndex.map { case ((_, rowGroups), index) => partOf(index, rowGroups, Seq(kept)) }
    new PartRDD(context, conf, if (timeOnly) fields.take(1) else fields, folders, parts, when(!timeOnly)(rowsRead))
  }

  private def partOf(index: Int, chosen: Seq[(Int, RowGroup)], spans: Seq[(Long, Long)]): Part = {
    val bySplit = groupMap(chosen)(_._1) { case (_, group) => group.copy(pages = Seq(group.whole)) }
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

  /**
   * The table, or what its footers have that only Spark's own reader takes. `fields` are columns of the scan, with the
   * time first. Times outside `kept` may be left out.
   */
  def open(
      scan: FileSourceScanExec,
      fields: Seq[StructField],
      kept: (Long, Long),
      rangeBytes: Long,
      rowsRead: SQLMetric): Either[String, ParquetTable] = {
    val (relation, folders) = (scan.relation, scan.relation.partitionSchema)
    val stored = fields.filterNot(field => folders.names.contains(field.name))
    val files = FileOrderRDD.inOrder(scan.inputRDD.partitions).toIndexedSeq
    val context = relation.sparkSession.sparkContext
    val local = relation.sparkSession.sessionState.newHadoopConfWithOptions(relation.options)
    lazy val conf = context.broadcast(new SerializableConfiguration(local))
    val joinedBytes = rangeBytes / StatsInRange + 1
    val surveys =
      if (files.size > SplitsOnDriver) surveyByJob(context, conf, files, stored, joinedBytes)
      else Parallel.map(files)(RowGroups.survey(_, local, stored, joinedBytes))
    RowGroups.allOrFirstReason(surveys).map { found =>
      new ParquetTable(context, conf, fields, folders, files.zip(found), kept, rowsRead)
    }
  }

  private def surveyByJob(
      context: SparkContext,
      conf: Broadcast[SerializableConfiguration],
      files: Seq[PartitionedFile],
      fields: Seq[StructField],
      joinedBytes: Long): Seq[Either[String, SplitSurvey]] =
    context
      .parallelize(files)
      .map(RowGroups.survey(_, conf.value.value, fields, joinedBytes))
      .map(_.map(survey => (survey.fingerprint, survey.groups.map(_.toNumbers))))
      .collect()
      .toSeq
      .map(_.map { case (fingerprint, groups) => SplitSurvey(fingerprint, groups.map(RowGroup.fromNumbers)) })

  private def firstAtLeast(ascending: IndexedSeq[Long], least: Long): Int = {
    var (low, high) = (0, ascending.size)
    while (low < high) {
      val middle = (low + high) >>> 1
      if (ascending(middle) < least) low = middle + 1 else high = middle
    }
    low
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
      @transient private val parts: Seq[Part],
      rowsRead: Option[SQLMetric])
      extends RDD[Array[Byte]](owner, Nil) {

    override protected def getPartitions: Array[Partition] = parts.toArray

    override protected def getPreferredLocations(split: Partition): Seq[String] =
      FilePartition(0, split.asInstanceOf[Part].splits.map(_._1).toArray).preferredLocations().toSeq

    override def compute(split: Partition, task: TaskContext): Iterator[Array[Byte]] = {
      val part = split.asInstanceOf[Part]
      val reader = new SplitReader(fields, folders, conf.value.value)
      task.addTaskCompletionListener[Unit](_ => reader.close())
      part.splits.iterator.flatMap { case (file, rowGroups) => reader.read(file, rowGroups, part.spans) }.map { batch =>
        rowsRead.foreach(_.add(batch.rows.toLong))
        batch.bytes(fields.indices)
      }
    }
  }
}
