package sparkflint.testing

import java.nio.file.{Files, Path}

import scala.util.Random

import org.apache.commons.io.FileUtils
import org.scalactic.source.Position
import org.scalatest.{Failed, Outcome}
import org.scalatest.funsuite.AnyFunSuite

import sparkflint.arrow.ArrowMemory
import sparkflint.common.FlintError
import sparkflint.protocol.Failure

/** Each test gets the same random numbers in every run, and fails if it ends with Arrow memory held. */
abstract class BridgeSuite extends AnyFunSuite {
  protected val random = new Random

  override def withFixture(test: NoArgTest): Outcome = {
    random.setSeed(test.name.hashCode.toLong)
    // A test that has failed may have left memory behind, which is not the fault of the next.
    val before = ArrowMemory.allocatedBytes
    val outcome = super.withFixture(test)
    val held = ArrowMemory.allocatedBytes - before
    if (outcome.isSucceeded && held != 0) Failed(s"The test ended with $held bytes of Arrow memory held.") else outcome
  }

  protected def pick[T](choices: Seq[T]): T = choices(random.nextInt(choices.size))

  protected def withFolder[T](use: Path => T): T = {
    val folder = Files.createTempDirectory("sparkflint-suite")
    try use(folder)
    finally FileUtils.deleteDirectory(folder.toFile)
  }

  protected def interceptFailure(body: => Any)(implicit position: Position): Failure =
    intercept[Exception](body) match {
      case FlintError(failure) => failure
      case other => fail("The error is not one of ours.", other)
    }

  /** Names the first row that differs, where a plain comparison would print thousands. */
  protected def assertSameRows(actual: Seq[String], expected: Seq[String])(implicit position: Position): Unit = {
    for (((found, wanted), row) <- actual.iterator.zip(expected).zipWithIndex.find { case ((a, b), _) => a != b })
      fail(s"Row $row is $found, but should be $wanted.")
    assert(actual.size == expected.size)
  }
}
