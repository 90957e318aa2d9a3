package sparkflint.streams

import org.apache.spark.unsafe.hash.Murmur3_x86_32

/**
 * The key under which Spark holds each bucket's state. It is part of the stored format.
 *
 * Spark places a key by its hash, so the buckets' own numbers would leave a third of as many partitions empty. These
 * keys fill one each. The first is 0 whatever the count, so a query with another count finds that state, and is refused.
 */
object BucketGroups {
  private val SparksSeed = 42

  def of(buckets: Int): Array[Int] = {
    def place(key: Int): Int = Math.floorMod(Murmur3_x86_32.hashInt(key, SparksSeed), buckets)
    val groups = Array.fill(buckets)(-1)
    var (key, found) = (0, 0)
    while (found < buckets) {
      val bucket = Math.floorMod(place(key) - place(0), buckets)
      if (groups(bucket) < 0) {
        groups(bucket) = key
        found += 1
      }
      key += 1
    }
    groups
  }
}
