import type { Command } from 'commander';
import type { InputOf } from '../../../../shared/api';
import type { Review } from '../../../../shared/api/payments';
import { isoDay } from '../../../../shared/words';
import { readInput } from '../../input';
import { choice, command, storeAction, wholeNumber } from '../command';
import { deviceOption } from '../device-options';
import { paidOut, showReview } from '../review-text';
import { type SignerOptions, withSignerOptions } from '../signer-choice';
import { signWithKeys } from '../software-signing';
import { facts, findingsText, listing, paragraphs, table } from '../text';
import { addSharingCommands } from './remote';
import { addSpendCommands } from './spend';

type ExportOptions = Omit<InputOf<'payment.export'>, 'id'> & { out: string };

export function addPaymentCommands(program: Command): void {
  const group = command(
    program,
    'payment',
    'Build, review, sign and broadcast payments',
    'payment create family --to ADDRESS=0.01btc --fee-rate 2',
  );
  addSpendCommands(group);
  addSharingCommands(group);

  command(
    group,
    'import <wallet> <file>',
    'Review a PSBT that was made elsewhere',
    'payment import family rent.psbt',
  ).action(
    storeAction(async (cli, wallet: string, file: string) =>
      showReview(await cli.call('payment.import', { wallet, content: await readInput(file, 'transaction') })),
    ),
  );

  command(group, 'list <wallet>', 'List the payments', 'payment list family').action(
    storeAction(async (cli, wallet: string) => {
      const json = await cli.call('payment.list', { wallet });
      const byId = new Map(json.payments.map((version) => [version.id, version]));
      const row = (lead: Review, note = ''): string[] => {
        const paying = byId.get(lead.payingId) ?? lead;
        return [lead.id, isoDay(lead.createdAt), paidOut(paying), note || lead.status, lead.outcome, paying.label];
      };
      const rows = [
        ...json.payments.filter(({ id, leadId }) => id === leadId).map((lead) => row(lead)),
        ...json.stillValid.map((deleted) => row(deleted, 'deleted, still valid')),
      ];
      const empty = 'There are no payments. "quorate payment create" builds one.';
      return { json, text: listing(['Id', 'Made', 'Pays', 'Status', 'Outcome', 'Label'], rows, empty) };
    }),
  );

  command(group, 'show <id>', 'Review a payment', 'payment show ID')
    .option('--fields', 'list every field of its PSBT')
    .action(
      storeAction(async (cli, id: string, { fields }: { fields?: boolean }) => {
        if (!fields) return showReview(await cli.call('payment.show', { id }));
        const json = await cli.call('payment.fields', { id });
        return {
          json,
          text: table(json.fields.map(({ section, name, keyHex, value }) => [section, name, `${keyHex} = ${value}`])),
        };
      }),
    );

  withSignerOptions(
    command(
      group,
      'sign <id>',
      'Sign with a software key or a USB device',
      'payment sign ID --key laptop',
      'payment sign ID --key laptop --key desktop',
      'payment sign ID --signer hwi',
    ),
  )
    .option('--wait', "for MuSig2 with a software key: give its nonce, and keep running until the others' are in")
    .action(
      storeAction(async (cli, id: string, { key, signer, fingerprint, wait }: SignerOptions & { wait?: boolean }) => {
        if (key) return showReview(await signWithKeys(cli, id, key, wait ?? false));
        return showReview(
          await (signer
            ? cli.call('external.sign', { id, command: signer, fingerprint })
            : cli.call('ledger.sign', { id })),
        );
      }),
    );

  command(group, 'restart <id>', 'Begin MuSig2 signing again, with new nonces', 'payment restart ID').action(
    storeAction(async (cli, id: string) => showReview(await cli.call('payment.restart', { id }))),
  );

  command(group, 'export <id>', 'Write a payment for a cosigner', 'payment export ID --format psbt --out rent.psbt')
    .addOption(
      choice('--format <format>', 'QR formats give frames, one to a line', [
        'psbt',
        'base64',
        'bbqr',
        'ur',
        'specter',
        'hex',
      ]).default('psbt'),
    )
    .requiredOption('--out <file>', 'where to write it; - is standard output')
    .addOption(deviceOption('the device that will read it; "other" is sent everything'))
    .option('--compact', 'leave out the previous transactions, so that a device cannot check the fee')
    .action(
      storeAction(async (cli, id: string, { out, ...options }: ExportOptions) =>
        cli.save(out, (await cli.call('payment.export', { ...options, id })).bytes, 'the payment'),
      ),
    );

  command(
    group,
    'add <id> <file>',
    'Take the signatures that a cosigner sent back',
    'payment add ID rent-signed.psbt',
  ).action(
    storeAction(async (cli, id: string, file: string) =>
      showReview(await cli.call('payment.add', { id, content: await readInput(file, 'transaction') })),
    ),
  );

  command(
    group,
    'payjoin <id>',
    "Offer a signed payment to its receiver's payjoin endpoint, and review the proposal",
    'payment payjoin ID',
  )
    .option('--wait <seconds>', 'how long to wait for the receiver', wholeNumber)
    .option('--relay <url>', 'an OHTTP relay, for a version 2 request; it is remembered')
    .action(
      storeAction(async (cli, id: string, { wait, relay }: { wait?: number; relay?: string }) =>
        showReview(await cli.call('payjoin.send', { id, waitSeconds: wait, relay })),
      ),
    );

  command(
    group,
    'fallback <id>',
    "Broadcast the sender's own payment, when a payjoin that we answered never appears",
    'payment fallback ID',
  ).action(
    storeAction(async (cli, id: string) => {
      const json = await cli.call('payjoin.fallback', { id });
      return { json, text: facts({ Broadcast: json.txid }) };
    }),
  );

  command(group, 'broadcast <id>', 'Send a fully signed payment; safe to repeat', 'payment broadcast ID').action(
    storeAction(async (cli, id: string) => {
      const warnings = (await cli.call('payment.show', { id })).findings.filter(({ severity }) => severity === 'warn');
      if (warnings.length > 0) console.error(findingsText(warnings));
      const json = await cli.call('payment.broadcast', { id });
      return { json, text: facts({ Broadcast: json.txid }) };
    }),
  );

  command(group, 'label <id> <label>', 'Say what a payment is for', 'payment label ID "March rent"').action(
    storeAction(async (cli, id: string, label: string) =>
      showReview(await cli.call('payment.setLabel', { id, label })),
    ),
  );

  command(group, 'delete <id>', 'Delete a draft, and free its coins', 'payment delete ID').action(
    storeAction(async (cli, id: string) => {
      const json = await cli.call('payment.delete', { id });
      const cancel = json.findings.length > 0 && `To stop it: quorate payment cancel ${id} --fee-rate RATE`;
      return { json, text: paragraphs('Deleted.', findingsText(json.findings), cancel) };
    }),
  );
}
