// CSS's named colours. The package has no types of its own.
declare module 'color-name' {
  const colours: Readonly<Record<string, readonly number[]>>;
  export default colours;
}
