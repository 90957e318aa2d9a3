package sparkflint.worker

import java.nio.charset.StandardCharsets.UTF_8
import java.nio.file.Files

import sparkflint.common.Settings
import sparkflint.protocol.{DeclareModule, Failure, RawJson}
import sparkflint.testing.SparkSuite

/** `WorkerTask` with a script in the worker's place, which breaks the wire as the real one cannot be made to. */
class WireFaultSuite extends SparkSuite {
  private val Prelude =
    """const fs = require("fs");
      |const write = (bytes) => fs.writeSync(1, bytes);
      |const header = (kind, length) => Buffer.from(Int32Array.of(kind, 0, length).buffer);
      |const frame = (kind, text) => write(Buffer.concat([header(kind, text.length), Buffer.from(text)]));
      |process.stdin.resume();
      |""".stripMargin

  private lazy val settings = Settings.of(spark.sessionState.conf)

  /** The script's answers. Its process must have ended soon afterwards, however the task went. */
  private def run(script: String, timeoutMillis: Long = 60000): Seq[String] = withFolder { folder =>
    val (node, program, pid) = (folder.resolve("node"), folder.resolve("script.cjs"), folder.resolve("pid"))
    Files.writeString(program, Prelude + script)
    Files.writeString(
      node,
      s"""#!/bin/sh
         |[ "$$1" = --version ] && exec node --version
         |echo $$$$ > "$pid"
         |exec node "$program"
         |""".stripMargin)
    assert(node.toFile.setExecutable(true))
    val scripted = settings.copy(node = node.toString, workerTimeoutMillis = timeoutMillis, workerIdleMillis = 1)
    try WorkerTask.exchange(DeclareModule("unread", ""), Iterator.empty, scripted).map(new String(_, UTF_8))
    finally eventually(assert(!ProcessHandle.of(Files.readString(pid).trim.toLong).isPresent))
  }

  private def end(version: String) = s"""frame(${Frame.End}, '{"version":"$version","cpuMillis":1,"peakBytes":1}');"""

  private def assertFails(failure: Failure, code: String, phrases: String*): Unit = {
    assert(failure.code == code)
    for (phrase <- phrases) assert(failure.message.contains(phrase))
  }

  test("a script that keeps to the protocol is heard") {
    assert(run(s"""frame(${Frame.Data}, "a"); frame(${Frame.Data}, ""); ${end(settings.version)}""") == Seq("a", ""))
  }

  test("death in mid-frame gives the status and the last of stderr") {
    val script = s"""write(header(${Frame.Data}, 100)); write("short"); console.error("last words"); process.exit(3);"""
    assertFails(interceptFailure(run(script)), "WORKER_FAILED", "status 3", "last words")
  }

  test("a clean exit between frames does not pass for a whole answer") {
    assertFails(interceptFailure(run(s"""frame(${Frame.Data}, "a"); process.exit(0);""")), "WORKER_FAILED", "status 0")
  }

  test("text in place of a frame") {
    assertFails(interceptFailure(run("""write("Debugger listening\n");""")), "WORKER_FAILED", "other than its answer")
  }

  test("silence names the setting") {
    assertFails(interceptFailure(run("", timeoutMillis = 1000)), "WORKER_FAILED", "spark.flint.worker.timeout")
  }

  test("an error frame keeps its code, message and parts, also after rows") {
    val parts = """["Pass ",{"option":"timeUnit"}]"""
    val error = s"""{"code":"INVALID_ARGUMENT","message":"Pass timeUnit","parts":$parts}"""
    val failure = interceptFailure(run(s"""frame(${Frame.Data}, "a"); frame(${Frame.Error}, '$error');"""))
    assert(failure == Failure("INVALID_ARGUMENT", "Pass timeUnit", Some(RawJson(parts))))
  }

  test("a worker of another version is refused") {
    assertFails(interceptFailure(run(end("0.0.0"))), "VERSION_MISMATCH", "0.0.0")
  }
}
