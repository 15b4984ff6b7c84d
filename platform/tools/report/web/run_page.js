// The page of a run.
"use strict";

const MOST_BATCHES = 1000;
const MOST_PE_ROWS = 64;

/** @param {any} run */
function showFigures(run) {
  const figures = [
    ["status", spoken(run.status)],
    ["cycles", shown(run.cycles)],
    ["packets delivered", `${shown(run.packets.delivered)} of ${shown(run.packets.offered)}`],
    ["mean latency, cycles", shown(run.latency_cycles.mean)],
    ["flits per node and cycle", shown(run.throughput.accepted)],
    ["power, mW", shown(run.energy && run.energy.power_mw)],
  ];
  if (run.channel_bound && run.channel_bound.rate !== null) {
    figures.push(["rate that fills the busiest link", shown(run.channel_bound.rate)]);
  }
  const row = d3.select("header").append("div").attr("class", "figures");
  for (const [name, value] of figures) {
    const tile = row.append("div");
    tile.append("b").text(value);
    tile.append("span").text(name);
  }
}

/**
 * @param {Picked} section @param {{width: number, counts: number[]}} bins
 * @param {string} across @param {string} up @param {(count: number, bin: number) => string}
 *     describe
 */
function addHistogram(section, {width, counts}, across, up, describe) {
  const [x, y] = [fromZero(width * counts.length), fromZero(d3.max(counts))];
  const svg = addChart(section, {scale: x, label: across}, {scale: y, label: up}, {
                height: 260
              }).attr("class", "histogram");
  counts.forEach(
      (count, bin) => addBox(
          svg, [x(bin * width), y(count), x(width) - x(0), y(0) - y(count)], colour(0),
          describe(count, bin)));
}

/** @param {any} run */
function showLatency(run) {
  const section = addSection("latency", "Latency");
  if (run.packets.delivered === 0) {
    addNote(section, "No measured packet has arrived.");
    return;
  }
  /** @type {{bin_cycles: number, packets: number[]}} */
  const {bin_cycles: width, packets} = run.latency_histogram;
  addHistogram(section, {width, counts: packets}, "Latency (cycles)", "Packets", (count, bin) => {
    const span = width === 1 ? bin : `${bin * width} to ${(bin + 1) * width - 1}`;
    return `${count} packets of ${span} cycles`;
  });
  const {p50, p99, p999, max} = run.latency_cycles;
  if (max === null) {
    addWarning(
        section,
        `Left out: ${
            shown(run.packets
                      .in_flight)} packets that were still in flight. These figures are too low.`);
  } else {
    const tail = p999 === undefined ? "" : `, 99.9th ${shown(p999)}`;
    addNote(
        section,
        `Median ${shown(p50)}, 99th percentile ${shown(p99)}${tail}, longest ${
            shown(max)}. The mean packet's cycles went to:`);
  }
  addBars(section, run.latency_parts, "cycles");
}

/** @param {ClassFigures[]} classes */
function showClasses(classes) {
  const section = addSection("classes", "Classes").classed("wide", true);
  /** @type {Column<ClassFigures>[]} */
  const columns = [
    ["Class", (each) => each.name],
    [
      "Packets delivered", ({packets}) => `${shown(packets.delivered)} of ${shown(packets.offered)}`
    ],
    ["Offered", (each) => shown(each.throughput.offered)],
    ["Accepted", (each) => shown(each.throughput.accepted)],
    [
      "Least-served source",
      ({least_served: least}) =>
          (least ? `node ${least.node}: ${shown(least.accepted)} of ${shown(least.offered)}` :
                   shown(null))
    ],
    ["Mean latency", (each) => shown(each.latency_cycles.mean)],
    ["Median", (each) => shown(each.latency_cycles.p50)],
    ["99th percentile", (each) => shown(each.latency_cycles.p99)],
    ["99.9th", (each) => shown(each.latency_cycles.p999)],
    ["Longest", (each) => shown(each.latency_cycles.max)],
  ];
  if (classes.some((each) => each.round_trip_cycles.mean !== null)) {
    columns.push(
        ["Mean round trip", (each) => shown(each.round_trip_cycles.mean)],
        ["99th percentile", (each) => shown(each.round_trip_cycles.p99)],
        ["99.9th", (each) => shown(each.round_trip_cycles.p999)]);
  }
  addColumns(section, classes, columns);
  addNote(
      section,
      "Times are in cycles, and loads in flits per node and cycle. A class has no times while packets of it are in flight.");
}

/** @param {Figure} share */
function shownShare(share) {
  return share === null ? shown(null) : d3.format(".1%")(share);
}

