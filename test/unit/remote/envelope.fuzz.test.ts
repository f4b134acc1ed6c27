import fc from 'fast-check';
import { createSeal, createWrap } from 'nostr-tools/nip59';
import { expect, test } from 'vitest';
import { seal, unseal } from '../../../main/remote/nostr/envelope';
import { readInvitation, writeInvitation } from '../../../main/remote/nostr/invitation';
import { publicKeyOf } from '../../../main/remote/nostr/keys';
import { join, readPart, split } from '../../../main/remote/nostr/parts';
import { FUZZ_SCALE } from '../../support/fuzz';

const [ours, theirs] = ['11'.repeat(32), '22'.repeat(32)];
const runs = (count) => ({ seed: 18, numRuns: count * FUZZ_SCALE });
const edits = fc.array(fc.tuple(fc.nat(), fc.nat(3), fc.string({ maxLength: 3 })), { minLength: 1, maxLength: 3 });
const edited = (text, changes) =>
  changes.reduce(
    (now, [at, cut, put]) => now.slice(0, at % (now.length + 1)) + put + now.slice((at % (now.length + 1)) + cut),
    text,
  );

test('a changed wrap opens to the same message or to nothing', () => {
  const wrap = seal('hello', theirs, publicKeyOf(ours));
  fc.assert(
    fc.property(fc.constantFrom('content', 'pubkey'), edits, (field, changes) => {
      expect([null, { from: publicKeyOf(theirs), text: 'hello' }]).toContainEqual(
        unseal({ ...wrap, [field]: edited(wrap[field], changes) }, ours),
      );
    }),
    runs(150),
  );
});

test('whatever a sealed event holds, it opens only as a text from its sealer', () => {
  const from = publicKeyOf(theirs);
  const rumors = fc.oneof(
    fc.jsonValue(),
    fc.record({ pubkey: fc.constant(from), kind: fc.constantFrom(14, 1, '14'), content: fc.jsonValue() }),
  );
  fc.assert(
    fc.property(rumors, (rumor) => {
      const wrap = createWrap(createSeal(rumor, Buffer.from(theirs, 'hex'), publicKeyOf(ours)), publicKeyOf(ours));
      const sound = rumor?.pubkey === from && rumor.kind === 14 && typeof rumor.content === 'string';
      expect(unseal(wrap, ours)).toEqual(sound ? { from, text: rumor.content } : null);
    }),
    runs(60),
  );
});

test('a changed part joins to the same message or to nothing', () => {
  fc.assert(
    fc.property(fc.json(), edits, (message, changes) => {
      const [whole] = split(message);
      expect(join(whole.digest, [whole.data])).toBe(message);
      const part = readPart(edited(JSON.stringify(whole), changes));
      expect([null, message]).toContain(part && join(part.digest, [part.data]));
    }),
    runs(1000),
  );
});

test('a changed invitation reads the same or is refused by name', () => {
  const invitation = {
    key: publicKeyOf(ours),
    secret: 'ab'.repeat(16),
    relays: ['wss://example.com'],
    network: 'signet',
    forSetup: true,
    expiresAt: 5,
  };
  fc.assert(
    fc.property(edits, (changes) => {
      let read;
      try {
        read = readInvitation(edited(writeInvitation(invitation), changes));
      } catch (error) {
        read = error.code;
      }
      expect([invitation, 'bad-invitation']).toContainEqual(read);
    }),
    runs(1000),
  );
});
