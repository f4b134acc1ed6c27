import type { dailyMethods } from '../../../shared/api/daily';
import { QuorateError } from '../../../shared/errors';
import type { Finding } from '../../../shared/findings';
import { plainText } from '../../../shared/text';
import { findLookalikes } from '../../bitcoin/review/lookalike';
import { GLOBAL } from '../../store/records';
import type { Handlers } from '../context';
import { CONTACTS } from '../labels/store';
import { readRequest } from '../payments/build/requests';
import { sameName } from '../wallets/record';
import { compareLabels } from './search';

export const contactHandlers = {
  async 'contact.list'(app) {
    const names = await app.store.read((reader) => reader.list(CONTACTS, GLOBAL));
    const contacts = [...names].map(([address, name]) => ({ name, address }));
    return { contacts: contacts.sort((a, b) => compareLabels(a.name, b.name)) };
  },

  async 'contact.save'(app, { name, address: text }) {
    const { address } = readRequest(text, app.network);
    const findings = await app.store.write(async (writer) => {
      const others = [...(await writer.list(CONTACTS, GLOBAL))].filter(([other]) => other !== address);
      // A review shows the name, so two addresses must never pass for one person.
      if (others.some(([, other]) => sameName(other, name))) {
        throw new QuorateError(
          'name-taken',
          `"${plainText(name)}" has another address in the book. Delete that entry, or choose another name.`,
        );
      }
      await writer.put(CONTACTS, GLOBAL, address, name);
      const twin = findLookalikes([address], new Map(others).keys()).get(address);
      return others.flatMap(([other, otherName]): Finding[] => {
        const message = `This address begins and ends like that of "${plainText(otherName)}", and is not the same. Check it with its owner.`;
        return other === twin ? [{ code: 'lookalike-address', severity: 'warn', message, resembles: other }] : [];
      });
    });
    app.emit({ type: 'changed', topic: 'wallets' });
    return { name, address, findings };
  },

  async 'contact.delete'(app, { address: text }) {
    const { address } = readRequest(text, app.network);
    await app.store.write(async (writer) => {
      if ((await writer.get(CONTACTS, GLOBAL, address)) === undefined) {
        throw new QuorateError('no-such-contact', 'That address is not in the address book.');
      }
      await writer.delete(CONTACTS, GLOBAL, address);
    });
    app.emit({ type: 'changed', topic: 'wallets' });
    return {};
  },
} satisfies Partial<Handlers<typeof dailyMethods>>;
