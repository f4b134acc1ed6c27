import { OP } from '@scure/btc-signer/script.js';
import { equalBytes } from './bytes';
import { inconclusive, invalid, isTrue, type Machine, TRUE } from './machine';
import { STEPS } from './opcodes';
import { MAX_SCRIPT_BYTES, type Operation, operationsOf } from './script';

const MAX_ITEM_BYTES = 520;
const MAX_STACK_ITEMS = 1000;
const MAX_OPERATIONS = 201;
/** Taproot sets no limit on a script, but nodes relay no transaction that could hold a longer one. */
const MAX_TAPSCRIPT_BYTES = 400_000;
const BRANCHES: readonly number[] = [OP.IF, OP.NOTIF, OP.ELSE, OP.ENDIF];

export function isPush({ opcode }: Operation): boolean {
  return opcode <= OP.OP_16 && opcode !== OP.RESERVED;
}

function isShortestPush(opcode: number, data: Uint8Array): boolean {
  const [only = 0] = data;
  if (data.length === 1 && ((only >= 1 && only <= 16) || only === 0x81)) return false;
  if (data.length < OP.PUSHDATA1) return opcode === data.length;
  return opcode === (data.length <= 0xff ? OP.PUSHDATA1 : OP.PUSHDATA2);
}

export function decodeScript(script: Uint8Array, tapscript = false): Operation[] {
  if (!tapscript && script.length > MAX_SCRIPT_BYTES) invalid('a script is too long');
  if (script.length > MAX_TAPSCRIPT_BYTES) inconclusive('its script is too long to check');
  const operations = operationsOf(script) ?? invalid('a script is malformed');
  for (const operation of operations) {
    const { opcode, data } = operation;
    if (opcode === OP.CODESEPARATOR) invalid('it uses CODESEPARATOR');
    if (data && data.length > MAX_ITEM_BYTES) invalid('a script pushes too much');
    if (!isPush(operation) && !STEPS[opcode] && !BRANCHES.includes(opcode)) {
      inconclusive(`its script uses opcode 0x${opcode.toString(16)}, which Quorate does not run`);
    }
  }
  return operations;
}

/** Which IF branches the run is inside. */
class Branches {
  private readonly taken: boolean[] = [];
  private skipped = 0;

  get running(): boolean {
    return this.skipped === 0;
  }

  get open(): boolean {
    return this.taken.length > 0;
  }

  enter(taken: boolean): void {
    this.taken.push(taken);
    if (!taken) this.skipped++;
  }

  leave(): boolean {
    const taken = this.taken.pop() ?? invalid('a script is malformed');
    if (!taken) this.skipped--;
    return taken;
  }
}

function condition(machine: Machine): boolean {
  const item = machine.pop();
  if (item.length > 0 && !equalBytes(item, TRUE)) invalid('the condition of an IF is neither empty nor 1');
  return item.length > 0;
}

/** Runs the machine's script on its stack, under the consensus rules and those that BIP-322 adds. */
export function runScript(machine: Machine): void {
  const tapscript = machine.dialect.kind === 'tapscript';
  const operations = decodeScript(machine.script, tapscript);
  const { stack, alternate } = machine;
  if (stack.length > MAX_STACK_ITEMS || stack.some((item) => item.length > MAX_ITEM_BYTES)) {
    invalid('the script is given too much');
  }
  const branches = new Branches();
  for (const { opcode, data } of operations) {
    if (opcode > OP.OP_16) machine.operationCount++;
    if (opcode === OP.IF || opcode === OP.NOTIF) {
      branches.enter(branches.running && condition(machine) === (opcode === OP.IF));
    } else if (opcode === OP.ELSE) branches.enter(!branches.leave());
    else if (opcode === OP.ENDIF) branches.leave();
    else if (branches.running) {
      if (data) machine.push(isShortestPush(opcode, data) ? data : invalid('a push is not in its shortest form'));
      else if (opcode <= OP.OP_16) machine.pushNumber(opcode - OP.RESERVED);
      else STEPS[opcode]?.(machine);
    }
    if (stack.length + alternate.length > MAX_STACK_ITEMS) invalid('the script holds too much');
    if (!tapscript && machine.operationCount > MAX_OPERATIONS) invalid('the script has too many steps');
  }
  if (branches.open) invalid('a script is malformed');
}

/** Runs the script, which must leave one true item and nothing else (CLEANSTACK). */
export function satisfyScript(machine: Machine): void {
  runScript(machine);
  if (!isTrue(machine.pop())) invalid('the script is not satisfied');
  if (machine.stack.length > 0) invalid('the script is given more than it uses');
}
