import { createHash } from 'node:crypto';

/** A transport that corrupts or drops one byte in `odds`, each way, by a seeded draw. `spoiled` counts them. */
export function noisy(transport, odds, seed = 1) {
  let draws = 0;
  const random = () => createHash('sha1').update(`${seed} ${draws++}`).digest().readUInt32LE() / 2 ** 32;
  const gap = () => Math.floor(Math.log(1 - random()) / Math.log(1 - 1 / odds));
  const spoiler = () => {
    let intact = gap();
    return (bytes) =>
      Uint8Array.from(
        [...bytes].flatMap((byte) => {
          if (intact-- > 0) return byte;
          intact = gap();
          link.spoiled++;
          return random() < 0.5 ? [] : byte ^ (1 + Math.floor(255 * random()));
        }),
      );
  };
  const [outward, inward] = [spoiler(), spoiler()];
  const link = {
    spoiled: 0,
    name: transport.name,
    write: (bytes) => transport.write(outward(bytes)),
    listen: (onData, onLost) => transport.listen((bytes) => onData(inward(bytes)), onLost),
    now: () => transport.now(),
    after: (seconds, callback) => transport.after(seconds, callback),
    close: () => transport.close(),
  };
  return link;
}
