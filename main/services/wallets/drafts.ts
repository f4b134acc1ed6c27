/** Turns what set-up or a file says into a checked wallet. */

import type { z } from 'zod';
import type { walletMethods } from '../../../shared/api/wallets';
import { QuorateError, reworded } from '../../../shared/errors';
import type { Finding } from '../../../shared/findings';
import type { Network } from '../../../shared/networks';
import type { AccountKey, ScriptType } from '../../../shared/policy';
import { unnamedCosigner } from '../../../shared/policy-words';
import { plainText } from '../../../shared/text';
import { checkKeyCount, duplicateKey } from '../../bitcoin/descriptor/refusals';
import {
  MAX_COSIGNERS,
  multisigDescriptor,
  musigDescriptor,
  stagedDescriptor,
} from '../../bitcoin/descriptor/templates';
import { parseDescriptor } from '../../bitcoin/descriptor/wallet';
import { toHex } from '../../bitcoin/hash';
import { checkPrefix, parseAccountKey } from '../../bitcoin/keys/account';
import { isUnspendable } from '../../bitcoin/keys/unspendable';
import { checkKeyNetwork, decodeXpub } from '../../bitcoin/keys/xpub';
import type { Content } from '../../formats/content';
import { readKeyFile } from '../../formats/keys/read';
import { respellTestKey } from '../../formats/keys/unnamed-network';
import type { LabelRecord } from '../../formats/labels';
import { readWalletFile } from '../../formats/wallets/read';
import type { CosignerHint, Draft } from './add';
import type { Indexes } from './indexes';
import type { Birthday } from './record';

type Design = z.output<(typeof walletMethods)['wallet.preview']['input']>;
type ReadKey = CosignerHint & { key: AccountKey };

/** Every address below a file's index is derived and watched, so a damaged number must not be believed. */
const MAX_STATED_INDEX = 100_000;

export function readCosignerKey(content: Content, scriptType: ScriptType, network: Network): ReadKey {
  const { expression, name, device } = readKeyFile(content, scriptType);
  const { prefix, ...key } = parseAccountKey(respellTestKey(expression, content, network));
  const extended = decodeXpub(key.xpub);
  checkKeyNetwork({ ...extended, prefix }, network);
  checkPrefix(prefix, scriptType);
  if (isUnspendable(extended.publicKey)) {
    throw new QuorateError('bad-key', "That key is a placeholder that nobody holds. Export the signer's own key.");
  }
  return { key, name, device };
}

const titleOf = (name: string | null | undefined, at: number): string => (name ? plainText(name) : unnamedCosigner(at));

function readCosigners({ cosigners, scriptType }: Design, network: Network): ReadKey[] {
  return cosigners.map(({ key, name, device }, at) => {
    try {
      const read = readCosignerKey(key, scriptType, network);
      return { key: read.key, name: name ?? read.name, device: device ?? read.device };
    } catch (error) {
      if (!(error instanceof QuorateError)) throw error;
      throw reworded(error, `${titleOf(name, at)}: ${error.message}`, { cosigner: at });
    }
  });
}

/** Checked here as well as in the descriptor, where one key in two stages would pass for a single cosigner. */
function refuseRepeats(cosigners: ReadKey[]): void {
  const points = cosigners.map(({ key }) => toHex(decodeXpub(key.xpub).publicKey.subarray(1)));
  for (const [at, point] of points.entries()) {
    const first = points.indexOf(point);
    if (first === at) continue;
    throw duplicateKey(
      `${titleOf(cosigners[first]?.name, first)} and ${titleOf(cosigners[at]?.name, at)} have the same key.`,
    );
  }
}

function descriptorOf({ scriptType, policy }: Design, keys: AccountKey[]): string {
  switch (policy.template) {
    case 'multisig':
      return multisigDescriptor({ scriptType, keys, ...policy });
    case 'musig':
      return musigDescriptor({ scriptType, keys, ...policy });
    case 'stages':
      return stagedDescriptor({ scriptType, keys, ...policy });
  }
}

export function draftOfDesign(design: Design, network: Network): Draft {
  checkKeyCount(design.cosigners.length, MAX_COSIGNERS, 'A new wallet');
  const cosigners = readCosigners(design, network);
  refuseRepeats(cosigners);
  const keys = cosigners.map(({ key }) => key);
  const wallet = parseDescriptor(descriptorOf(design, keys), network);
  return { wallet, cosigners: wallet.keys.map(({ xpub }) => cosigners.find(({ key }) => key.xpub === xpub)) };
}

export interface FileDraft extends Draft {
  format: string;
  suggestedName: string | null;
  next: Partial<Indexes>;
  findings: Finding[];
  labels: LabelRecord[];
  statedBirthday: Birthday;
  left: string[];
}

export function draftOfFile(content: Content, network: Network, key?: Content): FileDraft {
  const { format, wallet, name, cosigners, nextIndex, findings, labels, birthday, left } = readWalletFile(
    content,
    network,
    key,
  );
  const believable = Math.max(nextIndex.receive, nextIndex.change) <= MAX_STATED_INDEX;
  const disbelief: Finding = {
    code: 'distant-index',
    severity: 'warn',
    message:
      'The file says that over 100,000 addresses were handed out. That was ignored; check the balance after the scan.',
  };
  return {
    wallet,
    cosigners: wallet.keys.map(({ xpub }) => cosigners.find((cosigner) => cosigner.xpub === xpub)),
    format,
    suggestedName: name,
    labels,
    statedBirthday: birthday,
    left,
    next: believable ? nextIndex : {},
    findings: believable ? findings : [...findings, disbelief],
  };
}
