package sparkflint.exchange

import scala.reflect.ClassTag

import org.apache.spark.{Partition, TaskContext}
import org.apache.spark.rdd.RDD

/** The parent's rows as they are. A subclass adds a fact about them. */
abstract class PassThroughRDD[T: ClassTag](parent: RDD[T]) extends RDD[T](parent) {
  override protected def getPartitions: Array[Partition] = firstParent[T].partitions

  override def compute(split: Partition, context: TaskContext): Iterator[T] = firstParent[T].iterator(split, context)
}