/** @param {MemoryFigures[]} memories */
function showMemories(memories) {
  const section = addSection("memories", "Memories").classed("wide", true);
  addColumns(section, memories, [
    ["Node", (each) => String(each.id)],
    ["Timing", (each) => each.timing],
    ["Reads", (each) => shown(each.reads)],
    ["Writes", (each) => shown(each.writes)],
    ["Atomics", (each) => shown(each.atomics)],
    ["MB/s", (each) => shown(each.megabytes_per_second)],
    ["Mean latency", (each) => shown(each.latency_cycles)],
    ["Of that, queued", (each) => shown(each.queued_cycles)],
    ["Row hits", (each) => shownShare(each.row_hit_share)],
  ]);
  addNote(section, "Times are in the network's cycles, and leave out the way through the network.");
}

/** @param {PeFigures[]} pes */
function showPeFigures(pes) {
  const section = addSection("pe-figures", "Figures of the PEs").classed("wide", true);
  /** @type {Column<PeFigures>[]} */
  const columns = [
    ["PE", (pe) => String(pe.id)],
    ["MHz", (pe) => shown(pe.clock_mhz)],
    ["Instructions", (pe) => shown(pe.instructions)],
    ["Cycles", (pe) => shown(pe.cycles)],
  ];
  if (pes[0].stalled_cycles !== undefined) {
    columns.push(
        ["Stalled", (pe) => shownShare(pe.cycles > 0 ? pe.stalled_cycles / pe.cycles : null)],
        ["Requests", (pe) => shown(pe.memory_requests)]);
    /** @type {[string, (pe: PeFigures) => number][]} */
    const counts = [
      ["I-cache hits", (pe) => pe.icache.hits],
      ["I-cache misses", (pe) => pe.icache.misses],
      ["D-cache hits", (pe) => pe.dcache.hits],
      ["D-cache misses", (pe) => pe.dcache.misses],
      ["Write-backs", (pe) => pe.dcache.write_backs],
      ["DMA bytes", (pe) => pe.dma_bytes],
    ];
    for (const [head, count] of counts.filter(([, each]) => pes.some(each))) {
      columns.push([head, (pe) => shown(count(pe))]);
    }
  }
  addColumns(section, pes.slice(0, MOST_PE_ROWS), columns);
  addNote(section, "Each PE counts the cycles of its own clock.");
  if (pes.length > MOST_PE_ROWS) {
    addWarning(section, `Left out: all but the first ${MOST_PE_ROWS} PEs.`);
  }
}

/** @param {number[]} batches the cycles of each */
function showBatches(batches) {
  const section = addSection("batches", "Batches");
  if (batches.length === 0) {
    addNote(section, "No batch has ended.");
    return;
  }
  if (batches.length === 1) {
    addNote(section, `One batch took ${shown(batches[0])} cycles.`);
    return;
  }
  const [least, most] = d3.extent(batches).map(shown);
  addNote(
      section,
      `${shown(batches.length)} batches took ${least} to ${most} cycles, and ${
          shown(d3.mean(batches))} on average.`);
  const drawn = batches.slice(0, MOST_BATCHES);
  const [x, y] =
      [d3.scaleBand().domain(d3.range(1, drawn.length + 1)).padding(0.1), fromZero(d3.max(drawn))];
  const svg = addChart(section, {scale: x, label: "Batch"}, {scale: y, label: "Cycles"});
  drawn.forEach(
      (cycles, index) => addBox(
          svg, [x(index + 1), y(cycles), x.bandwidth(), y(0) - y(cycles)], colour(0),
          `batch ${index + 1}: ${cycles} cycles`));
  if (drawn.length < batches.length) {
    addWarning(section, `Left out of the chart: all but the first ${shown(drawn.length)} batches.`);
  }
}

/** @param {any} run */
function showMatrix(run) {
  const section = addSection("matrix", "Traffic matrix");
  /** @type {{group_nodes: number, groups: number, flits: number[]}} */
  const {group_nodes: size, groups, flits} = run.traffic_matrix;
  const firsts = d3.range(0, groups * size, size);
  const [x, y] = [d3.scaleBand().domain(firsts), d3.scaleBand().domain(firsts.slice().reverse())];
  const svg = addChart(
      section, {scale: x, label: "Destination"}, {scale: y, label: "Source"}, {height: 450});
  const fill = addColourKey(svg, "Flits", d3.max(flits), d3.interpolateBlues);
  flits.forEach((count, cell) => {
    const [from, to] = [firsts[Math.floor(cell / groups)], firsts[cell % groups]];
    addBox(
        svg, [x(to), y(from), x.bandwidth(), y.bandwidth()], fill(count),
        `${from} to ${to}: ${count} flits`);
  });
  if (size > 1) {
    addNote(section, `A row or column stands for ${size} nodes, from the one named on.`);
  }
}

