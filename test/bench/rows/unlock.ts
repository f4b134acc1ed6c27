import { newKdf, passwordKey } from '../../../main/store/password-key';
import { PASSWORD } from '../../support/app';
import { bestOf, timed } from '../measure';

export async function unlock() {
  const kdf = newKdf();
  const { ours, former } = await bestOf(9, {
    ours: () => timed(() => passwordKey(PASSWORD, kdf)),
    former: () =>
      timed(() => passwordKey(PASSWORD, { name: 'pbkdf2-hmac-sha512', rounds: kdf.rounds, salt: kdf.salt })),
  });
  return [
    {
      work: "Stretch a password; format 1's PBKDF2 alone",
      unit: 'ms',
      ours: ours.ms,
      reference: former.ms,
      target: 1.5,
    },
  ];
}
