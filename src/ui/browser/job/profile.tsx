import { signal, useSignal } from '@preact/signals';
import { liftsByZ } from '../../../machine/machine.js';
import { visible } from '../format.js';
import { openFile, pickFile, upload } from '../open-file.js';
import { act, isBusy, job, jobSession, send } from '../server.js';
import { plainly } from '../wording.js';
import { Link, Sheet } from './parts.js';

export const isEditing = signal(false);

/** What has been typed in the editor, and over which text. A stray click closes the editor, and must not lose it. */
const draft = signal<{ readonly base: string; readonly text: string }>();

/** No path is empty or holds this. */
const ELSEWHERE = '\0';

/** The file's name comes first, since a long path is cut off at its end. */
const titleOf = (path: string): string => path.replace(/^(.*[/\\])([^/\\]+)$/, '$2 in $1');

export function Profile() {
  const { machine, profiles } = jobSession.value;
  const { source = '', choices, isSaved } = profiles;
  const onChange = ({ currentTarget }: { currentTarget: HTMLSelectElement }): void => {
    const chosen = currentTarget.value;
    currentTarget.value = source;
    if (!isSaved && !confirm('The present profile has not been saved. Leave it?')) return;
    if (chosen === ELSEWHERE) pickFile(openFile, '.toml');
    else send({ do: 'choose profile', source: chosen });
  };
  return (
    <section aria-label="Machine profile">
      <fieldset class="profile" disabled={isBusy.value}>
        <h2>Profile</h2>
        <select aria-label="Profile" value={source} onFocus={() => send({ do: 'list profiles' })} onChange={onChange}>
          {source === '' && <option value="">{visible(machine.name)}</option>}
          {choices.map((choice) => (
            <option key={choice} value={choice}>
              {visible(titleOf(choice))}
            </option>
          ))}
          <option value={ELSEWHERE}>Another file…</option>
        </select>
        <output aria-label="Kind of tool">{machine.tool.servo ? 'servo pen' : machine.tool.kind}</output>
      </fieldset>
      <OtherTool />
      {!isSaved && <Unsaved />}
    </section>
  );
}

/** A program is planned whatever it was made for, so the likeliest mistake gets a word. */
function OtherTool() {
  const [{ kind, summary, options } = {}, { machine, heightMap }] = [job.value, jobSession.value];
  const { min, max } = summary?.bounds ?? {};
  if (kind !== 'G-code' || options?.wrap || heightMap || liftsByZ(machine.tool) || min?.[2] === max?.[2]) return null;
  return (
    <p class="notice warn">
      This job feeds in Z, as for a mill, but is planned for a {machine.tool.servo ? 'servo pen' : 'laser'}. Is this the
      right profile?
    </p>
  );
}

const selectAll = (input: HTMLInputElement | null): void => void setTimeout(() => input?.select());

function Unsaved() {
  const { machine, profiles } = jobSession.value;
  const name = useSignal<string>();
  const onSubmit = (event: Event): void => {
    event.preventDefault();
    send({ do: 'save profile', name: name.value?.trim() });
  };
  const askName = (): void => {
    name.value = profiles.source ? `my-${machine.name}` : 'machine';
  };
  return (
    <fieldset class="unsaved" disabled={isBusy.value}>
      {name.value === undefined ? (
        <p class="links">
          <b class="warn">Not saved</b>
          {profiles.hasFile && (
            <Link label="Save the profile" onClick={() => send({ do: 'save profile' })}>
              Save
            </Link>
          )}
          <Link onClick={askName}>Save as…</Link>
          <Link onClick={() => send({ do: 'reset profile' })}>Reset</Link>
        </p>
      ) : (
        <form class="links" onSubmit={onSubmit}>
          <input
            type="text"
            aria-label="Name of the profile"
            ref={selectAll}
            value={name.value}
            onInput={({ currentTarget }) => {
              name.value = currentTarget.value;
            }}
            onKeyDown={({ key }) => {
              if (key === 'Escape') name.value = undefined;
            }}
          />
          <span class="muted">.toml</span>
          <button type="submit" aria-label="Save the profile">
            Save
          </button>
        </form>
      )}
    </fieldset>
  );
}

/** For all that has no field of its own: the travel, the tool, a sensor, macros. */
export function ProfileEditor() {
  const base = jobSession.value.profiles.text;
  const [text, refusal] = [draft.value?.base === base ? draft.value.text : base, useSignal<string>()];
  const use = async (): Promise<void> => {
    // A text area has only line feeds.
    const [newline] = /\r\n|\n|$/.exec(base) ?? [];
    const file = new File([text.replace(/\r?\n/g, newline || '\n')], 'profile');
    isEditing.value = !(await upload('/profile-text', file, (words) => {
      refusal.value = words;
    }));
    if (!isEditing.value) draft.value = undefined;
  };
  return (
    <Sheet title="The profile’s text" isOpen={isEditing}>
      <textarea
        aria-label="Profile as TOML"
        spellcheck={false}
        value={text}
        onInput={({ currentTarget }) => {
          draft.value = { base, text: currentTarget.value };
        }}
      />
      {refusal.value && (
        <p class="notice bad" role="alert">
          {plainly(refusal.value.replace(/^.*?:(\d+): /, 'Line $1: '))}
        </p>
      )}
      <p class="spread">
        <span class="muted">The file changes only when you save the profile.</span>
        <button type="button" class="primary" disabled={isBusy.value} onClick={() => act(use)}>
          Use this text
        </button>
      </p>
    </Sheet>
  );
}
