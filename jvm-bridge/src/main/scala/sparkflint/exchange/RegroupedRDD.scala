package sparkflint.exchange

import scala.reflect.ClassTag

import org.apache.spark.{NarrowDependency, Partition, TaskContext}
import org.apache.spark.rdd.RDD

/** Each partition reads a group of the parent's, one after another. Unlike Spark's `coalesce`, it keeps their order. */
final class RegroupedRDD[T: ClassTag](parent: RDD[T], groups: IndexedSeq[Seq[Int]])
    extends RDD[T](parent.context, Seq(new RegroupedRDD.Groups(parent, groups))) {

  override protected def getPartitions: Array[Partition] =
    groups.zipWithIndex.map { case (group, index) => RegroupedRDD.Part(index, group.map(parent.partitions)) }.toArray

  override def compute(split: Partition, context: TaskContext): Iterator[T] =
    split.asInstanceOf[RegroupedRDD.Part].members.iterator.flatMap(parent.iterator(_, context))
}

object RegroupedRDD {

  /** Joins neighbours until there are at most `count` partitions. */
  def atMost[T: ClassTag](rdd: RDD[T], count: Int): RDD[T] = {
    val total = rdd.getNumPartitions
    def start(group: Int) = (group.toLong * total / count).toInt
    if (total <= count) rdd
    else new RegroupedRDD(rdd, (0 until count).map(group => start(group) until start(group + 1)))
  }

  private final case class Part(index: Int, members: Seq[Partition]) extends Partition {
    override def hashCode: Int = index
  }

  private final class Groups[T](parent: RDD[T], groups: IndexedSeq[Seq[Int]]) extends NarrowDependency[T](parent) {
    override def getParents(index: Int): Seq[Int] = groups(index)
  }
}
