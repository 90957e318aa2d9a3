package sparkflint.exchange

import org.apache.spark.rdd.RDD

import sparkflint.protocol.PageStats
import sparkflint.shim.DeterministicLevel

/**
 * One of a query's tables, as Arrow batches in source order.
 *
 * @param surveyed what the survey reads: the same batches, or just their times
 * @param rowBytes the size of a row, where `surveyed` does not show it. Like that, it may run a job, so it waits to be asked
 * @param determinism whether reading it again gives the same rows, and in the same order
 */
final case class StageInput(
    batches: RDD[Array[Byte]],
    surveyed: () => RDD[Array[Byte]],
    rowBytes: () => Option[Double],
    sliceable: Option[Sliceable],
    determinism: DeterministicLevel.Value)

/** A table that knows where its times lie, and can be read by them. */
trait Sliceable {
  def pages: Seq[PageStats]

  /** The size of a row in Arrow. */
  def rowBytes: Double

  /** Whether a page that is larger than a range was seen to be in no time order. Only speed may depend on it. */
  def isUnsorted: Boolean

  /** Whether a filter drops rows as they are read, so that `pages` only bound them. */
  def isFiltered: Boolean

  /** The positions of the columns that seem to have too many values for a dictionary. Only speed may depend on it. */
  def manyValued: Seq[Int]

  /** A partition for each list of closed spans, with the rows in them, and maybe others, in source order. */
  def slices(spans: Seq[Seq[(Long, Long)]], columns: Seq[Int]): RDD[Array[Byte]]
}
