/** The recovery kit: one printable page of HTML that loads nothing, runs nothing and holds no secret. */

import { deviceById } from '../../../shared/devices';
import { NETWORK_FACTS } from '../../../shared/networks';
import { type Branch, UNKNOWN_FINGERPRINT } from '../../../shared/policy';
import { describeWhen, describeWho, unnamedCosigner } from '../../../shared/policy-words';
import { encodeFrames } from '../../../shared/qr/encode';
import { qrSvg } from '../../../shared/qr/matrix';
import { CAPACITY } from '../../../shared/qr/protocols';
import { textBytes } from '../../../shared/text';
import { isoDay } from '../../../shared/words';
import type { WalletExport } from '../wallets/file';
import { html, Markup, PRINT_STYLE } from './html';
import { coreNeeded, FIRST_STEPS, recoverySteps } from './steps';

/** Up to here a code is small enough to afford the error correction that helps with folded paper. */
const STURDY_CODE_BYTES = 1000;
const SCRIPT_TITLES = {
  p2wsh: 'Native segwit (P2WSH)',
  'p2sh-p2wsh': 'Nested segwit (P2SH-P2WSH)',
  p2sh: 'Legacy (P2SH)',
  p2tr: 'Taproot',
};

/** Plain text, which any phone can read, so that recovery needs no wallet's own QR format. */
function descriptorCodes(descriptor: string): Markup[] {
  if (descriptor.length <= STURDY_CODE_BYTES)
    return [html`<figure>${new Markup(qrSvg(descriptor, 'medium'))}</figure>`];
  if (descriptor.length <= CAPACITY.largest.bytes)
    return [html`<figure class="dense">${new Markup(qrSvg(descriptor))}</figure>`];
  const frames = encodeFrames(textBytes(descriptor), { protocol: 'specter', kind: 'text', density: 'high' });
  return frames.map(
    (
      frame,
      at,
    ) => html`<figure>${new Markup(qrSvg(frame))}<figcaption>Part ${at + 1} of ${frames.length}. Join the parts
in order, without the "p${at + 1}of${frames.length}" and the space at the start.</figcaption></figure>`,
  );
}

function birthdayOf({ birthday }: WalletExport): string {
  if (!birthday) return 'Unknown: scan the whole chain';
  return 'height' in birthday ? `Block ${birthday.height}` : isoDay(birthday.time * 1000);
}

function facts(details: WalletExport): Markup {
  const { wallet, nextIndex } = details;
  const highest = (branch: Branch): string => `${branch} ${nextIndex[branch] > 0 ? nextIndex[branch] - 1 : 'none yet'}`;
  const rows = [
    ['Network', NETWORK_FACTS[wallet.network].title],
    ['Wallet id', wallet.id],
    ['Script type', SCRIPT_TITLES[wallet.scriptType]],
    ...(wallet.multisig
      ? [['Key order', wallet.multisig.sorted ? 'Sorted (BIP-67)' : 'Fixed, as in the descriptor']]
      : []),
    ['Birthday', birthdayOf(details)],
    ['Highest address index', `${highest('receive')}; ${highest('change')}`],
  ];
  return html`<table>${rows.map(([term = '', value = '']) => html`<tr><th>${term}</th><td>${value}</td></tr>\n`)}</table>`;
}

function cosignerRows({ wallet, cosigners }: WalletExport): Markup[] {
  return wallet.keys.flatMap(({ xpub, fingerprint, path, unspendable }, index) => {
    if (unspendable) return [];
    const { name = null, device = null } = cosigners[index] ?? {};
    const origin = fingerprint === UNKNOWN_FINGERPRINT ? 'Unknown' : fingerprint;
    return html`<tr><td><bdi>${name ?? ''}</bdi><br>${device && device !== 'other' ? deviceById(device).title : ''}</td>
<td><code>${origin}</code></td><td><code>${path}</code></td><td><code>${xpub}</code></td></tr>\n`;
  });
}

function addressRows({ wallet }: WalletExport): Markup[] {
  const places = [0, 1, 2]
    .map((index) => ({ branch: 'receive' as Branch, index }))
    .concat({ branch: 'change', index: 0 });
  // Spaced by margins, so that a copied address has no spaces in it.
  const groups = (address: string): Markup[] =>
    (address.match(/.{1,4}/g) ?? []).map((group) => html`<span>${group}</span>`);
  return places.map(
    (place) => html`<tr><th>${place.branch === 'receive' ? 'Receive' : 'Change'} ${place.index}</th>
<td><code class="groups">${groups(wallet.addressAt(place))}</code></td></tr>\n`,
  );
}

/** `details.cosigners` is by key index. */
export function writeRecoveryKit(details: WalletExport, printedAt: number): string {
  const { wallet, name } = details;
  const names = details.cosigners.map((cosigner, index) => cosigner.name ?? unnamedCosigner(index));
  const ways = wallet.paths.map(
    (path) => html`<li><bdi>${describeWho(path, names)}</bdi>. ${describeWhen(path)}.</li>\n`,
  );
  const steps = recoverySteps(details).map(
    ({ text, commands }) =>
      html`<li>${text}${commands.map((command) => html`\n<pre class="command">${command}</pre>`)}</li>\n`,
  );
  const testNotice =
    wallet.network === 'mainnet' ? '' : ' This wallet is on a test network: its coins are worth nothing.';
  return html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Recovery kit: ${name}</title>
<style>${PRINT_STYLE}</style>
</head>
<body>
<h1>Recovery kit: <bdi>${name}</bdi></h1>
<p>A shared Bitcoin wallet. Made by Quorate on ${isoDay(printedAt)}; you do not need Quorate to use it.</p>
<p class="notice">Keep a copy with each cosigner's backup: their keys alone may not be enough to find the money.
This kit holds no private key and cannot spend, but whoever reads it can see every payment.${testNotice}</p>
<h2>Start here: getting the money out</h2>
<p>You need not know anything about Bitcoin, and there is no hurry. <b>Show this page and the keys to nobody who offers
to help online.</b> Whoever sees a key's secret words can use that key.</p>
<ol>${FIRST_STEPS.map((step) => html`<li>${step}</li>\n`)}</ol>
<h2>Who can spend</h2>
<ol>${ways}</ol>
${facts(details)}
<h2>Descriptor</h2>
<p>This text is the whole wallet, less its private keys. The QR code holds the same text.</p>
<pre id="descriptor">${wallet.descriptor}</pre>
${descriptorCodes(wallet.descriptor)}
<h2>Cosigners</h2>
<table><colgroup><col style="width:22%"><col style="width:14%"><col style="width:20%"></colgroup>
<tr><th>Name</th><th>Fingerprint</th><th>Path</th><th>Public key</th></tr>
${cosignerRows(details)}</table>
<h2>First addresses</h2>
<p>A restored wallet is the right one only if it gives these.</p>
<table>${addressRows(details)}</table>
<h2>Recovering with Bitcoin Core alone</h2>
<p>Any wallet that imports descriptors can take the one above. ${coreNeeded(details)} Type each
command on one line, with your own values for the words in capitals. The quotes are those of Linux and macOS;
on Windows, use Git Bash.</p>
<ol>${steps}</ol>
</body>
</html>
`.source;
}
