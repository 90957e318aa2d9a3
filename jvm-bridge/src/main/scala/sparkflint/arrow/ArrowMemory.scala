package sparkflint.arrow

import org.apache.arrow.memory.{BufferAllocator, RootAllocator}

/** The root of all our Arrow memory. Whoever takes an allocator closes it, and Arrow throws there if a buffer leaked. */
object ArrowMemory {
  private lazy val root = new RootAllocator()

  def newAllocator(name: String): BufferAllocator = root.newChildAllocator(name, 0, Long.MaxValue)

  /** Zero whenever no task runs. */
  def allocatedBytes: Long = root.getAllocatedMemory
}
