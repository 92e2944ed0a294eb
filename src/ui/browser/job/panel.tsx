import { job } from '../server.js';
import { isTuning } from '../tuning/measurement.js';
import { Tuning } from '../tuning/tuning.js';
import { HeightMapFold } from './height-map.js';
import { Layers } from './layers.js';
import { Limits } from './limits.js';
import { Cutting, MoreOptions } from './options.js';
import { isEditing, Profile, ProfileEditor } from './profile.js';
import { Slowdowns } from './slowdowns.js';
import { Source } from './source.js';
import { Summary } from './summary.js';

/** The settings scroll by themselves, so that the source's current line is always in view. */
export const JobPanel = () => (
  <>
    <div class="settings-column">
      <Summary />
      <Profile />
      <Cutting />
      <Layers key={job.value?.id} />
      <Slowdowns />
      <Limits />
      <HeightMapFold />
      <MoreOptions />
    </div>
    <Source />
    {isEditing.value && <ProfileEditor />}
    {isTuning.value && <Tuning />}
  </>
);
