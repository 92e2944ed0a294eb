import { useSignal, useSignalEffect } from '@preact/signals';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { formatCount, visible } from '../format.js';
import { NumberField } from '../parts/number-field.js';
import { job } from '../server.js';
import { isFollowing, line, lines, seekLine } from './cursor.js';

/** In pixels, as in the style sheet. */
const ROW = 20;
/** Browsers cap an element's height, so a longer file scrolls by more than a row to the row. */
const TALLEST = 8e6;

export function Source() {
  const count = lines.value?.count;
  if (!count) return null;
  return (
    <section class="source" aria-label="Source">
      <header>
        <h2>Source</h2>
        <LineField />
        <span class="muted">of {formatCount(count)}</span>
      </header>
      <Listing key={job.value?.id} count={count} />
    </section>
  );
}

const LineField = () => (
  <NumberField
    label="Line"
    value={line.value}
    disabled={isFollowing.value}
    onCommit={(to) => seekLine(Math.round(to))}
  />
);

/** Only the rows in view exist. */
function Listing({ count }: { readonly count: number }) {
  const list = useRef<HTMLDivElement>(null);
  const [scrolled, room] = [useSignal(0), useSignal(0)];
  const height = Math.min(TALLEST, count * ROW);
  const gearing = (): number => (height < TALLEST ? 1 : (count * ROW - room.value) / (height - room.value));

  useLayoutEffect(() => {
    const sizing = new ResizeObserver(([{ contentRect }]) => {
      room.value = contentRect.height;
    });
    sizing.observe(list.current as Element);
    return () => sizing.disconnect();
  }, []);

  useSignalEffect(() => {
    const [top, from] = [(line.value - 1) * ROW, scrolled.peek() * gearing()];
    if (!list.current || (top >= from + ROW && top + 2 * ROW <= from + room.value)) return;
    list.current.scrollTop = (top - (room.value - ROW) / 2) / gearing();
    scrolled.value = list.current.scrollTop;
  });

  const onKeyDown = (event: KeyboardEvent): void => {
    const page = Math.floor(room.value / ROW);
    const step = { ArrowUp: -1, ArrowDown: 1, PageUp: -page, PageDown: page, Home: -count, End: count }[event.key];
    if (!step) return;
    event.preventDefault();
    seekLine(line.value + step);
  };

  const top = scrolled.value * gearing();
  const first = Math.floor(top / ROW) + 1;
  const shown = Array.from({ length: Math.min(count - first + 1, room.value / ROW + 2) }, (_, row) => first + row);
  return (
    <div
      ref={list}
      class="listing"
      role="listbox"
      aria-label="Source lines"
      aria-activedescendant={`line-${line.value}`}
      tabIndex={0}
      onScroll={({ currentTarget }) => {
        scrolled.value = currentTarget.scrollTop;
      }}
      onKeyDown={onKeyDown}
    >
      <div style={{ height: `${height}px`, '--digits': String(count).length }}>
        <div style={{ translate: `0 ${scrolled.value - (top % ROW)}px` }}>
          {shown.map((number) => (
            <Row key={number} number={number} isCurrent={number === line.value} />
          ))}
        </div>
      </div>
    </div>
  );
}

function Row({ number, isCurrent }: { readonly number: number; readonly isCurrent: boolean }) {
  const text = visible(lines.value?.at(number) ?? '');
  const pieces = job.value?.kind === 'G-code' ? text.split(/(\(.*?\)|;.*)|(?<![A-Z])([GMFST] ?[\d.]+)/i) : [text];
  return (
    // biome-ignore lint/a11y: the list has the focus, and takes the keys.
    <div
      id={`line-${number}`}
      role="option"
      aria-selected={isCurrent}
      class={number === job.value?.problem?.line ? 'faulty' : undefined}
      onClick={() => seekLine(number)}
    >
      <span class="number">{number}</span>
      {pieces.map(
        (piece, place) => piece && [piece, <i key="comment">{piece}</i>, <b key="word">{piece}</b>][place % 3],
      )}
    </div>
  );
}
