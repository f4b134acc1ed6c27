import type { Finding, Severity } from '../../../shared/findings';
import { unnamedCosigner } from '../../../shared/policy-words';
import { plainText } from '../../../shared/text';
import { listWords } from '../../../shared/words';
import type { Wallet } from '../wallet';

/** A hostile PSBT can repeat one fault thousands of times; nobody reads that many. */
const MAX_LISTED = 8;
const MAX_FINDINGS_OF_A_CODE = 20;
const ORDER: Record<Severity, number> = { block: 0, warn: 1, info: 2 };

export function shortList(items: readonly string[], word: 'and' | 'or' = 'and'): string {
  const shown = items.slice(0, MAX_LISTED);
  if (items.length > shown.length) shown.push(`${items.length - shown.length} more`);
  return listWords(shown, word);
}

/** Such as "input 2" or "inputs 1, 2 and 5". People count from 1. */
export function inputsNamed(indexes: readonly number[]): string {
  return `input${indexes.length > 1 ? 's' : ''} ${shortList(indexes.map((index) => String(index + 1)))}`;
}

export function cosignerNamed(wallet: Wallet, names: readonly string[], keyIndex: number): string {
  return `${plainText(names[keyIndex] ?? unnamedCosigner(keyIndex))} (${wallet.keys[keyIndex]?.fingerprint})`;
}

/** The gravest first, with long runs of one code cut short and counted. */
export function tidyFindings(findings: readonly Finding[]): Finding[] {
  const counts = new Map<string, number>();
  const kept = findings.filter(({ code }) => {
    counts.set(code, (counts.get(code) ?? 0) + 1);
    return (counts.get(code) ?? 0) <= MAX_FINDINGS_OF_A_CODE;
  });
  for (const [code, count] of counts) {
    const severity = kept.find((finding) => finding.code === code)?.severity;
    if (!severity || count <= MAX_FINDINGS_OF_A_CODE) continue;
    kept.push({ code, severity, message: `The same applies in ${count - MAX_FINDINGS_OF_A_CODE} more places.` });
  }
  return kept.sort((a, b) => ORDER[a.severity] - ORDER[b.severity]);
}
