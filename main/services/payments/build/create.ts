import type { z } from 'zod';
import { formatSats, totalSats } from '../../../../shared/amounts';
import type { Review } from '../../../../shared/api/payments';
import type { Quote, spendMethods } from '../../../../shared/api/spend';
import { QuorateError } from '../../../../shared/errors';
import type { Finding } from '../../../../shared/findings';
import { fromHex } from '../../../bitcoin/hash';
import { dataFindings } from '../../../bitcoin/review/shape';
import { NONCE_BYTES } from '../../../bitcoin/spend/nonce';
import type { Plan } from '../../../bitcoin/spend/plan';
import { planSpend } from '../../../bitcoin/spend/spend';
import { hasLock } from '../../../bitcoin/transaction/locks';
import { dataScript } from '../../../bitcoin/transaction/script';
import type { App, Call } from '../../context';
import { discard } from '../delete';
import { askNode } from '../mempool';
import { findPayment } from '../records';
import { admittedVersion, type Draft, draftPayment } from './assemble';
import { editing } from './edit';
import { chosenCoins, type Funds, freeCoins, loadFunds, setAside, withFreeCoins } from './funds';
import { payjoinFindings } from './payjoin-notes';
import { checkedRate } from './rates';
import { readPayees } from './requests';
import { draftWithZeros } from './txid-search';

type CreateInput = z.output<(typeof spendMethods)['spend.create']['input']>;

/** Someone who sweeps a wallet may go on to throw its keys away. */
function leftBehind(funds: Funds, plan: Plan): Finding[] {
  const unfitSats = totalSats(freeCoins(funds)) - totalSats(plan.coins);
  const unfit = `${formatSats(unfitSats)} ${hasLock(plan.path) ? 'still locked on this path, or ' : ''}not worth the fee to spend`;
  const left = [...setAside(funds), ...(unfitSats > 0 ? [unfit] : [])];
  const message = `This does not empty the wallet. It leaves ${left.join('; ')}.`;
  return left.length > 0 ? [{ code: 'coins-left', severity: 'info', message }] : [];
}

function readData({ dataHex, txidZeros }: CreateInput): Uint8Array | undefined {
  if (dataHex && !/^(?:[0-9a-f]{2})+$/i.test(dataHex)) {
    throw new QuorateError('bad-data', 'The data for the OP_RETURN output must be an even number of hex digits.');
  }
  const hex = (dataHex ?? '') + '00'.repeat(txidZeros ? NONCE_BYTES : 0);
  return hex ? fromHex(hex.toLowerCase()) : undefined;
}

/** Checks all that can be checked without the store, and gives the step that plans with it. */
async function prepare(app: App, input: CreateInput): Promise<(funds: Funds) => Draft> {
  const recipients = readPayees(input.recipients, app.network);
  const data = readData(input);
  if (recipients.length === 0 && !data) throw new QuorateError('no-recipients', 'Add at least one recipient.');
  const request = {
    recipients,
    dataScript: data && dataScript(data),
    satPerKvb: await checkedRate(app, input.feeRateSatPerVb),
  };

  return (all) => {
    const { funds, required } = input.editing
      ? editing(all, input.editing, input.coins ?? [])
      : { funds: all, required: [] };
    const { wallet, mempool, tip } = funds;
    const plan = input.coins?.length
      ? planSpend(
          wallet,
          { ...request, mempool, required: chosenCoins(funds, input.coins), pool: [] },
          tip,
          input.pathIndex,
        )
      : withFreeCoins(funds, (pool) =>
          planSpend(
            wallet,
            {
              ...request,
              mempool,
              required,
              pool: required.length > 0 ? pool.filter((coin) => !required.includes(coin)) : pool,
            },
            tip,
            input.pathIndex,
          ),
        );
    if (request.dataScript) plan.findings.push(...dataFindings([request.dataScript]));
    if (!input.coins?.length && recipients.some(({ sats }) => sats === 'max'))
      plan.findings.push(...leftBehind(funds, plan));
    const payjoin = recipients.find((recipient) => recipient.payjoin)?.payjoin ?? null;
    if (payjoin) plan.findings.push(...payjoinFindings(funds, plan, payjoin.endpoint));
    return {
      plan,
      origin: 'built',
      label: input.label || (recipients.length === 1 ? recipients[0]?.label : undefined),
      payjoin,
      outputLabels: Object.fromEntries(
        recipients.filter(({ label }) => label).map(({ address, label }) => [address, label]),
      ),
    };
  };
}

export async function quotePayment(app: App, input: CreateInput): Promise<Quote> {
  const decide = await prepare(app, input);
  await askNode(app);
  const funds = await app.store.read((reader) => loadFunds(app, reader, input.wallet));
  const { plan } = decide(funds);
  admittedVersion(funds, plan);
  return {
    amountsSats: plan.payments.map(({ sats }) => sats),
    feeSats: plan.feeSats,
    changeSats: plan.changeSats,
    vsize: plan.vsize,
    coinCount: plan.coins.length,
    pathIndex: plan.path.index,
    findings: plan.findings,
  };
}

export async function createPayment(app: App, input: CreateInput, call: Call): Promise<Review> {
  const decide = await prepare(app, input);
  const { editing: oldId, txidZeros } = input;
  if (oldId && txidZeros)
    throw new QuorateError('not-editable', 'A txid search cannot be part of an edit. Delete the draft first.');
  if (txidZeros) return draftWithZeros(app, input.wallet, decide, txidZeros, call);
  return draftPayment(app, input.wallet, async (funds, writer) => {
    const draft = decide(funds);
    if (oldId) await discard(writer, funds.book, await findPayment(writer, oldId));
    return draft;
  });
}
