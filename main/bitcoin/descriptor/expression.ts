import { QuorateError } from '../../../shared/errors';
import { MAX_DESCRIPTOR_DEPTH } from '../../../shared/limits';
import { badDescriptor } from './refusals';

/** `name(args)`, `{args}` with the name `{`, or a bare word, whose `args` is null. */
export interface Expression {
  name: string;
  args: Expression[] | null;
  /** Where `name` starts in the text. */
  start: number;
  /** For `musig()` alone: what follows its bracket, and where that ends. */
  tail?: { text: string; end: number };
}

export function checkDepth(depth: number): void {
  if (depth <= MAX_DESCRIPTOR_DEPTH) return;
  throw new QuorateError(
    'too-large',
    `A descriptor may be nested at most ${MAX_DESCRIPTOR_DEPTH} deep, and this one is deeper.`,
    { details: { limitDepth: MAX_DESCRIPTOR_DEPTH } },
  );
}

export function parseExpression(text: string): Expression {
  const word = /[^(){},]*/y;
  let at = 0;

  function expression(depth: number): Expression {
    const start = at;
    word.lastIndex = start;
    const name = word.exec(text)?.[0] ?? '';
    at += name.length;
    const isBranch = name === '' && text[at] === '{';
    if (!isBranch && text[at] !== '(') return { name, args: null, start };
    checkDepth(depth + 1);
    const args: Expression[] = [];
    do {
      at++;
      args.push(expression(depth + 1));
    } while (text[at] === ',');
    const closer = isBranch ? '}' : ')';
    if (text[at] !== closer) throw badDescriptor(`"${closer}" is missing at character ${at + 1}`);
    at++;
    // The only function that is followed by derivation steps.
    if (name === 'musig') {
      word.lastIndex = at;
      const tail = word.exec(text)?.[0] ?? '';
      at += tail.length;
      return { name, args, start, tail: { text: tail, end: at } };
    }
    return { name: isBranch ? '{' : name, args, start };
  }

  const root = expression(0);
  if (at < text.length) throw badDescriptor(`it should end at character ${at}`);
  return root;
}

/** Names a function in a message. Anything that is not a short word may be a secret, and is not quoted. */
export function describe({ name, args, start }: Expression): string {
  const place = `character ${start + 1}`;
  return args && /^[a-z_0-9:]{1,24}$/.test(name) ? `${name}() at ${place}` : `the text at ${place}`;
}

export function argumentsOf(expression: Expression, fewest: number, most = fewest): Expression[] {
  const { args } = expression;
  if (args && args.length >= fewest && args.length <= most) return args;
  throw badDescriptor(`${describe(expression)} has the wrong number of arguments`);
}

export function numberOf(expression: Expression): number {
  if (!expression.args && /^\d{1,10}$/.test(expression.name)) return Number(expression.name);
  throw badDescriptor(`${describe(expression)} should be a whole number`);
}
