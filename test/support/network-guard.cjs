// Loaded ahead of the product. It notes each connection, name look-up and datagram socket in QUORATE_GUARD_LOG, and lets
// through only connections to the loopback ports in QUORATE_GUARD_PORTS.
const dgram = require('node:dgram');
const dns = require('node:dns');
const { appendFileSync } = require('node:fs');
const net = require('node:net');

const allowed = process.env.QUORATE_GUARD_PORTS.split(',').map((port) => `127.0.0.1:${port}`);
const note = (line) => appendFileSync(process.env.QUORATE_GUARD_LOG, `${line}\n`);
function refusal(line) {
  note(line);
  return new Error(`The test refuses to ${line}`);
}

const { connect } = net.Socket.prototype;
net.Socket.prototype.connect = function (...args) {
  const [{ host, port }] = Array.isArray(args[0]) ? args[0] : net._normalizeArgs(args);
  const line = `connect ${host}:${port}`;
  if (!allowed.includes(`${host}:${port}`)) return this.destroy(refusal(line));
  note(line);
  return connect.apply(this, args);
};

for (const owner of [dns, dns.promises, dns.Resolver.prototype, dns.promises.Resolver.prototype]) {
  for (const name of Object.getOwnPropertyNames(owner).filter((each) => /^(lookup|resolve|reverse)/.test(each))) {
    const real = owner[name];
    owner[name] = function (host, ...rest) {
      // Listening on an address passes through `lookup`, which then asks nobody.
      if (name === 'lookup' && host === '127.0.0.1') return real.call(this, host, ...rest);
      throw refusal(`look up ${host}`);
    };
  }
}

dgram.Socket.prototype.bind = () => {
  throw refusal('open a datagram socket');
};
