package sparkflint.files

import java.util.{Collections, LinkedHashMap, Map => JavaMap}

import scala.collection.mutable
import scala.jdk.CollectionConverters._

import sparkflint.footers.{DataFile, Footer, StoredType, StoredValues}

/** What the driver remembers of files. Each entry is of one version of a file, so none goes stale. */
private[files] final class FooterCache {
  private val fingerprints = leastRecentlyUsed[DataFile, Long](100000)
  private val footers = leastRecentlyUsed[Long, Footer](200)
  private val statistics = leastRecentlyUsed[(DataFile, Int), StoredValues](20000)
  private val decompressible = leastRecentlyUsed[(DataFile, Int), Boolean](20000)

  def fingerprint(file: DataFile): Option[Long] = fingerprints.get(file)

  def keepFingerprint(file: DataFile, fingerprint: Long): Unit = fingerprints(file) = fingerprint

  def footer(file: DataFile): Option[Footer] = fingerprint(file).flatMap(footers.get)

  /** Gives the one copy that stands for all equal footers. */
  def keepFooter(file: DataFile, footer: Footer): Footer = {
    keepFingerprint(file, footer.fingerprint)
    remembered(footers, footer.fingerprint)(footer)
  }

  def values(file: DataFile, column: StoredType)(read: => StoredValues): StoredValues =
    remembered(statistics, (file, column.id))(read)

  def canDecompress(file: DataFile, column: StoredType)(read: => Boolean): Boolean =
    remembered(decompressible, (file, column.id))(read)

  /** No lock is held while a file is read. */
  private def remembered[Key, Value](known: mutable.Map[Key, Value], key: Key)(read: => Value): Value =
    known.get(key).getOrElse {
      val value = read
      known(key) = value
      value
    }

  private def leastRecentlyUsed[Key, Value](most: Int): mutable.Map[Key, Value] = {
    val entries = new LinkedHashMap[Key, Value](16, 0.75f, true) {
      override def removeEldestEntry(eldest: JavaMap.Entry[Key, Value]): Boolean = size > most
    }
    Collections.synchronizedMap(entries).asScala
  }
}
