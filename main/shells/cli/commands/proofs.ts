import type { Command } from 'commander';
import type { InputOf } from '../../../../shared/api';
import type { ProofView } from '../../../../shared/api/proofs';
import { must, QuorateError } from '../../../../shared/errors';
import { isoDay } from '../../../../shared/words';
import { readInput } from '../../input';
import { action, choice, command, storeAction } from '../command';
import type { Output } from '../context';
import { deviceOption } from '../device-options';
import { signersText } from '../review-text';
import { type SignerOptions, withSignerOptions } from '../signer-choice';
import { facts, findingsText, listing, paragraphs } from '../text';

function showProof(proof: ProofView): Output {
  const kind = proof.purpose === 'health' ? 'Health check' : 'Proof';
  return {
    json: proof,
    text: paragraphs(
      facts({ [kind]: proof.id, Address: proof.address, Message: proof.message }),
      signersText(proof.signers),
      findingsText(proof.findings),
      proof.signature ? `Signature\n${proof.signature}` : 'This is not a payment: signing it moves no money.',
    ),
  };
}

export function addProofCommands(program: Command): void {
  const group = command(
    program,
    'proof',
    'Sign messages and check keys, moving no money (BIP-322)',
    'proof create family --message "We hold this address"',
  );

  command(
    group,
    'create <wallet>',
    'Begin a proof that the wallet owns an address',
    'proof create family --message "We hold this address"',
  )
    .requiredOption('--message <text>', 'what to sign')
    .option('--address <address>', "by default the wallet's first")
    .action(
      storeAction(async (cli, wallet: string, options: { message: string; address?: string }) =>
        showProof(await cli.call('proof.create', { ...options, wallet })),
      ),
    );

  command(
    group,
    'health <wallet>',
    'Begin a challenge for each cosigner to sign, to show that their key works',
    'proof health family',
  ).action(storeAction(async (cli, wallet: string) => showProof(await cli.call('proof.startHealthCheck', { wallet }))));

  command(group, 'list <wallet>', 'List the proofs and health checks', 'proof list family').action(
    storeAction(async (cli, wallet: string) => {
      const json = await cli.call('proof.list', { wallet });
      const rows = json.proofs.map(({ id, createdAt, purpose, complete, message }) => [
        id,
        isoDay(createdAt),
        purpose,
        complete ? 'complete' : 'waiting',
        message,
      ]);
      return {
        json,
        text: listing(
          ['Id', 'Made', 'Kind', 'Status', 'Message'],
          rows,
          'There are none. "quorate proof create" begins one.',
        ),
      };
    }),
  );

  command(group, 'show <id>', 'Show who has signed', 'proof show ID').action(
    storeAction(async (cli, id: string) => showProof(await cli.call('proof.show', { id }))),
  );

  withSignerOptions(
    command(group, 'sign <id>', 'Sign with a software key or a USB device', 'proof sign ID --key laptop'),
  ).action(
    storeAction(async (cli, id: string, { key, signer, fingerprint }: SignerOptions) => {
      if (key) {
        for (const name of key.slice(0, -1)) await cli.call('proof.sign', { id, key: name });
        return showProof(await cli.call('proof.sign', { id, key: must(key.at(-1)) }));
      }
      return showProof(
        await (signer
          ? cli.call('external.signProof', { id, command: signer, fingerprint })
          : cli.call('ledger.signProof', { id })),
      );
    }),
  );

  command(group, 'export <id>', 'Write it for a cosigner', 'proof export ID --out proof.psbt')
    .addOption(
      choice('--format <format>', 'QR formats give frames, one to a line', [
        'psbt',
        'base64',
        'bbqr',
        'ur',
        'specter',
      ]).default('psbt'),
    )
    .addOption(deviceOption('the device that will sign, which decides the form of a health check'))
    .requiredOption('--out <file>', 'where to write it; - is standard output')
    .action(
      storeAction(async (cli, id: string, { format, device, out }: InputOf<'proof.export'> & { out: string }) =>
        cli.save(out, (await cli.call('proof.export', { id, format, device })).bytes, 'the proof'),
      ),
    );

  command(
    group,
    'add <id> <file>',
    'Take the signature that a cosigner sent back',
    'proof add ID proof-signed.psbt',
  ).action(
    storeAction(async (cli, id: string, file: string) =>
      showProof(await cli.call('proof.add', { id, content: await readInput(file, 'transaction') })),
    ),
  );

  command(group, 'delete <id>', 'Delete it', 'proof delete ID').action(
    storeAction(async (cli, id: string) => ({ json: await cli.call('proof.delete', { id }), text: 'Deleted.' })),
  );

  command(
    group,
    'verify <address> <message> <signature>',
    "Check anybody's signature; needs no store",
    'proof verify ADDRESS "We hold this address" SIGNATURE',
  ).action(
    action(async (cli, address: string, message: string, signature: string) => {
      const json = await cli.call('proof.verify', { address, message, signature });
      if (!json.valid) throw new QuorateError('invalid-proof', json.reason);
      return { json, text: json.reason };
    }),
  );
}
