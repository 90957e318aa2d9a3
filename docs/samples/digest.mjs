// A module for fromModule(). A function of node:crypto cannot travel in a closure, but a module may import it.
import { createHash } from "node:crypto";

export function digest(text) {
  return createHash("sha256").update(text).digest("hex").slice(0, 8);
}
