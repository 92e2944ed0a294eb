// The package's main entry. Lengths are mm and times are seconds. docs/library.md is its manual.
export type { Coordinates, MachineState, Status } from './controllers/controller.js';
export { listPorts, type Port } from './controllers/serial.js';
export { MachineFault, type Transport } from './controllers/transport.js';
export { loadMachine } from './files/load-machine.js';
export { type JobOptions, openJob, openJobFrom } from './files/open-job.js';
export type { Job } from './job/job.js';
export type { Machine } from './machine/machine.js';
export { Refusal } from './machine/refusal.js';
export type { Vec3 } from './math/vector.js';
export type { ApproachStep } from './operate/approach.js';
export type { JogOptions, ProbeOptions } from './operate/by-hand.js';
export { type ConnectOptions, connect, type Operator, type OperatorEvents } from './operate/operator.js';
export type { PreparedRun, PrepareOptions } from './operate/prepare.js';
export type { Pause, RunOptions, RunProgress } from './operate/run.js';
export { type Simulator, type SimulatorOptions, startSimulator } from './simulation/simulator.js';
