import type { z } from 'zod';
import { groupDigits } from '../../shared/amounts';
import { QuorateError } from '../../shared/errors';
import { count, listWords } from '../../shared/words';

const KINDS: Record<string, string> = {
  string: 'text',
  number: 'a number',
  int: 'a whole number',
  boolean: 'true or false',
  array: 'a list',
};

function bound(origin: string, side: 'most' | 'least', limit: number): string {
  if (origin === 'string') return `must have at ${side} ${count(limit, 'character')}`;
  if (origin === 'array') return `must have at ${side} ${count(limit, 'entry', 'entries')}`;
  return `must be at ${side} ${groupDigits(limit)}`;
}

/** The rule that was broken, in our words. A schema's own message still comes first. */
export function ruleInWords(issue: z.core.$ZodRawIssue): string {
  switch (issue.code) {
    case 'too_big':
      return bound(issue.origin, 'most', Number(issue.maximum));
    case 'too_small':
      if (issue.inclusive === false) return `must be more than ${issue.minimum}`;
      if (issue.minimum === 1 && issue.origin === 'string') return 'must not be empty';
      return bound(issue.origin, 'least', Number(issue.minimum));
    case 'invalid_type':
      return issue.input === undefined ? 'is missing' : `must be ${KINDS[issue.expected] ?? 'of another kind'}`;
    case 'invalid_value':
      return `must be ${listWords(issue.values.map(String), 'or')}`;
    case 'unrecognized_keys':
      return 'has a field that Quorate does not know';
    default:
      return 'is not in a form that Quorate takes';
  }
}

/** Names the field and the rule, never the value, which may be a secret. */
export function badRequest({ issues }: z.ZodError): QuorateError {
  const [issue] = issues;
  const field = issue?.path.join('.') || 'input';
  return new QuorateError('bad-request', `The ${field} ${issue?.message}.`, { details: { field } });
}
