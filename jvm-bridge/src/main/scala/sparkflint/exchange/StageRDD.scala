package sparkflint.exchange

import org.apache.spark.{NarrowDependency, Partition, SparkContext, TaskContext}
import org.apache.spark.rdd.RDD

import sparkflint.common.Settings
import sparkflint.protocol.WorkerRequest
import sparkflint.shim.DeterministicLevel
import sparkflint.worker.{WorkerMetrics, WorkerTask}

/**
 * Runs one request in a worker for each of the `chosen` partitions, on that partition of all the parents. It yields
 * the worker's blocks with their targets.
 */
final class StageRDD(
    owner: SparkContext,
    parents: Seq[RDD[Array[Byte]]],
    @transient private val chosen: Seq[Int],
    request: WorkerRequest,
    settings: Settings,
    metrics: WorkerMetrics,
    determinism: DeterministicLevel.Value)
    extends RDD[(Int, Array[Byte])](owner, parents.map(new StageRDD.Chosen(_, chosen)))
    with HoldsWorker {

  override protected def getPartitions: Array[Partition] = chosen.zipWithIndex.map { case (number, index) =>
    StageRDD.Part(index, number, parents.map(_.partitions(number)))
  }.toArray

  override protected def getPreferredLocations(split: Partition): Seq[String] =
    parents.zip(split.asInstanceOf[StageRDD.Part].inputs).take(1).flatMap { case (parent, partition) =>
      parent.preferredLocations(partition)
    }

  // Shuffled blocks arrive in any order, but their labels let a worker restore it. A row's range depends on its time
  // alone, so an input that repeats its rows in another order still sends each range the same ones.
  override protected def getOutputDeterministicLevel: DeterministicLevel.Value = determinism

  override def compute(split: Partition, context: TaskContext): Iterator[(Int, Array[Byte])] = {
    val part = split.asInstanceOf[StageRDD.Part]
    val input = parents.iterator.zip(part.inputs.iterator).flatMap { case (parent, partition) =>
      parent.iterator(partition, context)
    }
    WorkerTask.stream(request, part.number, input, settings, metrics).map(frame => (frame.target, frame.payload))
  }
}

object StageRDD {
  private final case class Part(index: Int, number: Int, inputs: Seq[Partition]) extends Partition {
    override def hashCode: Int = index
  }

  private final class Chosen[T](parent: RDD[T], chosen: Seq[Int]) extends NarrowDependency[T](parent) {
    override def getParents(index: Int): Seq[Int] = Seq(chosen(index))
  }
}
