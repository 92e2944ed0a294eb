// The parser alone loads several times faster than the whole package, and has no types of its own.
declare module 'css-tree/parser' {
  export { parse as default } from 'css-tree';
}
