import { QuorateError } from '../../shared/errors';

/** Files that people reasonably try, each with the way on. */
const NEAR_MISSES: [start: RegExp, advice: string][] = [
  [/^\s*$/, 'It is empty.'],
  [/^QklF/, 'It is an encrypted Electrum wallet. In Electrum, save a copy with no password and no private key.'],
  [
    /^(?:H:2,|H2encrypt|SPRW1)/,
    "It is Sparrow's own database. In Sparrow, choose File > Export Wallet > Output Descriptor.",
  ],
  [/^SQLite format 3/, 'It is a database. For a Bitcoin Core wallet, save what `listdescriptors` prints.'],
  [/^%PDF/, 'It is a PDF. Copy the descriptor out of it, or scan its QR code.'],
  [/^(?:PK|\{\\rtf)/, 'It is a document or an archive. Save its content as plain text or CSV.'],
  [/^[0-9a-f\s]{200,}$/i, 'If it is an encrypted BSMS record, open it in the BSMS set-up that holds its token.'],
];

/** Says nothing of the content, which may be a secret. */
export function unknownFormat({ text }: { text: string }, wanted: string): QuorateError {
  const head = text.slice(0, 1000);
  const advice = NEAR_MISSES.find(([start]) => start.test(head))?.[1] ?? 'Check that it is whole, or export it again.';
  return new QuorateError('unknown-format', `This is not ${wanted} that Quorate can read. ${advice}`);
}
