// Loaded into the product's process, it notes the event loop's stalls, the memory in use and when the KDF ends.
const crypto = require('node:crypto');
const { existsSync, readFileSync, writeFileSync } = require('node:fs');
const { isMainThread } = require('node:worker_threads');

const TICK_MS = 4;
const STATUS = '/proc/self/status';

/** On Linux, `maxRSS` starts from that of the process which spawned this one. */
function peakBytes() {
  if (!existsSync(STATUS)) return process.resourceUsage().maxRSS * 1024;
  return Number(/VmHWM:\s*(\d+)/.exec(readFileSync(STATUS, 'utf8'))[1]) * 1024;
}

if (isMainThread) {
  const ticks = [];
  const kdfEnds = [];
  let last = performance.now();
  setInterval(() => {
    const now = performance.now();
    ticks.push({ at: Date.now(), gapMs: now - last, bytes: process.memoryUsage.rss() });
    last = now;
  }, TICK_MS).unref();

  const { pbkdf2 } = crypto;
  crypto.pbkdf2 = (...args) =>
    pbkdf2(...args.slice(0, -1), (error, key) => {
      // A password's key ends with a single round, which joins its two halves.
      if (args[2] === 1) kdfEnds.push(Date.now());
      args.at(-1)(error, key);
    });

  process.on('exit', () => {
    const peak = peakBytes();
    writeFileSync(process.env.QUORATE_PROBE, JSON.stringify({ peakBytes: peak, ticks, kdfEnds }));
  });
}
