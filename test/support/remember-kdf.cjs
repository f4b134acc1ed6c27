// Loaded ahead of the product. It keeps each stretched password in QUORATE_KDF_CACHE, so that thousands of restarts do not
// spend most of their time on the same sum.
const crypto = require('node:crypto');
const { existsSync, readFileSync, renameSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');

for (const name of ['pbkdf2', 'scrypt']) {
  const real = crypto[name];
  crypto[name] = (...args) => {
    const done = args.pop();
    const path = join(
      process.env.QUORATE_KDF_CACHE,
      crypto.createHash('sha256').update(JSON.stringify(args)).digest('hex'),
    );
    if (existsSync(path)) return void setImmediate(done, null, readFileSync(path));
    real(...args, (error, key) => {
      if (error) return done(error);
      writeFileSync(`${path}.${process.pid}`, key);
      renameSync(`${path}.${process.pid}`, path);
      done(null, key);
    });
  };
}
