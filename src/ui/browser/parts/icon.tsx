const SHAPES = {
  play: <path d="M5 3v10l8-5z" fill="currentColor" />,
  pause: <path d="M4.5 3.5h1.5v9h-1.5zM10 3.5h1.5v9h-1.5z" fill="currentColor" />,
  stop: <path d="M4 4h8v8h-8z" fill="currentColor" />,
  open: <path d="M2 4h4l1.5 1.5h6.5v7.5h-12z" />,
  report: <path d="M2.5 13.5h11M4.5 11v-3M8 11v-8M11.5 11v-5" />,
  save: <path d="M8 2.5v7.5M4.8 7l3.2 3.2 3.2-3.2M3 13.5h10" />,
  keys: <path d="M1.5 4h13v8h-13zM5.5 9.5h5M4.5 6.7h0M8 6.7h0M11.5 6.7h0" />,
  arrow: <path d="M4 10l4-4 4 4" />,
  close: <path d="M4 4l8 8M12 4l-8 8" />,
  curve: <path d="M3 12c6 0 4-8 10-8" />,
};

export const Icon = ({ name }: { readonly name: keyof typeof SHAPES }) => (
  <svg class="icon" viewBox="0 0 16 16" aria-hidden="true">
    {SHAPES[name]}
  </svg>
);
