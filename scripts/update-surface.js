// Adds what is new to the lists in test/surface, unless something that they promise is gone.
import { brokenPromises, currentSurface, promise, promisedSurface } from "./surface/surface.js";

const current = await currentSurface();
const broken = brokenPromises(promisedSurface(), current);
if (broken.length === 0) promise(current);
else {
  console.error(
    `sparkflint: the lists are unchanged, because released programs would break:\n  ${broken.join("\n  ")}`,
  );
  process.exitCode = 1;
}
