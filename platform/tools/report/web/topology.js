// The network: its drawing, and the heat map on it.
"use strict";

/** @param {Point[][]} strokes */
function pathOf(strokes) {
  return strokes
      .map((stroke) => `M${stroke.map((point) => point.map((at) => at.toFixed(2))).join("L")}`)
      .join("");
}

/**
 * The first cycle from which a link is stopped or dead, by "from to".
 * @param {RunReport} report
 */
function failedLinks({run, graph}) {
  /** @type {Map<string, number>} */
  const failed = new Map();
  const dead =
      (run.faults ||
       []).filter((/** @type {any} */ fault) => fault.kind === "dead" && fault.cycle <= run.cycles);
  for (const [from, to, , , , stopped] of graph.links) {
    const cycles = stopped === null ? [] : [stopped];
    for (const {cycle, router, link = [], one_way: isOneWay} of dead) {
      if (router === from || router === to || (link[0] === from && link[1] === to) ||
          (!isOneWay && link[0] === to && link[1] === from)) {
        cycles.push(cycle);
      }
    }
    if (cycles.length > 0) {
      failed.set(`${from} ${to}`, Math.min(...cycles));
    }
  }
  return failed;
}

/**
 * Draws the network in grey. The wheel zooms it with Ctrl held, and a drag moves it.
 * @param {Picked} parent @param {RunReport} report @param {Layout} layout
 */
function drawNetwork(parent, report, layout) {
  const {graph} = report;
  const {unit} = layout;
  const svg = addDrawing(parent, layout.height);
  const frame = svg.append("svg").attr("width", WIDTH).attr("height", layout.height);
  frame.append("rect").attr("width", WIDTH).attr("height", layout.height).attr("fill", "white");
  const scene = frame.append("g");
  frame.call(d3.zoom()
                 .scaleExtent([1, 64])
                 .extent([[0, 0], [WIDTH, layout.height]])
                 .translateExtent([[0, 0], [WIDTH, layout.height]])
                 .filter(() => d3.event.type !== "wheel" || d3.event.ctrlKey)
                 .on("zoom", () => scene.attr("transform", d3.event.transform)));
  const stubs = scene.append("g").attr("stroke", "#c5cbd6").attr("stroke-width", unit / 50);
  const links =
      scene.append("g")
          .attr("fill", "none")
          .attr("stroke", "#d5dae3")
          .attr("stroke-width", linkWidth(layout))
          .selectAll("path")
          .data(graph.links)
          .join("path")
          .attr("class", "link")
          .attr("d", (/** @type {Link} */ link) => pathOf(lane(layout, link[0], link[1])));
  const radius = Math.min(0.12 * unit, 0.42 * leastStep(layout.nodes));
  const entries = graph.attachments.map((router, node) => ({at: layout.nodes[node], router}));
  entries.concat(layout.exits).forEach(({at, router}, index) => {
    if (String(at) !== String(layout.routers[router])) {
      stubs.append("path").attr("d", pathOf([[at, layout.routers[router]]]));
      scene.append("circle")
          .attr("class", "node")
          .attr("cx", at[0])
          .attr("cy", at[1])
          .attr("r", radius)
          .attr("fill", "#8a94a8")
          .append("title")
          .text(`node ${index % entries.length}`);
    }
  });
  const routers = scene.append("g")
                      .attr("fill", "#eef1f5")
                      .attr("stroke", "#566075")
                      .attr("stroke-width", unit / 90)
                      .selectAll("rect")
                      .data(layout.routers)
                      .join("rect")
                      .attr("class", "router")
                      .attr("width", 0.4 * unit)
                      .attr("height", 0.4 * unit)
                      .attr("x", (/** @type {Point} */ at) => at[0] - 0.2 * unit)
                      .attr("y", (/** @type {Point} */ at) => at[1] - 0.2 * unit);
  if (layout.routers.length <= 1024) {
    const labels = scene.append("g")
                       .attr("font-size", Math.min(14, 0.16 * unit))
                       .attr("pointer-events", "none");
    layout.routers.forEach((at, id) => addText(labels, at, String(id)));
  }
  failedLinks(report).forEach((cycle, name) => {
    const [from, to] = name.split(" ").map(Number);
    const [x, y] = along(lane(layout, from, to), 0.4);
    const arm = Math.max(0.09 * unit, 3);
    scene.append("path")
        .datum(cycle)
        .attr("class", "failed")
        .attr("stroke", FAILED)
        .attr("stroke-width", arm / 2)
        .attr("d", pathOf([
                [[x - arm, y - arm], [x + arm, y + arm]], [[x - arm, y + arm], [x + arm, y - arm]]
              ]))
        .append("title")
        .text(`link ${from} to ${to} failed in cycle ${cycle}`);
  });
  return {svg, scene, links, routers};
}

/** @param {RunReport} report @param {Layout} layout */
function showHeatMap(report, layout) {
  const {graph} = report;
  const section = addSection("topology", "Links and buffers");
  const {svg, links, routers} = drawNetwork(section, report, layout);
  const heat = addColourKey(
      svg, "Link: share of its cycles in use", d3.max(graph.links.map((link) => link[3])) || 0,
      (share) => d3.interpolateYlGnBu(0.12 + 0.88 * share));
  const fill = addColourKey(
      svg, "Router: share of its buffers in use", d3.max(graph.buffers),
      (share) => d3.interpolateOranges(0.75 * share));
  links.attr("stroke", (/** @type {Link} */ link) => heat(link[3]))
      .append("title")
      .text(
          (/** @type {Link} */[from, to, flits, use, buffers]) =>
              `${from} to ${to}: ${flits} flits, ${shown(use)} of its cycles and ${
                  shown(buffers)} of its buffers in use`);
  routers
      .attr("fill", (/** @type {Point} */ at, /** @type {number} */ id) => fill(graph.buffers[id]))
      .append("title")
      .text(
          (/** @type {Point} */ at, /** @type {number} */ id) =>
              `router ${id}: ${shown(graph.buffers[id])} of its buffers in use`);
  const note = addNote(
      section,
      "Flits keep to the right. A red cross marks a failed link. Ctrl and the wheel zoom. ");
  addExport(note, "topology", () => svg.node());
  if (layout.exits.length > 0) {
    addNote(section, "Each node shows twice: it sends at the bottom, and receives at the top.");
  }
  const {planes = 1} = report.run.config.network;
  if (planes > 1) {
    addNote(section, `A link or a router stands for those of all ${planes} planes.`);
  }
  if (graph.links.length < graph.all_links) {
    addWarning(
        section,
        `Left out: all but the ${shown(graph.links.length)} failed or busiest of ${
            shown(graph.all_links)} links.`);
  }
}
