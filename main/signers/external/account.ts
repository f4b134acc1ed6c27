import { QuorateError } from '../../../shared/errors';
import type { Network } from '../../../shared/networks';
import type { AccountKey, ScriptType } from '../../../shared/policy';
import { parseAccountKey } from '../../bitcoin/keys/account';
import { accountPath } from '../../bitcoin/keys/path';
import { checkedAccountKey } from '../device-key';
import { type ExternalSigner, mayBeUnknownRequest } from './protocol';

/** The single-key descriptor whose account stands in for a multisig one, as in Bitcoin Core's multisig tutorial. */
const STAND_IN: Record<ScriptType, string> = { p2wsh: 'wpkh(', 'p2sh-p2wsh': 'sh(wpkh(', p2sh: 'pkh(', p2tr: 'tr(' };

export interface AccountRequest {
  fingerprint: string;
  isHwi: boolean;
  network: Network;
  scriptType: ScriptType;
  account: number;
}

/** The multisig account where the command can give it; else the nearest that Core's own protocol offers. */
export async function readAccount(signer: ExternalSigner, request: AccountRequest): Promise<AccountKey> {
  const { fingerprint, network, scriptType, account } = request;
  const path = accountPath(scriptType, network, account);
  try {
    return checkedAccountKey({ fingerprint, path, xpub: await signer.getXpub(fingerprint, path) }, network);
  } catch (error) {
    // HWI does know the request, so its refusal is the device's, and another key would only hide that.
    if (request.isHwi || !mayBeUnknownRequest(error)) throw error;
  }
  const ownKey = new RegExp(`\\[${fingerprint}/[^\\]]{1,200}\\]\\w{100,120}`, 'gi');
  const offered = (await signer.getDescriptors(fingerprint, account)).flatMap((descriptor) =>
    (descriptor.match(ownKey) ?? []).map((text) => ({ descriptor, key: parseAccountKey(text) })),
  );
  const chosen =
    offered.find(({ key }) => key.path === path) ??
    offered.find(({ descriptor }) => descriptor.startsWith(STAND_IN[scriptType])) ??
    offered[0];
  if (chosen) return checkedAccountKey(chosen.key, network);
  throw new QuorateError(
    'signer-bad-reply',
    `The signer command offers no extended public key of the device ${fingerprint}. Export the key to a file instead.`,
  );
}
