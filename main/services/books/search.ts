export function fold(text: string): string {
  return text.normalize().toLowerCase();
}

export function searchWords(search: string): string[] {
  return fold(search).split(/\s+/).filter(Boolean);
}

const { compare } = new Intl.Collator(undefined, { numeric: true, sensitivity: 'base' });

/** From A to Z, with the unlabelled last. */
export function compareLabels(left: string, right: string): number {
  return left && right ? compare(left, right) : Number(!left) - Number(!right);
}
