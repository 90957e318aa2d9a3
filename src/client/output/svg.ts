// From Observable Plot's elements to text that any reader of SVG takes.

/** XML cannot hold control characters, even escaped. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, "\ufffd");
}

export function escaped(text: string): string {
  return printable(text).replace(/[&<>"]/g, (mark) => `&#${mark.charCodeAt(0)};`);
}

export interface Element {
  readonly localName?: string;
  readonly textContent: string;
  readonly attributes: Iterable<{ name: string; value: string }>;
  readonly childNodes: Iterable<Element>;
}

/** As XML: the DOM's text is HTML, whose entities and bare `<` in attributes no SVG reader takes. */
export function serialized({ localName, textContent, attributes, childNodes }: Element): string {
  if (!localName || localName.startsWith("#")) return escaped(textContent.replaceAll("\n", " "));
  const attributeText = Array.from(attributes, ({ name, value }) => ` ${name}="${escaped(value)}"`).join("");
  return `<${localName}${attributeText}>${Array.from(childNodes, serialized).join("")}</${localName}>`;
}

export function asPage(svg: string, title: string): string {
  return `<!doctype html>\n<html lang="en">\n<meta charset="utf-8">\n<title>${escaped(title)}</title>\n${svg}\n</html>\n`;
}
