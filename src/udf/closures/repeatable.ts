import { isRecord } from "../../engine/parameters/parameters.js";
import type { Item, Parcel } from "./parcel.js";

const CHANCE_OR_CLOCK =
  /\b(Math\.random|crypto\.(randomUUID|getRandomValues)|(Date|performance)\.now|process\.hrtime)\b|\bnew Date\(\)/;

/** Whether a function packed within an operator's arguments plainly draws random numbers or reads the clock. */
export function drawsOnChanceOrClock(value: unknown): boolean {
  if (isRecord(value) && isRecord(value.packed) && Array.isArray(value.packed.items))
    return (value.packed.items as Parcel["items"]).some((item) => CHANCE_OR_CLOCK.test(codeText(item)));
  return typeof value === "object" && value !== null && Object.values(value).some(drawsOnChanceOrClock);
}

function codeText(item: Item): string {
  return item.kind === "function" ? item.expression : item.kind === "global" ? item.path.join(".") : "";
}
