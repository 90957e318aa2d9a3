// The part of the reference about what has no declaration, since only TypeScript has it. It is made of the doc comments.
import { code, table } from "./markdown.js";
import {
  inlineMembersOf,
  membersOf,
  paragraphsOf,
  parseSource,
  SERIES,
  SERIES_FILES,
  signaturesIn,
} from "./sources.js";

const OPEN = "src/client/session/open.ts";
const TIMES = "src/udf/closures/times.ts";

/** `only` names the public ones among a file's exports. `options` are interfaces, each with the calls that take it. */
const TOPICS = [
  {
    title: "Opening a session",
    files: [OPEN],
    options: [
      [OPEN, "LocalOptions", "all"],
      [OPEN, "ConnectOptions", "`connect(options)`"],
      [OPEN, "RemoteOptions", "`connect(url, options)`"],
    ],
  },
  { title: "Other methods of a session", files: ["src/client/session/session.ts"] },
  {
    title: "Other methods of a series",
    files: [...SERIES_FILES, `${SERIES}/dataset.ts`],
    options: [
      [`${SERIES}/options.ts`, "ActionOptions", "every action"],
      ["src/client/output/row-forms.ts", "RowForm", "`toArray`, `rows`, `first`"],
      [`${SERIES}/explain.ts`, "ExplainOptions", "`explain`"],
      [`${SERIES}/summary-methods.ts`, "ResumeOptions", "`summarize`, `addSummaryColumns`, `summaryState`"],
    ],
  },
  {
    title: "Methods of a streaming query",
    files: [`${SERIES}/streaming-query.ts`],
    options: [["src/client/backend/streams.ts", "StreamProgress", "the result of `progress`"]],
  },
  { title: "Windows", files: [`${SERIES}/windows.ts`] },
  {
    title: "Methods of a summarizer",
    files: [`${SERIES}/summarizer.ts`],
    only: ["prefix", "as", "minCount", "where"],
  },
  { title: "Methods of a model", files: [`${SERIES}/model.ts`], only: ["as"] },
  {
    title: "Helpers",
    files: [
      ...[TIMES, "src/udf/closures/library.ts"],
      ...["functions", "summarizer", "model", "sql-parameters"].map((name) => `${SERIES}/${name}.ts`),
    ],
    only: [
      ...["toDate", "toTime", "defineFunction", "readChunk", "writeChunk"],
      ...["fromModule", "parseSummarizers", "parseModels", "needsSpark"],
    ],
    options: [[TIMES, "ToTimeOptions", "`toTime`"]],
  },
];

/** `declared` are the names of the methods that have a section of their own. */
export function typeScriptSections(declared) {
  return TOPICS.map(({ title, files, only, options = [] }) => {
    const signatures = files
      .flatMap((path) => signaturesIn(parseSource(path)))
      .filter(({ name }) => (only ? only.includes(name.text) : !declared.includes(name.text)));
    const rows = optionRows(signatures, options);
    const tables = [table(["Call", "Meaning"], callRows(signatures))];
    if (rows.length > 0) tables.push(table(["Option", "Of", "Meaning"], rows));
    return `### ${title}\n\n${tables.join("\n")}`;
  });
}

/** An overload or an override with no comment of its own gets no row. */
function callRows(signatures) {
  const described = signatures.filter((signature) => paragraphsOf(signature).length > 0);
  const others = signatures.filter(({ name }) => !described.some((one) => one.name.text === name.text));
  return [...described, ...others].map((signature) => [code(callText(signature)), meaningOf(signature)]);
}

function optionRows(signatures, interfaces) {
  const named = interfaces.flatMap(([path, name, calls]) =>
    membersOf(parseSource(path), name).map((member) => [member, calls]),
  );
  const inline = signatures.flatMap(({ name, parameters }) =>
    parameters.flatMap(inlineMembersOf).map((member) => [member, code(name.text)]),
  );
  return [...named, ...inline].map(([member, calls]) => [code(member.name.text), calls, meaningOf(member)]);
}

function callText(signature) {
  if (signature.getText().startsWith("get ")) return signature.name.text;
  const parameters = signature.parameters.map(
    ({ name, questionToken, initializer }) =>
      `${name.text ?? "options"}${(questionToken ?? initializer) === undefined ? "" : "?"}`,
  );
  return `${signature.name.text}(${parameters.join(", ")})`;
}

function meaningOf(node) {
  const text = paragraphsOf(node).join(" ");
  if (text === "") throw new Error(`Give ${node.name.text} a doc comment, in ${node.getSourceFile().fileName}.`);
  return text;
}
