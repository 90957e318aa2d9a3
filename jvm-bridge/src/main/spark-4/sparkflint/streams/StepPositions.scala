package sparkflint.streams

import scala.collection.concurrent.TrieMap

import org.apache.spark.TaskContext

import sparkflint.protocol.StepPosition

/**
 * Takes a step's position past the SQL that follows it, to the next step's route in the same task. So that step goes on
 * even where a filter lets no row pass. After a shuffle it hears nothing, and goes by the rows that it gets.
 */
object StepPositions {
  private val byTaskAndStep = TrieMap.empty[(Long, String), StepPosition]

  def tell(step: String, position: StepPosition): Unit = {
    val key = keyOf(step)
    if (byTaskAndStep.put(key, position).isEmpty) {
      TaskContext.get().addTaskCompletionListener[Unit](_ => byTaskAndStep.remove(key): Unit): Unit
    }
  }

  def heard(step: String): Option[StepPosition] = byTaskAndStep.get(keyOf(step))

  private def keyOf(step: String): (Long, String) = (TaskContext.get().taskAttemptId(), step)
}
