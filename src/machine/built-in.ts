const axis = (name: string, steps: number, velocity: number, acceleration: number, jerk: number): string => `
[axes.${name}]
steps_per_mm = ${steps}
max_velocity = ${velocity}
max_acceleration = ${acceleration}
max_jerk = ${jerk}
`;

/** The profiles that `--machine` takes by name. hardware/machines holds the same ones as files to copy. */
export const BUILT_IN_PROFILES: Readonly<Record<string, string>> = {
  reference: `name = "reference"
tolerance = 0.02
period = 0.001
tool.kind = "laser"
${['x', 'y', 'z'].map((name) => axis(name, 80, 100, 500, 50_000)).join('')}`,

  mill: `name = "mill"
tolerance = 0.01
period = 0.002
tool.kind = "spindle"
${axis('x', 400, 50, 300, 10_000)}${axis('y', 320, 40, 150, 6000)}${axis('z', 800, 10, 60, 2000)}`,
};

export const DEFAULT_PROFILE = 'reference';