/** @param {RunReport} report */
function showEnergy({run, timeline}) {
  const section = addSection("energy", "Energy");
  const {total_pj: total, network_pj_per_bit: perBit, parts_pj: parts} = run.energy;
  addNote(
      section,
      `${shown(total)} pJ in the measured cycles. The network takes ${
          shown(perBit)} pJ for each delivered bit.`);
  addBars(section, parts, "pJ", (name) => /leakage/.test(name));
  if (timeline) {
    /** @type {Record<string, number[]>} */
    const power = {};
    let leakage = 0;
    for (const part of Object.keys(parts)) {
      const column = timeline[`${part}_mw`] || [];
      const isLeakage = /leakage/.test(part);
      leakage += isLeakage ? column[0] : 0;
      if (!isLeakage) {
        power[spoken(part)] = column;
      }
    }
    addOverTime(section, timeline, power, "Dynamic power (mW)", true);
    addNote(section, `Leakage adds ${shown(leakage)} mW at all times.`);
  }
}

/**
 * @param {{completed: number, issued: number, task_cycles: Figure, pe_utilisation: number[]}}
 *     workload
 */
function showWorkload({completed, issued, task_cycles: cycles, pe_utilisation: shares}) {
  const section = addSection("workload", "Workload");
  addNote(
      section,
      `${shown(completed)} of ${shown(issued)} tasks completed. Mean cycles of one: ${
          shown(cycles)}.`);
  const [x, y] =
      [d3.scaleBand().domain(d3.range(shares.length)).padding(0.1), fromZero(d3.max(shares))];
  const svg = addChart(section, {scale: x, label: "PE"}, {scale: y, label: "Utilisation"});
  shares.forEach(
      (share, pe) => addBox(
          svg, [x(pe), y(share), x.bandwidth(), y(0) - y(share)], colour(0),
          `PE ${pe}: ${shown(share)}`));
}

/**
 * @param {Record<string, {kind: string, label: string, unit: string, value: Figure, max: Figure,
 *     bin_width: number, bins: number[]}>} statistics
 */
function showStatistics(statistics) {
  const section = addSection("statistics", "Statistics of components");
  addTable(
      section, ["Statistic", "Meaning", "Value", "Unit"],
      Object.entries(statistics)
          .map(([
                 name, {kind, label, unit, value}
               ]) => [name, label, `${kind === "counter" ? "" : "mean "}${shown(value)}`, unit]));
  for (const {label, unit, bin_width: width, bins} of Object.values(statistics)) {
    if (bins && bins.length > 0) {
      addHistogram(
          section, {width, counts: bins}, unit ? `${label} (${unit})` : label, "Samples",
          (count, bin) => `${count} samples from ${bin * width} up to ${(bin + 1) * width}`);
    }
  }
}

/** @param {any} run */
function describeShape({config, network: {nodes, routers}}) {
  const {topology, size, planes = 1} = config.network;
  const hasSides = /mesh|torus|flattened/.test(topology) && String(size).includes("x");
  return `${hasSides ? size : `${nodes}-node`} ${spoken(topology)}` +
      (hasSides && nodes !== routers ? ` with ${nodes} nodes` : "") +
      (planes > 1 ? `, ${planes} planes` : "");
}

/** @param {RunReport} report */
function showRun(report) {
  const {run, timeline, playback} = report;
  const header = d3.select("header");
  const {routing: last, first_routing: first = last} = run.network;
  const routing = first === last ? `${last} routing` : `${first} routing, rerouted to ${last}`;
  addNote(header, [
    describeShape(run), `${run.config.network.router} router`, routing,
    `${run.config.network.level} level`, `seed ${run.config.seed}`
  ].join(", "));
  for (const text of report.left_out.concat(run.reasons || [])) {
    addWarning(header, text);
  }
  if (run.steady_state && !run.steady_state.settled) {
    const [early, late] = run.steady_state.latency_cycles.map(shown);
    addWarning(
        header,
        `Latency has not settled: its mean is ${
            early} cycles in the first half of the window, and ${late} in the second.`);
  }
  showFigures(run);
  if ((run.by_class || []).length > 0) {
    showClasses(run.by_class);
  }
  const layout = layOut(report);
  showHeatMap(report, layout);
  if (playback) {
    showPlayback(report, playback, layout);
  } else {
    addNote(d3.select("#topology"), "Run with --flits to get a playback.");
  }
  if (run.energy) {
    showLatency(run);
    showMatrix(run);
    showEnergy(report);
  }
  if (timeline) {
    showLoad(report, timeline);
    showProcessors(report, timeline);
  }
  if (run.memories) {
    showMemories(run.memories);
  }
  // Only a chip with the key `tiles` gives its PEs' clocks.
  if ((run.pes || []).some((/** @type {PeFigures} */ pe) => pe.clock_mhz !== undefined)) {
    showPeFigures(run.pes);
  }
  if (run.batch_cycles) {
    showBatches(run.batch_cycles);
  }
  if (run.workload) {
    showWorkload(run.workload);
  }
  if (Object.keys(run.statistics || {}).length > 0) {
    showStatistics(run.statistics);
  }
  if (!run.energy || !timeline) {
    addWarning(
        header,
        "Left out: the views whose figures this folder lacks. Run the simulation again to get them.");
  }
  addConfiguration(run.config);
}
