/** What a step assumed or changed, and what it leaves in doubt. */
export interface Remarks {
  readonly notes?: readonly string[];
  readonly warnings?: readonly string[];
}

export const together = (...all: readonly Remarks[]): Required<Remarks> => ({
  notes: all.flatMap(({ notes = [] }) => notes),
  warnings: all.flatMap(({ warnings = [] }) => warnings),
});
