package sparkflint.worker

import java.lang.management.ManagementFactory
import java.util.UUID
import java.util.concurrent.Callable
import javax.management.{InstanceNotFoundException, ObjectName, StandardMBean}

/**
 * Spark loads an uploaded jar anew for each streaming query, so one session has several pools in an executor. They lend
 * each other their idle workers, or there would be as many as queries times task slots.
 *
 * The copies share no class of ours, so they meet in the JVM's MBean server. A pool is listed only while it has an idle
 * worker, which lets its copy be unloaded. Sessions do not share, as a user's function may leave traces in a worker.
 */
private[worker] object OtherCopies {
  private val server = ManagementFactory.getPlatformMBeanServer
  private val copy = UUID.randomUUID

  private def nameOf(owner: String, ofCopy: Any) = new ObjectName(
    s"sparkflint:type=IdleWorkers,owner=$owner,copy=$ofCopy")

  /** `lend` gives up one idle worker of this pool, if it has any. */
  def offer(owner: String, lend: () => Option[Worker.Running]): Unit = if (!server.isRegistered(nameOf(owner, copy))) {
    val lender: Callable[Option[Worker.Running]] = () => lend()
    server.registerMBean(
      new StandardMBean(lender, classOf[Callable[Option[Worker.Running]]]),
      nameOf(owner, copy)): Unit
  }

  def withdraw(owner: String): Unit =
    if (server.isRegistered(nameOf(owner, copy))) server.unregisterMBean(nameOf(owner, copy))

  def borrow(owner: String): Option[Worker.Running] = {
    val others = server.queryNames(nameOf(owner, "*"), null).toArray(Array.empty[ObjectName]).iterator
    others.filter(_ != nameOf(owner, copy)).map(lentBy).collectFirst { case Some(running) => running }
  }

  private def lentBy(pool: ObjectName): Option[Worker.Running] =
    try server.invoke(pool, "call", null, null).asInstanceOf[Option[Worker.Running]]
    catch { case _: InstanceNotFoundException => None }
}
