import type { Command } from 'commander';
import type { RemoteSettings } from '../../../../shared/api/remote';
import { isoDay } from '../../../../shared/words';
import { namingFile, readInput } from '../../input';
import { command, storeAction, usageError } from '../command';
import type { Output } from '../context';
import { peersText, setupText, sharingText } from '../remote-text';
import { paragraphs } from '../text';
import { addRemoteSetupCommands } from './remote-setup';

function showSettings({ relays, ...rest }: RemoteSettings): Output {
  const urls = relays.map(({ url }) => url);
  const text = paragraphs(
    urls.join('\n') || 'No relay is chosen.',
    rest.overridden && 'QUORATE_RELAYS is set, and overrides the stored list.',
  );
  return { json: { relays: urls, ...rest }, text };
}

export function addRemoteCommands(program: Command): void {
  const group = command(program, 'remote', 'Set up and sign with cosigners far away, over Nostr relays', 'remote sync');

  command(
    group,
    'relays [url...]',
    'Choose the relays, or list them',
    'remote relays wss://relay.example.com wss://nostr.example.org',
  )
    .option('--none', 'use no relay')
    .action(
      storeAction(async (cli, urls: string[], { none }: { none?: boolean }) => {
        if (none && urls.length > 0) throw usageError('--none takes no relay');
        const relays = none || urls.length > 0 ? urls.flatMap((url) => url.split(',')) : undefined;
        return showSettings(
          await (relays ? cli.call('remote.configure', { relays }) : cli.call('remote.settings', {})),
        );
      }),
    );

  command(group, 'name <name>', 'Say what your peers should call you', 'remote name Treasurer').action(
    storeAction(async (cli, name: string) => ({
      json: { name: (await cli.call('remote.configure', { name })).name },
      text: `Your peers will see you as ${name}.`,
    })),
  );

  command(
    group,
    'invite <wallet>',
    'Make an invitation for one person, to a wallet or a set-up',
    'remote invite family',
  ).action(
    storeAction(async (cli, wallet: string) => {
      const json = await cli.call('remote.invite', { wallet });
      const advice = `Give this to one person. It works once, until ${isoDay(json.expiresAt)}. "quorate remote sync" shows the code once they have joined.`;
      return { json, text: paragraphs(json.invitation, advice) };
    }),
  );

  command(group, 'join <file>', 'Take an invitation, and use its relays', 'remote join invitation.txt --name family')
    .requiredOption('--name <name>', 'what to call the wallet')
    .action(
      storeAction(async (cli, file: string, { name }: { name: string }) => {
        const content = await readInput(file, 'walletFile');
        const json = await cli.call('remote.join', { content, name }).catch(namingFile(file));
        const inUse = (await cli.call('remote.settings', {})).relays.map(({ url }) => url);
        if (!json.relays.some((url) => inUse.includes(url)))
          cli.warn(["QUORATE_RELAYS names none of the invitation's relays."]);
        const advice = `"quorate remote sync" will contact ${inUse.join(', ')}. Compare the code by voice before you accept.`;
        return { json, text: paragraphs(peersText([json]), advice) };
      }),
    );

  command(group, 'sync', 'Send and receive all that waits', 'remote sync').action(
    storeAction(async (cli) => {
      const json = await cli.call('remote.sync', {});
      cli.warn(json.relays.flatMap(({ problem }) => problem ?? []));
      const { setups } = await cli.call('remote.list', {});
      const text = paragraphs(
        `Sent ${json.sent}, received ${json.received}.`,
        peersText(json.peers),
        ...setups.map(setupText),
      );
      return { json: { ...json, setups }, text };
    }),
  );

  command(group, 'peers', 'List the peers and set-ups, without contacting a relay', 'remote peers').action(
    storeAction(async (cli) => {
      const json = await cli.call('remote.list', {});
      return { json, text: paragraphs(peersText(json.peers), ...json.setups.map(setupText)) };
    }),
  );

  command(group, 'accept <peer>', 'Accept a peer who has read you the same code', 'remote accept PEER').action(
    storeAction(async (cli, peer: string) => {
      const json = await cli.call('remote.accept', { peer });
      return { json, text: peersText([json]) };
    }),
  );

  command(group, 'remove <peer>', 'End a pairing, or withdraw an invitation', 'remote remove PEER').action(
    storeAction(async (cli, peer: string) => ({
      json: await cli.call('remote.remove', { peer }),
      text: 'Removed. They keep what they have, and any key of theirs can still sign.',
    })),
  );

  command(group, 'inbox <wallet>', 'List the shared payments that are not sent yet', 'remote inbox family').action(
    storeAction(async (cli, wallet: string) => {
      const json = await cli.call('remote.inbox', { wallet });
      return { json, text: paragraphs(...json.payments.map(sharingText)) || 'No shared payment is waiting.' };
    }),
  );
  addRemoteSetupCommands(group);
}

/** These belong to `payment`. */
export function addSharingCommands(group: Command): void {
  command(
    group,
    'share <id>',
    "Offer a payment to the wallet's remote cosigners",
    'payment share ID --note "Due on Friday"',
  )
    .option('--note <text>', 'shown beside it')
    .action(
      storeAction(async (cli, id: string, { note }: { note?: string }) => {
        const json = await cli.call('remote.share', { id, note });
        return { json, text: sharingText(json) };
      }),
    );

  command(
    group,
    'decline <id>',
    'Tell remote cosigners that you will not sign',
    'payment decline ID --reason "Paid already"',
  )
    .option('--reason <text>', 'shown to them')
    .option('--withdraw', 'take the refusal back')
    .action(
      storeAction(async (cli, id: string, { reason = '', withdraw }: { reason?: string; withdraw?: boolean }) => {
        const json = await cli.call('remote.decline', { id, reason: withdraw ? null : reason });
        return { json, text: paragraphs(sharingText(json), !withdraw && 'The others can still sign it and send it.') };
      }),
    );
}
