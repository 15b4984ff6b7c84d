// What the page gets from platform/tools/report/, and the types that its scripts share.
declare const d3: any;
type Picked = any; // a selection of D3
type Figure = number | null;
type Point = [number, number];
type Column<Item> = [head: string, cell: (item: Item) => string];

interface Report {
  title: string;
  name: string;
  sweep?: SweepData;
  cosim?: CosimData;
}

interface RunReport extends Report {
  run: any; // summary.json, without its lists of nodes and links
  graph: Graph;
  left_out: string[];
  timeline?: Record<string, number[]>; // the columns of timeline.csv
  playback?: PlaybackData;
}

type Link = [from: number, to: number, flits: number, use: number, buffers: number, stopped: Figure];

// network.drawing of summary.json, which only some topologies have.
interface Drawing {
  routers: Point[];
  nodes: Point[];
  bends_links: boolean;
  stretches: boolean;
}

interface Times {
  mean: Figure;
  p50: Figure;
  p99: Figure;
  p999: Figure;
  max: Figure;
}

// An entry of by_class in summary.json.
interface ClassFigures {
  name: string;
  packets: {offered: number, delivered: number};
  latency_cycles: Times;
  round_trip_cycles: Times;
  throughput: {offered: Figure, accepted: Figure};
  least_served: {node: number, offered: number, accepted: number} | null;
}

// An entry of pes in summary.json. Only some chips have clock_mhz and the members below it.
interface PeFigures {
  id: number;
  instructions: number;
  cycles: number;
  clock_mhz: number;
  icache: {hits: number, misses: number};
  dcache: {hits: number, misses: number, write_backs: number};
  memory_requests: number;
  stalled_cycles: number;
  dma_bytes: number;
}

// An entry of memories in summary.json.
interface MemoryFigures {
  id: number;
  timing: string;
  reads: number;
  writes: number;
  atomics: number;
  megabytes_per_second: number;
  queued_cycles: Figure;
  latency_cycles: Figure;
  row_hit_share: Figure;
}

interface Graph {
  links: Link[];
  all_links: number;
  buffers: number[]; // by router
  attachments: number[]; // each node's router
}

// A packet that packets.csv lacks has only its id.
type PacketRow = [id: number, src: number, dst: number, flits: number, created: number, tailOut: Figure, status: string];

interface PlaybackData {
  from: number;
  cut_at: Figure;
  packets: PacketRow[];
  moves: number[]; // seven numbers a move: the cycles since the last move, then as in Move
}

interface Move {
  cycle: number;
  kind: number;
  packet: number;
  flit: number;
  from: number;
  to: number;
  latency: number;
  until: number; // the cycle of that flit's next move
}

interface SweepPoint {
  cells: string[];
  seeds: number;
  status: string;
  means: Figure[];
  ci95: Figure[];
}

interface SweepData {
  complete: boolean;
  axes: string[];
  x: string;
  y: string;
  plotted?: string[]; // y, and the metrics that share its figure; the first release lacks both
  y_label?: string;
  metrics: Record<string, string>;
  points: SweepPoint[];
  all_points: number;
  config: any;
}

// What the vertical axis of a sweep's figure shows.
interface Plotted {
  metrics: string[];
  label: string;
}

// What the reader has chosen for a sweep's figure.
interface SweepView {
  x: string;
  y: Plotted;
  panels: string; // the varied key that has a chart for each value, or ""
  isLog: boolean;
}

interface Curve {
  name: string;
  metric: string;
  points: SweepPoint[];
}

// A link along a row of routers, from `low` to `high` on that row's axis.
interface Span {
  name: string;
  start: Point;
  end: Point;
  low: number;
  high: number;
  track: number;
}

interface Layout {
  routers: Point[];
  nodes: Point[];
  exits: {at: Point, router: number}[]; // by node; empty if packets leave where they enter
  unit: number; // pixels between neighbours, or less where routers are to be drawn smaller
  linkWidth?: number; // in place of a tenth of the unit
  height: number;
  strokes(from: number, to: number): Point[][]; // one line or curve, or two lines for a link that wraps around
}

interface Axis {
  scale: any;
  label: string;
}

interface RadioNode {
  id: number;
  kind: string;
  x: number;
  y: number;
  received: number;
  lost_on_channel: number;
  lost_in_vni: number;
}

interface CosimData {
  status: string;
  reasons: string[];
  nanoseconds: number;
  nodes: RadioNode[];
  sync: {steps: number, delayed_frames: number};
  config: any;
}
