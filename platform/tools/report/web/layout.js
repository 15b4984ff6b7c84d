// Where routers, nodes and links are drawn.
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
    exits: [],
    unit: stretches ? Math.min(3.2 * across, down) : across,
    height: rows * down,
    strokes: (from, to) => [[pixels[from], pixels[to]]],
  };
}

/** @param {Point} from @param {Point} to */
function distance(from, to) {
  return Math.hypot(to[0] - from[0], to[1] - from[1]);
}

/**
 * Returns the least distance between two places that follow each other in the list and differ.
 * @param {Point[]} places
 */
function leastStep(places) {
  return d3.min(d3.pairs(places, distance).filter(Boolean)) || Infinity;
}

/**
 * Returns the distance of a place from the line between two others.
 * @param {Point} start @param {Point} end @param {Point} at
 */
function distanceFrom(start, end, at) {
  const [dx, dy] = [end[0] - start[0], end[1] - start[1]];
  const ahead = ((at[0] - start[0]) * dx + (at[1] - start[1]) * dy) / (dx * dx + dy * dy);
  const share = Math.max(0, Math.min(ahead, 1));
  return Math.sqrt((start[0] + share * dx - at[0]) ** 2 + (start[1] + share * dy - at[1]) ** 2);
}

/**
 * Returns how near a straight line comes to a router at which it does not end.
 * @param {Point[]} routers @param {Point} start @param {Point} end
 */
function clearance(routers, start, end) {
  let least = Infinity;
  for (const at of routers) {
    least = at === start || at === end ? least : Math.min(least, distanceFrom(start, end, at));
  }
  return least;
}

/**
 * Returns a curve that runs `height` to the right of the straight line. A `flatness` of 2 makes a
 * parabola, and a greater one reaches that height sooner.
 * @param {Point} start @param {Point} end @param {number} height @param {number} flatness
 * @returns {Point[]}
 */
function arc(start, end, height, flatness) {
  const STEPS = 24;
  const [dx, dy] = [end[0] - start[0], end[1] - start[1]];
  return d3.range(STEPS + 1).map((/** @type {number} */ step) => {
    const share = (1 - Math.cos((Math.PI * step) / STEPS)) / 2;
    const aside = (height * (1 - Math.abs(2 * share - 1) ** flatness)) / Math.hypot(dx, dy);
    return [start[0] + share * dx - aside * dy, start[1] + share * dy + aside * dx];
  });
}

/**
 * Returns an arc between two routers that misses the others, or else the one that comes nearest to
 * that. Arcs towards the middle of the drawing are tried first.
 * @param {Layout} layout @param {Point} start @param {Point} end
 * @param {number} pitch the distance between neighbours
 */
function bulge({routers, height}, start, end, pitch) {
  const [x, y] = [WIDTH / 2 - start[0], height / 2 - start[1]];
  const inwards = Math.sign((end[0] - start[0]) * y - (end[1] - start[1]) * x) || 1;
  const usual = inwards * Math.min(0.25 * distance(start, end), 2 * pitch);
  const near = routers.filter(
      (at) => at !== start && at !== end && distanceFrom(start, end, at) < 4 * pitch);
  let best = {curve: [start, end], room: -1};
  for (const factor of [1, 0.7, 1.4, 0.45, 0.25, 0, -0.25, -0.45, -0.7, -1]) {
    const curve = arc(start, end, factor * usual, 2);
    const rooms = d3.pairs(
        curve, (/** @type {Point} */ from, /** @type {Point} */ to) => clearance(near, from, to));
    best = d3.min(rooms) > best.room ? {curve, room: d3.min(rooms)} : best;
    if (best.room >= 0.3 * pitch) {
      break;
    }
  }
  return best.curve;
}

/**
 * Gives each span of one row the first track on which it overlaps no other, short spans first.
 * @param {Span[]} spans @returns {number} the tracks that they take
 */
function assignTracks(spans) {
  /** @type {Span[][]} */
  const tracks = [];
  const length = (/** @type {Span} */ span) => Math.round(100 * (span.high - span.low));
  spans.sort((left, right) => length(left) - length(right) || left.low - right.low);
  for (const span of spans) {
    const free = tracks.findIndex(
        (track) => track.every((other) => other.high <= span.low || other.low >= span.high));
    span.track = free < 0 ? tracks.push([]) - 1 : free;
    tracks[span.track].push(span);
  }
  return tracks.length;
}

