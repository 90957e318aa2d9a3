package sparkflint.exchange

import scala.collection.mutable.ArrayBuffer
import scala.reflect.ClassTag

import org.apache.spark.{NarrowDependency, Partition, TaskContext}
import org.apache.spark.rdd.RDD
import org.apache.spark.sql.execution.datasources.{FilePartition, PartitionedFile}

/**
 * A file scan whose partitions follow the files' names, then the position in each file; Spark packs them by size.
 * That makes the order of partitions the source order, by which equal times are kept apart.
 *
 * The parent must be the scan, or map its rows one by one: it is handed partitions other than its own.
 */
final class FileOrderRDD[T: ClassTag] private (parent: RDD[T])
    extends RDD[T](parent.context, Seq(new FileOrderRDD.Unaligned(parent))) {

  override protected def getPartitions: Array[Partition] = {
    val original = parent.partitions.map(_.asInstanceOf[FilePartition].files)
    val capacity = original.map(_.map(FileOrderRDD.cost).sum).max
    val groups = ArrayBuffer.empty[ArrayBuffer[PartitionedFile]]
    var room = 0L
    for (file <- FileOrderRDD.inOrder(parent.partitions)) {
      if (FileOrderRDD.cost(file) > room) {
        groups += ArrayBuffer.empty
        room = capacity
      }
      groups.last += file
      room -= FileOrderRDD.cost(file)
    }
    groups.zipWithIndex.map { case (files, index) => FilePartition(index, files.toArray) }.toArray
  }

  override protected def getPreferredLocations(split: Partition): Seq[String] =
    split.asInstanceOf[FilePartition].preferredLocations().toSeq

  override def compute(split: Partition, context: TaskContext): Iterator[T] = parent.iterator(split, context)
}

object FileOrderRDD {
  private val OpeningCostBytes = 1L << 20

  def of[T: ClassTag](scan: RDD[T]): RDD[T] =
    if (scan.partitions.nonEmpty && scan.partitions.forall(_.isInstanceOf[FilePartition])) new FileOrderRDD(scan)
    else scan

  def inOrder(partitions: Array[Partition]): Array[PartitionedFile] =
    partitions.flatMap(_.asInstanceOf[FilePartition].files).sortBy(file => (file.toPath.toString, file.start))

  private def cost(file: PartitionedFile): Long = file.length + OpeningCostBytes

  private final class Unaligned[T](parent: RDD[T]) extends NarrowDependency[T](parent) {
    override def getParents(index: Int): Seq[Int] = Nil
  }
}
