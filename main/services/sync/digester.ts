import { totalSats } from '../../../shared/amounts';
import { QuorateError } from '../../../shared/errors';
import { BRANCHES, type Place } from '../../../shared/policy';
import { scriptToAddress } from '../../bitcoin/address';
import { fromHex, toHex } from '../../bitcoin/hash';
import { vsizeOf, weightOf } from '../../bitcoin/transaction/size';
import {
  isCoinbase,
  outpointOf,
  parseTransaction,
  type Transaction,
  txidOf,
} from '../../bitcoin/transaction/transaction';
import type { Wallet } from '../../bitcoin/wallet';
import type { LastIndexes, Sighting } from '../../chain/watch';
import type { Indexes } from '../wallets/indexes';
import { finishExpectedScripts, type Paid, type ScriptIndex, scriptIndex } from '../wallets/scripts';
import type { Digest } from './records';

const FIRST_LOOKAHEAD = 20;
const GROWTH = 200;

function wrongBytes(txid: string, cause?: unknown): QuorateError {
  return new QuorateError('node-reply', `What the node sent as transaction ${txid} is something else.`, { cause });
}

/** The source is believed about where a transaction is, and never about what it says. */
function checkedTransaction(txid: string, bytes: Uint8Array): Transaction {
  try {
    const transaction = parseTransaction(bytes);
    if (txidOf(transaction) === txid) return transaction;
  } catch (error) {
    throw wrongBytes(txid, error);
  }
  throw wrongBytes(txid);
}

/** A checked transaction, with all that can be worked out before the wallet's scripts are derived. */
export interface Reading extends Pick<Digest, 'inputs' | 'totalOutSats' | 'vsize' | 'coinbase'> {
  sighting: Sighting;
  /** `address` is there for those that the source claims. */
  outputs: { sats: number; scriptHex: string; claimed: boolean; address: string | null }[];
}

/** Whether the outpoint is an output of ours in one of the digests. */
export function isOursIn(digests: ReadonlyMap<string, Digest>, outpoint: string): boolean {
  return digests.get(outpoint.slice(0, 64))?.outputs.some(({ vout }) => vout === Number(outpoint.slice(65))) ?? false;
}

/** Reads transactions against a wallet's own scripts, deriving no more of them than it must. */
export class Digester {
  private index: ScriptIndex | undefined;
  private readonly upTo: Indexes;

  constructor(
    private readonly wallet: Wallet,
    next: Indexes,
    private readonly watched: LastIndexes,
    private readonly paid?: Paid,
  ) {
    this.upTo = { receive: next.receive + FIRST_LOOKAHEAD, change: next.change + FIRST_LOOKAHEAD };
  }

  /** Searches as far as the node watches. Undefined means that the script is not ours, whatever the node says. */
  async find(script: Uint8Array | string): Promise<Place | undefined> {
    for (;;) {
      this.index ??= await scriptIndex(this.wallet, this.upTo, this.paid);
      const place = this.index.placeOf(script);
      const unsearched = place ? [] : BRANCHES.filter((branch) => this.upTo[branch] <= this.watched[branch]);
      if (unsearched.length === 0) return place;
      for (const branch of unsearched)
        this.upTo[branch] = Math.min(this.upTo[branch] + GROWTH, this.watched[branch] + 1);
      this.index = undefined;
    }
  }

  addressOf(script: Uint8Array): string | null {
    return scriptToAddress(script, this.wallet.network);
  }

  read(sighting: Sighting, bytes: Uint8Array): Reading {
    const transaction = checkedTransaction(sighting.txid, bytes);
    const claims = new Set(sighting.claimed);
    const coinbase = isCoinbase(transaction);
    return {
      sighting,
      inputs: coinbase ? [] : transaction.inputs.map(outpointOf),
      outputs: transaction.outputs.map(({ sats, script }, vout) => {
        const claimed = claims.has(vout);
        return { sats, scriptHex: toHex(script), claimed, address: claimed ? this.addressOf(script) : null };
      }),
      totalOutSats: totalSats(transaction.outputs),
      vsize: vsizeOf(weightOf(transaction)),
      coinbase,
    };
  }

  /** `known` must already hold its parents. With `thorough`, outputs that the node does not claim are searched too. */
  async digest(reading: Reading, known: ReadonlyMap<string, Digest>, thorough = false): Promise<Digest> {
    const { sighting, inputs, totalOutSats, vsize, coinbase } = reading;
    const { txid, block, order, time } = sighting;
    if (!this.index) await finishExpectedScripts(this.wallet);
    this.index ??= await scriptIndex(this.wallet, this.upTo, this.paid);
    const spendsOurs = inputs.some((outpoint) => isOursIn(known, outpoint));
    const outputs: Digest['outputs'] = [];
    const payees = new Set<string>();
    for (const [vout, output] of reading.outputs.entries()) {
      const { sats, scriptHex, claimed } = output;
      const place = this.index?.placeOf(scriptHex) ?? (thorough || claimed ? await this.find(scriptHex) : undefined);
      const address = place || spendsOurs ? (output.address ?? this.addressOf(fromHex(scriptHex))) : null;
      if (address && place) outputs.push({ vout, sats, address, place });
      else if (address) payees.add(address);
    }
    // A list that was pushed to keeps room for more, and a wallet holds many of these.
    return {
      txid,
      block,
      order,
      time,
      inputs,
      outputs: outputs.slice(),
      payees: [...payees],
      totalOutSats,
      vsize,
      coinbase,
    };
  }
}