/**
 * Bends the links that would pass through other routers. Those along a row or a column get tracks
 * beside it, and any other bulges towards the middle of the drawing.
 * @param {Layout} layout @param {Link[]} links
 */
function bendLinks(layout, links) {
  const {routers, unit, strokes} = layout;
  const pitch = Math.min(unit, leastStep(routers));
  /** @type {Map<string, Point[]>} */
  const curves = new Map();
  /** @type {Map<string, Span[]>} */
  const rows = new Map();
  for (const name of new Set(links.map((link) => String(d3.extent(link.slice(0, 2)))))) {
    const [start, end] = name.split(",").map((id) => routers[Number(id)]);
    const length = distance(start, end);
    const room = length < 1.5 * pitch ? Infinity : clearance(routers, start, end);
    const axis = [0, 1].find((other) => start[1 - other] === end[1 - other]);
    if (room < 0.01 && axis !== undefined) {
      const [row, [low, high]] =
          [`${axis} ${start[1 - axis]}`, d3.extent([start[axis], end[axis]])];
      const spans = rows.get(row) || [];
      rows.set(row, spans);
      spans.push({name, start, end, low, high, track: 0});
    } else if (room < 0.4 * pitch) {
      curves.set(name, bulge(layout, start, end, pitch));
    }
  }
  const tracks = d3.max(Array.from(rows.values(), assignTracks)) || 0;
  const gap = Math.min(0.15, 0.38 / tracks) * unit;
  for (const {name, start, end, track} of d3.merge(Array.from(rows.values()))) {
    const flatness = (2 * distance(start, end)) / unit;
    curves.set(name, arc(start, end, 0.16 * unit + (track + 0.5) * gap, flatness));
  }
  if (curves.size > 0) {
    const linksOfRouter = links.length / routers.length;
    layout.unit = tracks > 0 ? 0.62 * unit : pitch;
    layout.linkWidth =
        Math.min(0.33 * gap, 0.06 * pitch, Math.max(0.35 / linksOfRouter * pitch, 0.5));
  }
  layout.strokes = (from, to) => {
    const curve = curves.get(String(d3.extent([from, to])));
    return curve ? [from < to ? curve : curve.slice().reverse()] : strokes(from, to);
  };
  return layout;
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

/**
 * Returns places on a circle, clockwise from the top.
 * @param {number} count @param {number} radius @param {number} first how many steps from the top
 * @returns {Point[]}
 */
function onCircle(count, radius, first = 0) {
  return d3.range(count).map(
      (/** @type {number} */ id) => d3.pointRadial((2 * Math.PI * (first + id)) / count, radius));
}

/**
 * Where a router has several nodes, they lie outside the ring.
 * @param {number} routers @param {number} nodes
 */
function ringLayout(routers, nodes) {
  const radius = Math.max(0.6, routers / 2 / Math.PI);
  const places = onCircle(routers, radius);
  return fitted(
      places, nodes > routers ? onCircle(nodes, radius + 0.6, (1 - nodes / routers) / 2) : places);
}

/**
 * Lays out one router, such as a crossbar, in the middle of its nodes.
 * @param {number} nodes
 */
function starLayout(nodes) {
  return fitted([[0, 0]], onCircle(nodes, 1.5));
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

/**
 * Lays out a custom graph on the grid of network.size, if most of its links join neighbours there.
 * A gap parts two columns or rows that lack some of their links, as those of two chiplets do.
 * @param {Graph} graph @param {number[]} sides
 */
function floorLayout({links, buffers, attachments}, sides) {
  if (sides.length !== 2 || sides[0] * sides[1] !== buffers.length) {
    return null;
  }
  /** @param {number} id */
  const cell = (id) => /** @type {Point} */ ([id % sides[0], Math.floor(id / sides[0])]);
  const short =
      links.map(([from, to]) => [cell(from), cell(to)]).filter(([from,
                                                                 to]) => distance(from, to) === 1);
  if (short.length < 0.75 * links.length) {
    return null;
  }
  const [x, y] = sides.map((side, axis) => {
    const crossings = new Array(side).fill(0);
    for (const [from, to] of short) {
      crossings[Math.max(from[axis], to[axis])] += from[axis] === to[axis] ? 0 : 1;
    }
    const most = d3.max(crossings);
    let at = 0;
    return crossings.map((count) => (at += count < most ? 1.8 : 1));
  });
  const places = buffers.map((use, id) => /** @type {Point} */ ([x[cell(id)[0]], -y[cell(id)[1]]]));
  return bendLinks(fitted(places, attachments.map((router) => places[router])), links);
}

/**
 * Lays out stages of switches. A butterfly's nodes show twice: below the first stage, where their
 * packets enter, and above the last, where they leave.
 * @param {Drawing} drawing @param {Graph} graph @param {boolean} isOneWay
 */
function stagedLayout(drawing, {attachments}, isOneWay) {
  const step = Math.min(1, leastStep(drawing.nodes));
  const [routers, nodes] = [drawing.routers, drawing.nodes].map(
      (places) => places.map(([x, y]) => /** @type {Point} */ ([x / step, y])));
  const top = d3.min(routers.map((at) => at[1]));
  const exits = isOneWay ? nodes.map(([x, y]) => /** @type {Point} */ ([x, top - y])) : [];
  const layout = fitted(routers, nodes.concat(exits), true);
  const lastStage = routers.length - 1 - d3.max(attachments);
  layout.exits = layout.nodes.splice(nodes.length)
                     .map((at, node) => ({at, router: lastStage + attachments[node]}));
  layout.unit = Math.min(0.8 * layout.unit, 1.6 * leastStep(layout.routers));
  layout.linkWidth = 0.05 * layout.unit;
  return layout;
}

/** @param {RunReport} report @returns {Layout} */
function layOut({run, graph}) {
  const {topology, size, tree_arity: arity} = run.config.network;
  const [count, nodes] = [graph.buffers.length, graph.attachments.length];
  const sides = String(size).split("x").map(Number);
  /** @type {Drawing | undefined} */
  const drawing = run.network.drawing;
  if (count === 1 && nodes > 1) {
    return starLayout(nodes);
  }
  if (/^(one_way_)?ring$/.test(topology)) {
    return ringLayout(count, nodes);
  }
  if (drawing) {
    const layout = drawing.stretches ? stagedLayout(drawing, graph, topology === "butterfly") :
                                       fitted(drawing.routers, drawing.nodes);
    return drawing.bends_links ? bendLinks(layout, graph.links) : layout;
  }
  if (topology === "fat_tree") {
    return fatTreeLayout(count, nodes);
  }
  if (topology === "tree") {
    return treeLayout(count, Math.max(arity, 2));
  }
  if (/^(mesh|torus|one_way_torus)$/.test(topology)) {
    return gridLayout(sides.length > 1 ? sides : [count, 1], count);
  }
  return floorLayout(graph, sides) || forceLayout(graph);
}

/** @param {Layout} layout */
function linkWidth(layout) {
  return layout.linkWidth || 0.1 * layout.unit;
}

/**
 * A link keeps to the right, so that both directions show.
 * @param {Layout} layout @param {number} from @param {number} to @returns {Point[][]}
 */
function lane(layout, from, to) {
  return layout.strokes(from, to).map((stroke) => stroke.map(([x, y], index) => {
    const [before, after] = [stroke[index - 1] || [x, y], stroke[index + 1] || [x, y]];
    const shift = (0.7 * linkWidth(layout)) / (distance(before, after) || 1);
    return [x + (before[1] - after[1]) * shift, y + (after[0] - before[0]) * shift];
  }));
}

/** @param {Point[][]} strokes @param {number} share of the way @returns {Point} */
function along(strokes, share) {
  /** @type {[Point, Point][]} */
  const pieces = d3.merge(strokes.map((stroke) => d3.pairs(stroke)));
  const lengths = pieces.map((piece) => distance(...piece));
  let [index, rest] = [0, share * d3.sum(lengths)];
  while (index + 1 < pieces.length && rest >= lengths[index]) {
    rest -= lengths[index++];
  }
  return d3.interpolateArray(...pieces[index])(rest / (lengths[index] || 1));
}
