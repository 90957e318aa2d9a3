package sparkflint.exchange

import java.io.{BufferedInputStream, BufferedOutputStream, FileInputStream, FileOutputStream}

import scala.collection.mutable
import scala.reflect.ClassTag
import scala.util.Using

import org.apache.spark.{NarrowDependency, TaskContext}
import org.apache.spark.rdd.RDD
import org.apache.spark.sql.connect.flint.SparkInternals
import org.apache.spark.storage.StorageLevel

/** An RDD whose tasks hold a worker for as long as it is being read. */
trait HoldsWorker

/** Keeps a task to one worker at a time: where one feeds another, the first finishes before the second starts. */
object OneWorkerPerTask {
  private final class WorkerOutput[T: ClassTag](output: RDD[T]) extends PassThroughRDD(output) with HoldsWorker

  /** The same RDD, as one that `HoldsWorker`. The name is for the Spark UI. */
  def holdingWorker[T: ClassTag](name: String)(output: RDD[T]): RDD[T] =
    new WorkerOutput(output).setName(s"sparkflint worker: $name")

  /** The same blocks, which can be read while another worker is held. */
  def beforeWorker(blocks: RDD[Array[Byte]]): RDD[Array[Byte]] =
    if (holdsWorker(blocks)) blocks.mapPartitions(throughDisk) else blocks

  private def holdsWorker(last: RDD[_]): Boolean = {
    val seen = mutable.Set.empty[Int]
    def readInSameTask(rdd: RDD[_]): Seq[RDD[_]] = rdd.dependencies.collect { case narrow: NarrowDependency[_] =>
      narrow.rdd
    }
    def visit(rdd: RDD[_]): Boolean =
      // Spark computes a stored partition whole before it gives any of it.
      if (!seen.add(rdd.id) || rdd.getStorageLevel != StorageLevel.NONE) false
      else rdd.isInstanceOf[HoldsWorker] || readInSameTask(rdd).exists(visit)
    visit(last)
  }

  private def throughDisk(blocks: Iterator[Array[Byte]]): Iterator[Array[Byte]] = {
    val (task, file) = (TaskContext.get(), SparkInternals.scratchFile())
    task.addTaskCompletionListener[Unit](_ => file.delete(): Unit)
    val serializer = new BlockSerializer().newInstance()
    var count = 0
    val sink = SparkInternals.encrypting(new BufferedOutputStream(new FileOutputStream(file)))
    Using.resource(serializer.serializeStream(sink)) { out =>
      blocks.foreach { block => out.writeValue(block); count += 1 }
    }
    val source = SparkInternals.decrypting(new BufferedInputStream(new FileInputStream(file)))
    task.addTaskCompletionListener[Unit](_ => source.close())
    val stored = serializer.deserializeStream(source).asKeyValueIterator
    // By the count, so that a file that is cut short is an error.
    Iterator.fill(count)(stored.next()._2.asInstanceOf[Array[Byte]])
  }
}
