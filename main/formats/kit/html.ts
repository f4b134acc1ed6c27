import { plainText } from '../../../shared/text';

/** Markup of our own. Anything else that goes into a page is escaped, so a name cannot become a tag. */
export class Markup {
  constructor(readonly source: string) {}
}

type Part = Markup | string | number | Part[];

function sourceOf(part: Part): string {
  if (part instanceof Markup) return part.source;
  if (Array.isArray(part)) return part.map(sourceOf).join('');
  return plainText(String(part)).replace(/[&<>]/g, (char) => ({ '&': '&amp;', '<': '&lt;' })[char] ?? '&gt;');
}

/** Values may stand only between tags, never in an attribute. */
export function html(pieces: TemplateStringsArray, ...values: Part[]): Markup {
  return new Markup(pieces.map((piece, at) => piece + sourceOf(values[at] ?? '')).join(''));
}

export const PRINT_STYLE = new Markup(`
@page { margin: 16mm; }
body { max-width: 180mm; margin: 2em auto; padding: 0 1em; font: 10.5pt/1.45 system-ui, sans-serif; color: #000; background: #fff; }
body, code, pre { font-variant-ligatures: none !important; }
h1 { font-size: 20pt; margin: 0; }
h2 { font-size: 13pt; margin: 1.4em 0 0.4em; border-bottom: 1px solid #000; break-after: avoid; }
table { width: 100%; border-collapse: collapse; }
th, td { padding: 0.25em 1em 0.25em 0; text-align: left; vertical-align: top; border-bottom: 1px solid #ccc; }
code, pre { font: 8.5pt/1.5 ui-monospace, "DejaVu Sans Mono", Consolas, monospace; overflow-wrap: anywhere; }
pre { margin: 0.4em 0; padding: 0.5em; white-space: pre-wrap; word-break: break-all; border: 1px solid #999; }
bdi { overflow-wrap: anywhere; }
figure { margin: 0.8em 0; text-align: center; }
figure svg { width: 85mm; max-width: 100%; }
figure.dense svg { width: 150mm; }
figure, tr, pre { break-inside: avoid; }
li { margin-bottom: 0.7em; }
.notice { padding: 0.6em 0.9em; border: 2px solid #000; }
.groups span { display: inline-block; margin-right: 0.5ch; }
@media print { body { margin: 0; padding: 0; } }
`);
