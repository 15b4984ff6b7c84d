// The page of a co-simulation.
"use strict";

/**
 * @param {RadioNode} node @returns {number[]} the shares of the frames for it that the channel and
 *     its VNI lost
 */
function lossesOf(node) {
  const meant = node.received + node.lost_on_channel || 1;
  return [node.lost_on_channel / meant, node.lost_in_vni / meant];
}

/** @param {RadioNode[]} nodes */
function showRadios(nodes) {
  const section = addSection("radios", "Nodes");
  const [across, up] =
      [d3.extent(nodes.map((node) => node.x)), d3.extent(nodes.map((node) => node.y))];
  const half = 0.58 * Math.max(across[1] - across[0], up[1] - up[0], 1);
  /** @param {number[]} ends @param {number} reach */
  const around = (ends, reach) =>
      d3.scaleLinear().domain([d3.mean(ends) - reach, d3.mean(ends) + reach]);
  const [x, y] = [around(across, half * 618 / 442), around(up, half)];
  const svg =
      addChart(section, {scale: x, label: "x (m)"}, {scale: y, label: "y (m)"}, {height: 500});
  const fill = addColourKey(
      svg, "Share of its frames that were lost",
      d3.max(nodes.map((node) => d3.sum(lossesOf(node)))),
      (share) => d3.interpolateOranges(0.75 * share));
  const radius = Math.min(16, 150 / Math.sqrt(nodes.length));
  for (const node of nodes) {
    const [channel, vni] = lossesOf(node);
    addBox(
        svg, [x(node.x) - radius, y(node.y) - radius, 2 * radius, 2 * radius], fill(channel + vni),
        `node ${node.id}: ${shown(channel)} lost on the channel, ${shown(vni)} in the VNI`)
        .attr("rx", node.kind === "chip" ? 0 : radius)
        .attr("stroke", "#566075");
    addText(svg, [x(node.x), y(node.y)], String(node.id))
        .attr("font-size", 0.8 * radius)
        .attr("pointer-events", "none");
  }
  addNote(section, "Where they were at the end. A square is a chip.");
}

/** @param {RadioNode[]} nodes */
function showLosses(nodes) {
  const section = addSection("losses", "Losses");
  const [x, y] = [
    d3.scaleBand().domain(nodes.map((node) => node.id)).padding(0.15),
    fromZero(d3.max(nodes.map((node) => d3.sum(lossesOf(node)))))
  ];
  const svg = addChart(
      section, {scale: x, label: "Node"}, {scale: y, label: "Share of the frames for it"},
      {height: 400});
  for (const node of nodes) {
    let below = 0;
    lossesOf(node).forEach((share, kind) => {
      below += share;
      addBox(
          svg, [x(node.id), y(below), x.bandwidth(), y(0) - y(share)], colour(kind),
          `node ${node.id}: ${shown(share)}`);
    });
  }
  addLegend(svg, ["on the channel", "in the VNI"]);
}

/** @param {CosimData} cosim */
function showCosim({status, reasons, nanoseconds, nodes, sync, config}) {
  const {standard, rate_mbps: rate, sync: method} = config.cosim;
  addNote(d3.select("header"), [
    spoken(status), `${shown(nanoseconds / 1e6)} ms`, `${standard} at ${rate} Mbit/s`,
    `${shown(sync.steps)} ${method} steps`, `${shown(sync.delayed_frames)} frames delayed`
  ].join(", "));
  for (const reason of reasons) {
    addWarning(d3.select("header"), reason);
  }
  showRadios(nodes);
  showLosses(nodes);
  const section = addSection("frames", "Frames").classed("wide", true);
  addTable(
      section, Object.keys(nodes[0]).map(spoken),
      nodes.map(
          (node) => Object.values(node).map(
              (value) => (typeof value === "string" ? value : shown(value)))));
  addNote(section, "Each chip has a folder node-N, and nocvp report makes a page for that too.");
  addConfiguration(config);
}
