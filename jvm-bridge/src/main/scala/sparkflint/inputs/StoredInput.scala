package sparkflint.inputs

import org.apache.spark.rdd.RDD
import org.apache.spark.storage.StorageLevel

import sparkflint.shim.DeterministicLevel

/**
 * A copy of an input on the executors' disks, so that the survey and the route stage see the same rows.
 *
 * An input that cannot repeat its rows is never read again, as new rows would not fit the ranges that are already made.
 * It is kept on two executors instead, so that it outlasts the loss of one.
 */
final class StoredInput private[inputs] (batches: RDD[Array[Byte]], level: DeterministicLevel.Value) {
  val isOnlyCopy: Boolean = level == DeterministicLevel.INDETERMINATE

  val determinism: DeterministicLevel.Value = if (isOnlyCopy) DeterministicLevel.DETERMINATE else level

  val surveyed: RDD[Array[Byte]] = {
    val storage = if (isOnlyCopy && !batches.context.isLocal) StorageLevel.DISK_ONLY_2 else StorageLevel.DISK_ONLY
    val stored = batches.setName("sparkflint stored input").persist(storage)
    if (isOnlyCopy) stored.localCheckpoint() else stored
  }

  /** The same, as an RDD of its own, by which the route stage is known. */
  val routed: RDD[Array[Byte]] = surveyed.mapPartitions(identity)

  private[inputs] def drop(): Unit = surveyed.unpersist(): Unit
}
