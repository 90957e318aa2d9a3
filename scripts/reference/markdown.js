export function code(value) {
  return `\`${value}\``;
}

/** Its columns are not padded, so that a changed row changes one line. */
export function table(headings, rows) {
  const line = (cells) => `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |\n`;
  return [headings, headings.map(() => "---"), ...rows].map(line).join("");
}

/** Links to the headings of these names on the same page. */
export function links(names) {
  return `${names.map((name) => `[${name}](#${name.toLowerCase()})`).join(" · ")}\n`;
}
