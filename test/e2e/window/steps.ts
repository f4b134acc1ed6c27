import { PASSWORD } from './person';

export async function createStore(you) {
  await you.press(/^Get started/);
  await you.type('Password', PASSWORD);
  await you.type('Type it again', PASSWORD);
  await you.press('Continue');
  await you.reaches('Add your first wallet');
}

export async function addPastedKey(you, seat, name, key) {
  await you.press(`Add a key for ${seat}`);
  await you.press(/^Another wallet or device/);
  await you.type('Name', name);
  await you.type('Or paste the key', key);
  await you.press('Add the key');
  await you.button(`Remove the key of ${seat}`).waitFor();
}

/** In the dialog that asks where a key is. */
export async function makeSoftwareKey(you, name) {
  await you.reaches(/where is the key/);
  await you.look('set-up devices');
  await you.press(/^Software key/);
  await you.type('Name', name);
  await you.look('set-up software key');
  await you.press('Create the key');
  const list = you.page.getByRole('list', { name: 'Recovery words' });
  await list.waitFor();
  const words = await list.getByRole('listitem').allTextContents();
  await you.look('set-up words');
  await you.press('I have written them down');
  await you.sees('type these words');
  for (const asked of await you.page.getByText(/^Word \d+$/).allTextContents()) {
    await you.type(asked, words[Number(asked.slice(5)) - 1]);
  }
  await you.press('Add the key');
  return words;
}

export async function addSoftwareKey(you, seat, name) {
  await you.press(`Add a key for ${seat}`);
  const words = await makeSoftwareKey(you, name);
  await you.button(`Remove the key of ${seat}`).waitFor();
  return words;
}

export async function shownAddress(you) {
  await you.go('Receive');
  return you.page
    .getByRole('region', { name: 'The address to share' })
    .getByText(/^bcrt1\w+$/)
    .textContent();
}

export async function seesBalance(you, amount) {
  await you.go('Overview');
  await you.page.getByRole('region', { name: 'Balance' }).getByText(amount, { exact: true }).first().waitFor();
}

export async function fillPayment(you, address, amount) {
  await you.go('Send');
  await you.type('Pay to', address);
  await you.type('Amount', amount);
  await you.type('Fee rate', '3');
}

/** Carries the payment on the screen to a Bitcoin Core wallet as a file, and its answer back. */
export async function signInCore(you, cosigner) {
  const { bytes } = await you.save('Save as a file');
  const signed = await cosigner.sign(bytes.toString('base64'));
  await you.press('Add signatures');
  await you.open(/^Choose/, signed);
}

export async function broadcast(you) {
  await you.press('Broadcast');
  await you.press('Broadcast now');
  await you.reaches('Sent to the network');
}
