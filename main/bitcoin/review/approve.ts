import { QuorateError } from '../../../shared/errors';
import type { Transaction } from '../transaction/transaction';
import type { Satisfaction } from '../wallet';
import type { Judgement } from './review';
import { type Signable, vouchFor } from './signable';

/** A payment with no blocking finding. Signing, exporting and broadcasting accept nothing else. */
export interface Approved extends Signable {
  satisfactions: (Satisfaction | null)[];
  final: Transaction | null;
}

export function approve(judgement: Judgement): Approved {
  const blocks = judgement.findings.filter(({ severity }) => severity === 'block');
  if (blocks[0]) {
    const codes = [...new Set(blocks.map(({ code }) => code))];
    throw new QuorateError('blocked', `This payment is blocked (${codes.join(', ')}). ${blocks[0].message}`, {
      details: { codes },
    });
  }
  const { wallet, psbt, txid, pathIndex, otherPaths, sighasher, rounds, satisfactions, final } = judgement;
  const own = judgement.inputs.map((input) => input.own);
  return vouchFor({ wallet, psbt, txid, pathIndex, otherPaths, own, sighasher, rounds, satisfactions, final });
}
