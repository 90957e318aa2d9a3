package sparkflint.shim

import scala.collection.mutable

/** What we miss of Scala 2.13's library in 2.12, with which Spark 3.5 is built. */
object Backports {
  def when[Value](condition: Boolean)(value: => Value): Option[Value] = if (condition) Some(value) else None

  def groupMap[Item, Key, Value](items: Seq[Item])(key: Item => Key)(value: Item => Value): Map[Key, Seq[Value]] =
    items.groupBy(key).map { case (shared, group) => shared -> group.map(value) }

  /** The first item of each key. */
  def distinctBy[Item, Key](items: Seq[Item])(key: Item => Key): Seq[Item] = {
    val seen = mutable.Set.empty[Key]
    items.filter(item => seen.add(key(item)))
  }

  def nextOption[Item](items: Iterator[Item]): Option[Item] = when(items.hasNext)(items.next())
}
