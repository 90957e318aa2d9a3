package org.apache.spark.sql.connect.flint

import org.apache.spark.SparkContext
import org.apache.spark.sql.connect.service.SparkConnectService

/** The Connect service of a driver of ours. It takes its address and its token from the application's settings. */
object ConnectService {
  /** Gives the port. */
  def start(context: SparkContext): Int = {
    SparkConnectService.start(context)
    SparkConnectService.localPort
  }

  def stop(): Unit = SparkConnectService.stop()
}
