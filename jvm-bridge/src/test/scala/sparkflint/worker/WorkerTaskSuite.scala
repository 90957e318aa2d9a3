package sparkflint.worker

import java.nio.file.Files

import org.apache.spark.sql.catalyst.InternalRow
import org.apache.spark.sql.types.{LongType, StructType}

import sparkflint.arrow.BatchDecoder
import sparkflint.common.Settings
import sparkflint.protocol.{CallFunctions, DeclareModule, FunctionCall, TableSchema}
import sparkflint.testing.{ArrowStreams, SparkSuite}

/** With the real worker, which runs the functions of functions.cjs. */
class WorkerTaskSuite extends SparkSuite {
  private lazy val settings = Settings.of(spark.sessionState.conf)
  private lazy val declared =
    WorkerTask.ask(DeclareModule("functions.cjs", Files.readString(SparkSuite.FunctionsFile)), settings)

  private def request(function: String) =
    CallFunctions(
      Seq(FunctionCall(declared.find(_.name == function).get.whole, Seq(0))),
      TableSchema.of(new StructType().add("x", LongType)))

  private def batch(values: Seq[Long]): Array[Byte] = ArrowStreams.write(Seq(LongType), values.map(InternalRow(_)))

  private def call(function: String, input: Iterator[Array[Byte]], using: Settings = settings): Seq[Seq[Long]] =
    WorkerTask.exchange(request(function), input, using).map { bytes =>
      val answer = BatchDecoder.decode(Seq(LongType), bytes)
      answer.column(0).getLongs(0, answer.numRows).toSeq
    }

  /** The pool hands out the worker that it took back last. */
  private def nextWorker(): Long = call("js_pid", Iterator(batch(Seq(0)))).head.head

  private def assertEnds(pid: Long): Unit = eventually(assert(!ProcessHandle.of(pid).isPresent))

  test("a question gets its answer") {
    assert(declared.map(_.name).toSet == Set("js_twice", "js_plus", "js_positive", "js_pid"))
  }

  test("answers come whole and in order, when there are more of them than the pipes and the queues hold") {
    val inputs = Seq.fill(20)(Vector.fill(pick(Seq(1, 20000)))(random.nextLong() / 2))
    val answers = call("js_twice", inputs.iterator.map(batch))
    assert(answers.map(_.size) == inputs.map(_.size))
    assertSameRows(answers.flatten.map(_.toString), inputs.flatten.map(value => (2 * value).toString))
  }

  test("no input gives no answer") {
    assert(call("js_twice", Iterator.empty).isEmpty)
  }

  test("a worker that has finished serves the next task") {
    assert(Seq.fill(3)(nextWorker()).distinct.size == 1)
  }

  test("a function's error comes with its code, and its worker is replaced") {
    val first = nextWorker()
    val failure = interceptFailure(call("js_positive", Iterator(batch(Seq(1, -7)))))
    assert(failure.code == "FUNCTION_FAILED" && failure.message.contains("-7 is not positive"))
    assertEnds(first)
    assert(call("js_twice", Iterator(batch(Seq(4)))) == Seq(Seq(8)))
  }

  test("an input that fails ends its worker, which is left in mid-task") {
    val first = nextWorker()
    val failing = Iterator(batch(Seq(1))) ++ Iterator.fill(1)(throw new ArithmeticException)
    intercept[ArithmeticException](call("js_twice", failing))
    assertEnds(first)
  }

  test("a worker refuses a driver of another version") {
    assert(
      interceptFailure(call("js_twice", Iterator.empty, settings.copy(version = "0.0.0"))).code == "VERSION_MISMATCH")
  }

  test("a task that stops reading has taken little of an endless input, and ends its worker") {
    val result = spark.sql(s"SELECT js_pid(id) FROM range(0, ${Long.MaxValue}, 1, 1) LIMIT 1").collect()
    assertEnds(result.head.getLong(0))
  }
}
