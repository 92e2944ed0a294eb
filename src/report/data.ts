import type { Trace } from '../profile/trace/trace.js';

/** What the report's script draws. */
export interface ReportData {
  /** By the name of their view. `allowed` is the deviation that it may have in mm, where one was measured. */
  readonly views: Readonly<Record<string, { readonly trace: Trace; readonly allowed?: number }>>;
}
