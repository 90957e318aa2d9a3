// How the text of a flag becomes its value. Commander passes the value of the flag's earlier use.
import { InvalidArgumentError } from "commander";

export function list(text: string, earlier: string[] = []): string[] {
  return [
    ...earlier,
    ...text
      .split(",")
      .map((name) => name.trim())
      .filter(Boolean),
  ];
}

export function repeated(text: string, earlier: string[] = []): string[] {
  return [...earlier, text];
}

export function pairs(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const [, name, value] = /^([^=]+)=(.*)$/s.exec(text) ?? [];
  if (name === undefined) throw new InvalidArgumentError("Write it as name=value.");
  return { ...earlier, [name]: value! };
}

export function number(text: string): number {
  if (text.trim() === "" || !Number.isFinite(Number(text))) throw new InvalidArgumentError("Give a number.");
  return Number(text);
}
