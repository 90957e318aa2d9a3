// Editors show doc comments. So the first paragraph of each method's comment is written from its declaration. Any
// further paragraph is the method's own, for what holds only in TypeScript.
import { docCommentOf, paragraphsOf, parseSource, SERIES, SERIES_FILES, signaturesIn } from "./sources.js";

const WIDTH = 120;

/** The source files that have declared methods, each with the entries that it may implement. */
function implementations({ operators, summarizers, models, readers, actions }) {
  const methods = [...SERIES_FILES, `${SERIES}/dataset.ts`, "src/client/regression/regression.ts"];
  return [
    ...methods.map((path) => [path, [...operators, ...actions]]),
    ["src/client/session/session.ts", [...operators, ...readers]],
    ...["summarizers", "diagnostics", "own-summarizers"].map((name) => [`${SERIES}/${name}.ts`, summarizers]),
    [`${SERIES}/models.ts`, models],
  ];
}

/** Each such file's path, and its text with the descriptions in place. */
export function describedSources(catalog) {
  return implementations(catalog).map(([path, entries]) => {
    const file = parseSource(path);
    // From the end, so that the earlier positions stay true.
    const text = signaturesIn(file).reduceRight((sofar, signature) => {
      const entry = entries.find(({ name }) => name === signature.name.text);
      return entry ? withDescription(sofar, signature, entry.description) : sofar;
    }, file.text);
    return [path, text];
  });
}

function withDescription(text, signature, description) {
  const start = signature.getStart();
  const indent = text.slice(text.lastIndexOf("\n", start) + 1, start);
  const comment = docComment([description, ...paragraphsOf(signature).slice(1)], indent);
  return `${text.slice(0, (docCommentOf(signature) ?? signature).getStart())}${comment}\n${indent}${text.slice(start)}`;
}

function docComment(paragraphs, indent) {
  const short = `/** ${paragraphs[0]} */`;
  if (paragraphs.length === 1 && indent.length + short.length <= WIDTH) return short;
  const line = new RegExp(String.raw`\S.{0,${WIDTH - indent.length - " * ".length - 1}}(?= |$)`, "g");
  const lines = paragraphs.flatMap((paragraph) => ["", ...paragraph.match(line)]).slice(1);
  return ["/**", ...lines.map((words) => ` * ${words}`.trimEnd()), " */"].join(`\n${indent}`);
}
