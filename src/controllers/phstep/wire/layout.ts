/** How a value lies in a payload: little-endian, with no padding. */
export interface Layout<Value> {
  readonly size: number;
  read(view: DataView, at: number): Value;
  write(view: DataView, at: number, value: Value): void;
}

export type ValueOf<L> = L extends Layout<infer Value> ? Value : never;

function scalar(type: 'Uint8' | 'Uint16' | 'Int32' | 'Float64', size: number): Layout<number> {
  const [get, set] = [DataView.prototype[`get${type}`], DataView.prototype[`set${type}`]];
  return {
    size,
    read: (view, at) => get.call(view, at, true),
    write: (view, at, value) => set.call(view, at, value, true),
  };
}

export const [u8, u16, i32, f64] = [scalar('Uint8', 1), scalar('Uint16', 2), scalar('Int32', 4), scalar('Float64', 8)];

/** A field that a version of the protocol lacks. It takes no bytes, and can have only the value that was built in. */
export function fixed(value: number): Layout<number> {
  return {
    size: 0,
    read: () => value,
    write(_view, _at, given) {
      if (given !== value) throw new RangeError("The board's firmware is too old for this. Run phstep flash.");
    },
  };
}

export function list<Value>(length: number, item: Layout<Value>): Layout<readonly Value[]> {
  return {
    size: length * item.size,
    read: (view, at) => Array.from({ length }, (_, i) => item.read(view, at + i * item.size)),
    write(view, at, values) {
      for (let i = 0; i < length; i++) item.write(view, at + i * item.size, values[i]);
    },
  };
}

export function struct<Value>(fields: { [Key in keyof Value]: Layout<Value[Key]> }): Layout<Readonly<Value>> {
  let size = 0;
  const members = (Object.keys(fields) as (keyof Value)[]).map((key) => {
    size += fields[key].size;
    return { key, offset: size - fields[key].size };
  });
  return {
    size,
    read(view, at) {
      const value = {} as Value;
      for (const { key, offset } of members) value[key] = fields[key].read(view, at + offset);
      return value;
    },
    write(view, at, value) {
      for (const { key, offset } of members) fields[key].write(view, at + offset, value[key]);
    },
  };
}

export function pack<Value>(layout: Layout<Value>, value: Value): Uint8Array {
  const view = new DataView(new ArrayBuffer(layout.size));
  layout.write(view, 0, value);
  return new Uint8Array(view.buffer);
}

/** Undefined if the payload has another size. */
export function unpack<Value>(layout: Layout<Value>, payload: Uint8Array): Value | undefined {
  if (payload.length !== layout.size) return undefined;
  return layout.read(new DataView(payload.buffer, payload.byteOffset, payload.length), 0);
}
