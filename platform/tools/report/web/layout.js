// Where routers and nodes are drawn.
"use strict";

/**
 * Fits places that are a unit apart into the drawing.
 * @param {Point[]} routers @param {Point[]} nodes @returns {Layout}
 */
function fitted(routers, nodes, stretches = false) {
  const all = routers.concat(nodes);
  const [x, y] = [0, 1].map((axis) => d3.extent(all.map((place) => place[axis])));
  const [columns, rows] = [x[1] - x[0] + 1.2, y[1] - y[0] + 1.2];
  const across = Math.min(WIDTH / columns, stretches ? 150 : 600 / rows, 150);
  const down = stretches ? Math.min(110, 600 / rows) : across;
  /** @param {Point} place @returns {Point} */
  const pixel = (place) =>
      [WIDTH / 2 + across * (place[0] - (x[0] + x[1]) / 2), down * (place[1] - y[0] + 0.6)];
  const pixels = routers.map(pixel);
  return {
    routers: pixels,
    nodes: nodes.map(pixel),
    unit: stretches ? Math.min(3.2 * across, down) : across,
    height: rows * down,
    strokes: (from, to) => [[pixels[from], pixels[to]]],
  };
}

/**
 * Layers of a third dimension lie slantwise behind the first. Node 0 is at the bottom left.
 * @param {number[]} sides @param {number} count
 */
function gridLayout(sides, count) {
  const [width, height, depth = 1] = sides;
  /** @param {number} id */
  const cell =
      (id) => [id % width, Math.floor(id / width) % height, Math.floor(id / width / height)];
  /** @param {number[]} at @returns {Point} */
  const project = ([x, y, z]) => [x + (0.8 * z) / depth, -y - (0.6 * z) / depth];
  const places = d3.range(count).map(cell).map(project);
  const layout = fitted(places, places);
  const {unit, strokes} = layout;
  layout.unit /= Math.max(1, 0.8 * depth);
  layout.strokes = (from, to) => {
    const steps = cell(from).map((at, axis) => at - cell(to)[axis]);
    if (d3.max(steps.map(Math.abs)) <= 1) {
      return strokes(from, to);
    }
    const [dx, dy] = project(steps.map((step) => 0.5 * unit * Math.sign(step)));
    const [start, end] = strokes(from, to)[0];
    return [[start, [start[0] + dx, start[1] + dy]], [[end[0] - dx, end[1] - dy], end]];
  };
  return layout;
}

/** @param {number} count */
function ringLayout(count) {
  const radius = Math.max(0.6, count / 2 / Math.PI);
  const places = d3.range(count).map(
      (/** @type {number} */ id) => d3.pointRadial((2 * Math.PI * id) / count, radius));
  return fitted(places, places);
}

/**
 * @param {number[]} widths the routers of each level, in the order of their ids @param {number}
 *     span @param {number} step
 */
function levelled(widths, span, step) {
  /** @type {Point[]} */
  const places = [];
  widths.forEach((count, level) => {
    for (let index = 0; index < count; ++index) {
      places.push([((index + 0.5) * span) / count, level * step]);
    }
  });
  return places;
}

/** @param {number} count @param {number} arity */
function treeLayout(count, arity) {
  const widths = [1];
  while (d3.sum(widths) < count) {
    widths.push(widths[widths.length - 1] * arity);
  }
  const places = levelled(widths, widths[widths.length - 1] / 2, 1).slice(0, count);
  const layout = fitted(places, places, true);
  layout.unit *= widths.length > 3 ? 0.5 : 1;
  return layout;
}

/**
 * Lays out a fat tree, in which each level has half the switches of the one below.
 * @param {number} routers @param {number} nodes
 */
function fatTreeLayout(routers, nodes) {
  const widths = [1];
  while (4 * widths[0] < nodes) {
    widths[0] *= 4;
  }
  while (d3.sum(widths) < routers) {
    widths.push(Math.ceil(widths[widths.length - 1] / 2));
  }
  const leaves = d3.range(nodes).map((/** @type {number} */ id) => [id + 0.5, 0.6]);
  return fitted(levelled(widths, 4 * widths[0], -1), leaves, true);
}

/** @param {Graph} graph */
function forceLayout(graph) {
  const bodies = graph.buffers.map(() => ({x: NaN, y: NaN}));
  const springs = graph.links.map(([source, target]) => ({source, target}));
  d3.forceSimulation(bodies)
      .force("links", d3.forceLink(springs).distance(50))
      .force("charge", d3.forceManyBody().strength(-200))
      .force("x", d3.forceX().strength(0.02))
      .force("y", d3.forceY().strength(0.03))
      .stop()
      .tick(Math.min(300, Math.ceil(3e5 / bodies.length)));
  const places = bodies.map((body) => /** @type {Point} */ ([body.x / 70, body.y / 70]));
  return fitted(places, graph.attachments.map((router) => places[router]));
}

/** @param {RunReport} report @returns {Layout} */
function layOut({run, graph}) {
  const {topology, size, tree_arity: arity} = run.config.network;
  const count = graph.buffers.length;
  const sides = String(size).split("x").map(Number);
  if (topology === "fat_tree") {
    return fatTreeLayout(count, graph.attachments.length);
  }
  if (topology === "tree") {
    return treeLayout(count, Math.max(arity, 2));
  }
  if (/^(one_way_)?ring$/.test(topology)) {
    return ringLayout(count);
  }
  return /^(mesh|torus|one_way_torus)$/.test(topology) ?
      gridLayout(sides.length > 1 ? sides : [count, 1], count) :
      forceLayout(graph);
}

/**
 * A link keeps to the right, so that both directions show.
 * @param {Layout} layout @param {number} from @param {number} to @returns {Point[][]}
 */
function lane(layout, from, to) {
  return layout.strokes(from, to).map(([start, end]) => {
    const shift = (0.07 * layout.unit) / (Math.hypot(end[0] - start[0], end[1] - start[1]) || 1);
    const [dx, dy] = [(start[1] - end[1]) * shift, (end[0] - start[0]) * shift];
    return [start, end].map(([x, y]) => [x + dx, y + dy]);
  });
}

/** @param {Point[][]} strokes @param {number} share of the way @returns {Point} */
function along(strokes, share) {
  const index = Math.min(Math.floor(share * strokes.length), strokes.length - 1);
  return d3.interpolateArray(strokes[index][0], strokes[index][1])(share * strokes.length - index);
}
