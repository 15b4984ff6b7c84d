// What a run did over time, from timeline.csv.
"use strict";

/** @param {Record<string, number[]>} timeline @returns {Axis} */
function timeAxis({cycle, cycles}) {
  return {
    scale: d3.scaleLinear().domain([cycle[0], cycle[cycle.length - 1] + cycles[cycles.length - 1]]),
    label: "Cycle"
  };
}

/**
 * Each value of the timeline holds for its whole interval.
 * @param {Picked} parent @param {Record<string, number[]>} timeline @param {Record<string,
 *     Figure[]>} series @param {string} label
 */
function addOverTime(parent, timeline, series, label, isStacked = false) {
  const x = timeAxis(timeline);
  let floor = timeline.cycle.map(() => 0);
  const tops = Object.values(series).map((values) => {
    floor = isStacked ? floor.map((below, row) => below + (values[row] || 0)) : floor;
    return isStacked ? floor : values;
  });
  const y = fromZero(d3.max(d3.merge(tops)));
  const svg = addChart(parent, x, {scale: y, label}, {height: 230}).attr("class", "over-time");
  const layers = svg.append("g");
  tops.forEach((values, index) => {
    const steps = d3.merge(values.map(
        (value, row) => [
            [timeline.cycle[row], value], [timeline.cycle[row] + timeline.cycles[row], value]]));
    const shape = (isStacked ? d3.area().y0(y(0)).y1((/** @type {Point} */ step) => y(step[1])) :
                               d3.line().y((/** @type {Point} */ step) => y(step[1])))
                      .x((/** @type {Point} */ step) => x.scale(step[0]))
                      .defined((/** @type {Figure[]} */ step) => step[1] !== null);
    layers.insert("path", isStacked ? ":first-child" : null)
        .attr("class", "series")
        .attr("d", shape(steps))
        .attr("fill", isStacked ? colour(index) : "none")
        .attr("stroke", isStacked ? "none" : colour(index));
  });
  if (tops.length > 1) {
    addLegend(svg, Object.keys(series));
  }
}

/** @param {RunReport} report @param {Record<string, number[]>} timeline */
function showLoad({run}, timeline) {
  const section = addSection("load", "Load over time");
  /** @param {number[]} flits */
  const rates = (flits) =>
      flits.map((count, row) => count / timeline.cycles[row] / run.network.nodes);
  addOverTime(
      section, timeline,
      {injected: rates(timeline.flits_injected), ejected: rates(timeline.flits_ejected)},
      "Flits per node and cycle");
  addOverTime(section, timeline, {latency: timeline.latency_mean || []}, "Mean latency (cycles)");
  addNote(
      section,
      `In intervals of ${
          shown(timeline.cycles[0])} cycles. A packet counts in the one in which it arrives.`);
}

/** @param {RunReport} report @param {string} column */
function laneName({run}, column) {
  const task = /^task_/.test(column) && (run.tasks || [])[Number(column.slice(5))];
  return task ? [...`${task.id} ${task.name}`].slice(0, 14).join("") +
          (task.node === null ? "" : ` @${task.node}`) :
                                spoken(column);
}

/**
 * @param {Picked} parent @param {RunReport} report @param {Record<string, number[]>}
 *     timeline @param {string[]} columns @param {string} label
 */
function addLanes(parent, report, timeline, columns, label) {
  const names = columns.map((column) => laneName(report, column));
  const x = timeAxis(timeline);
  const y = d3.scaleBand().domain(names.slice().reverse()).padding(0.12);
  const svg = addChart(parent, x, {scale: y, label: ""}, {
                height: 58 + Math.min(18 * names.length, 500),
                left: 120
              }).attr("class", "lanes");
  const shares =
      columns.map((column) => timeline[column].map((count, row) => count / timeline.cycles[row]));
  const fill = addColourKey(svg, label, d3.max(d3.merge(shares)), d3.interpolateBlues);
  shares.forEach((values, index) => values.forEach((share, row) => {
    const [start, end] = [timeline.cycle[row], timeline.cycle[row] + timeline.cycles[row]];
    if (share > 0) {
      addBox(
          svg, [x.scale(start), y(names[index]), x.scale(end) - x.scale(start), y.bandwidth()],
          fill(share), `${names[index]}, from cycle ${start}: ${shown(share)}`)
          .attr("shape-rendering", "crispEdges");
    }
  }));
}

/** @param {RunReport} report @param {Record<string, number[]>} timeline */
function showProcessors(report, timeline) {
  const [pes, tasks] = [/^pe_\d/, /^task_\d/].map(
      (pattern) => Object.keys(timeline).filter((column) => pattern.test(column)));
  if (pes.length === 0) {
    return;
  }
  const section = addSection("processors", tasks.length > 0 ? "PEs and tasks" : "PEs");
  addLanes(section, report, timeline, pes, "Instructions a cycle");
  const {pes: figures = [], config} = report.run;
  if (figures.some(
          (/** @type {PeFigures} */ pe) =>
              (pe.clock_mhz || config.clock_mhz) !== config.clock_mhz)) {
    addNote(
        section,
        "These are the network's cycles, in one of which a PE with a faster clock can retire several instructions.");
  }
  if (tasks.length > 0) {
    addLanes(section, report, timeline, tasks, "Share of cycles in which it runs");
    addNote(section, "A task is named by its id and name, and @ its node.");
  }
  if (tasks.length < (report.run.tasks || []).length) {
    addWarning(section, `Left out: all but the first ${tasks.length} tasks.`);
  }
}
