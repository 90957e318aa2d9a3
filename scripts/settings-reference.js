// docs/settings.md, from spark-conf/settings.json. Running this file writes it; a test holds the two together.
import { readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

export function settingsReference() {
  const settings = JSON.parse(readFileSync(new URL("../spark-conf/settings.json", import.meta.url), "utf8"));
  const rows = Object.entries(settings).map(
    ([key, { default: fallback, meaning }]) => `| \`${key}\` | ${fallback ? `\`${fallback}\`` : "none"} | ${meaning} |`,
  );
  return `# Settings

<!-- Made from spark-conf/settings.json by: node scripts/settings-reference.js -->

Pass them in \`connect()\`'s \`conf\`, or with \`--conf\`.

| Setting | Default | Meaning |
| --- | --- | --- |
${rows.join("\n")}

[\`spark-conf/\`](../spark-conf) also holds the Spark settings that the client applies, each with its reason.
\`session.properties\` is for every session; it sets the session's zone to UTC.
`;
}

if (process.argv[1] === fileURLToPath(import.meta.url))
  writeFileSync(new URL("../docs/settings.md", import.meta.url), settingsReference());
