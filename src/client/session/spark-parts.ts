// What only a session on Spark needs. It is loaded by the first `connect()`: it brings gRPC, which takes long to load, and
// the Connect message types, which a build with no Java lacks.
export { ConnectClient } from "../connect/client.js";
export { Driver } from "../launch/driver.js";
export { startInProcess } from "../launch/in-process.js";
export { SparkBackend } from "../spark/spark-backend.js";
