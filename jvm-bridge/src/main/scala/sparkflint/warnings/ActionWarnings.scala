package sparkflint.warnings

import scala.collection.mutable

import sparkflint.protocol.Warning
import sparkflint.shim.Log

/** The warnings of one action, each once, with their counts added up. */
private[warnings] final class ActionWarnings {
  private val MostInAction = 100

  /** For each warning without its count, the count of each piece of work. */
  private val counts = mutable.LinkedHashMap.empty[Warning, mutable.Map[String, Long]]
  private val logged = mutable.Set.empty[Warning]

  /** What explain's analysis gets from each task. It travels as a warning: see src/engine/measures.ts. */
  private val MeasuresCode = "MEASURES"
  private val measures = mutable.ArrayBuffer.empty[Warning]

  def add(piece: String, reports: Seq[Warning]): Unit = synchronized {
    val (measured, warnings) = reports.partition(_.code == MeasuresCode)
    measures ++= measured
    val byKind = warnings.groupBy(_.copy(count = None))
    for (kind <- warnings.map(_.copy(count = None)).distinct if counts.contains(kind) || counts.size < MostInAction) {
      val pieces = counts.getOrElseUpdate(kind, mutable.Map.empty)
      val count = byKind(kind).flatMap(_.count).sum
      // A run that a LIMIT stopped has counted less than a whole one.
      if (count > 0) pieces(piece) = count.max(pieces.getOrElse(piece, 0L))
    }
    logNew(all.filter(_.count.isEmpty))
  }

  def all: Seq[Warning] = synchronized {
    counts.toSeq.map { case (kind, pieces) => kind.copy(count = Some(pieces.values.sum).filter(_ > 0)) }
  }

  def forClient: Seq[Warning] = synchronized(all ++ measures)

  def logNew(warnings: Seq[Warning]): Unit = synchronized {
    warnings.filter(logged.add).foreach(warning => Log.warn(warning.toString))
  }
}
