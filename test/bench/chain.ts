import { deepEqual } from 'node:assert/strict';
import { addressToScript, scriptToAddress } from '../../main/bitcoin/address';
import { fromHex, sha256, toHex } from '../../main/bitcoin/hash';
import { parseTransaction, serializeTransaction, txidOf } from '../../main/bitcoin/transaction/transaction';
import type { Bitcoind } from '../support/bitcoind';
import { splitMultipath } from '../support/core-cosigner';
import { sum } from './measure';

const OP_TRUE = Uint8Array.of(0x51);
const ANYONE = Uint8Array.of(0, 32, ...sha256(OP_TRUE));
const FEE_SATS = 200;

/** Mines one transaction for each amount, to the wallet's next address. They spend an OP_TRUE coin, so none is signed. */
export async function receiveEach(node: Bitcoind, descriptor: string, amounts: number[], perBlock = 100) {
  const receive = await node.withChecksum(splitMultipath(descriptor)[0]);
  const addresses = await node.rpc('deriveaddresses', receive, [0, amounts.length - 1]);
  let left = sum(amounts) + FEE_SATS * amounts.length + 10_000;
  let txid = await node.fund(scriptToAddress(ANYONE, 'regtest'), left);
  const funding = parseTransaction(fromHex(await node.rpc('getrawtransaction', txid)));
  let vout = funding.outputs.findIndex(({ sats }) => sats === left);
  await node.mine();

  const coins = [];
  const hexes = amounts.map((sats, index) => {
    left -= sats + FEE_SATS;
    const transaction = {
      version: 2,
      locktime: 0,
      inputs: [{ txid, vout, sequence: 0xfffffffd, scriptSig: new Uint8Array(), witness: [OP_TRUE] }],
      outputs: [
        { sats, script: addressToScript(addresses[index], 'regtest') },
        { sats: left, script: ANYONE },
      ],
    };
    [txid, vout] = [txidOf(transaction), 1];
    coins.push({ txid, vout: 0 });
    return toHex(serializeTransaction(transaction));
  });
  for (let start = 0; start < hexes.length; start += perBlock) {
    await node.rpc('generateblock', 'raw(6a)', hexes.slice(start, start + perBlock));
  }
  return coins;
}

/** Core's own watch-only wallet for a descriptor, apart from the one that Quorate keeps in the node. */
export async function coreWallet(node: Bitcoind, name: string, descriptor: string, used: number) {
  await node.rpc('createwallet', { wallet_name: name, disable_private_keys: true, blank: true });
  const requests = await Promise.all(
    splitMultipath(descriptor).map(async (branch, at) => ({
      desc: await node.withChecksum(branch),
      timestamp: 0,
      active: true,
      internal: at === 1,
      range: [0, (at === 0 ? used : 0) + 999],
    })),
  );
  const results = await node.wallet(name)('importdescriptors', requests);
  deepEqual(
    results.map(({ success }) => success),
    [true, true],
  );
  return node.wallet(name);
}
