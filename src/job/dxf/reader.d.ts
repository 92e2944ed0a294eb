// The package's reader of group codes and values, which has no types of its own.
declare module '@jscad/dxf-deserializer/DxfReader.js' {
  interface Reader {
    /** How many lines have been read. */
    readonly line: number;
    on(state: 'error', handle: (reader: Reader) => void): void;
    absorb(code: number, handle: (reader: Reader, code: number, value: string) => void): void;
    write(text: string): Reader;
  }
  const dxf: { reader(): Reader };
  export default dxf;
}

// AutoCAD's colour index, as red, green, blue and alpha.
declare module '@jscad/dxf-deserializer/colorindex2017.js' {
  const colours: readonly (readonly number[])[];
  export default colours;
}
