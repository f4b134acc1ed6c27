import { serializePsbt } from '../../main/bitcoin/psbt/serialize';
import { keyExpression } from '../../shared/policy';
import { codeOf } from './app';
import { testKey } from './keys';
import { makeQuorum } from './quorum';

export const HWI_POLICIES = {
  p2wsh: ['p2wsh', (keys) => `wsh(sortedmulti(2,${keys}))`],
  'p2sh-p2wsh': ['p2sh-p2wsh', (keys) => `sh(wsh(sortedmulti(2,${keys})))`],
  p2sh: ['p2wsh', (keys) => `sh(sortedmulti(2,${keys}))`],
  delayed: ['p2wsh', ([own, ...others]) => `wsh(or_d(pk(${own}),and_v(v:multi(1,${others}),older(10))))`],
};

/** Takes a wallet of HWI's device through key, address, payment and proof. Gives what came of each. */
export async function hwiTour(app, command, policy) {
  const [scriptType, descriptorOf] = HWI_POLICIES[policy];
  const key = await app.call('external.key', { command, scriptType });
  const keys = [keyExpression(key), testKey(1).text, testKey(2).text].map((text) => `${text}/<0;1>/*`);
  const quorum = makeQuorum({ descriptorOf: () => descriptorOf(keys) });
  const { id: wallet } = await app.call('wallet.import', {
    name: policy,
    content: Buffer.from(quorum.wallet.descriptor),
  });
  const signed = (signing) =>
    signing.then(
      ({ signers }) => signers.filter((signer) => signer.signed).map(({ fingerprint }) => fingerprint),
      (error) => error.code,
    );
  const { id } = await app.call('payment.import', { wallet, content: serializePsbt(quorum.payment()) });
  const proof = await app.call('proof.create', { wallet, message: 'A test' });
  return {
    address: await codeOf(app.call('external.address', { command, wallet, index: 0 })),
    payment: await signed(app.call('external.sign', { command, id })),
    proof: await signed(app.call('external.signProof', { command, id: proof.id })),
  };
}
