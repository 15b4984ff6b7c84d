// Plays the flit trace back as an animation on the drawing of the network.
"use strict";

const MOVE_NAMES =
    ["leaves node", "leaves router", "leaves router", "arrives at node", "is dropped at"];
const [INJECT, HOP, LEAVE] = [0, 1, 2];
const FRAMES_A_SECOND = 25;

/** @param {number[]} numbers */
function readMoves(numbers) {
  /** @type {Move[]} */
  const moves = [];
  /** @type {Map<number, Move>} */
  const latest = new Map();
  for (let index = 0, cycle = 0; index < numbers.length; index += 7) {
    const [gap, kind, packet, flit, from, to, latency] = numbers.slice(index, index + 7);
    cycle += gap;
    const move =
        {cycle, kind, packet, flit, from, to, latency, until: kind > LEAVE ? cycle : Infinity};
    const before = latest.get(packet * 65536 + flit);
    if (before) {
      before.until = Math.min(before.until, cycle);
    }
    latest.set(packet * 65536 + flit, move);
    moves.push(move);
  }
  return moves;
}

/** @param {Layout} layout @param {Move} move @param {PacketRow} packet @returns {Point[][]} */
function wayOf(layout, move, packet) {
  if (move.kind === HOP) {
    return lane(layout, move.from, move.to);
  }
  const router = layout.routers[move.kind === INJECT ? move.to : move.from];
  const exit = layout.exits[packet[2]] || {at: layout.nodes[packet[2]] || router};
  const node = move.kind === INJECT ? layout.nodes[move.from] : exit.at;
  /** @type {Point} */
  const corner = String(node) === String(router) ?
      [node[0] - 0.33 * layout.unit, node[1] + 0.33 * layout.unit] :
      node;
  return [move.kind === INJECT ? [corner, router] : [router, corner]];
}

/**
 * A flit crosses its link, and then waits in front of the router, a little apart from its fellows.
 * @param {Layout} layout @param {Move} move @param {PacketRow} packet @param {number} now
 */
function placeOf(layout, move, packet, now) {
  const rest = move.kind === LEAVE ? 1 : (move.kind === HOP ? 0.76 : 0.5) - 0.06 * (move.flit % 6);
  return along(
      wayOf(layout, move, packet),
      rest * Math.min(1, (now - move.cycle + 0.5) / Math.max(move.latency, 1)));
}

/** @param {Picked} box @param {PacketRow} packet @param {Move[]} moves its own */
function describePacket(box, [id, src, dst, flits, created, tailOut, status], moves) {
  const fate = tailOut === null ?
      status :
      `${status} in cycle ${tailOut}, after ${tailOut - created} cycles`;
  box.append("p").text(
      src === undefined ? `Packet ${id}` :
                          `Packet ${id}: ${flits} flits from node ${src} to node ${
                              dst}, created in cycle ${created}, ${fate}.`);
  addTable(
      box, ["Cycle", `Flit ${moves[0].flit}`, "Cycles to its next move"],
      moves.filter((move) => move.flit === moves[0].flit)
          .map(
              (move) =>
                  [String(move.cycle), `${MOVE_NAMES[move.kind]} ${move.from}`,
                   move.kind <= LEAVE && move.until < Infinity ? String(move.until - move.cycle) :
                                                                 ""]));
}

/** @param {RunReport} report @param {PlaybackData} data @param {Layout} layout */
function showPlayback(report, data, layout) {
  const section = addSection("playback", "Playback");
  const moves = readMoves(data.moves);
  if (moves.length === 0) {
    addNote(section, `No flit moves from cycle ${data.from} on.`);
    return;
  }
  const [first, last] = [moves[0].cycle, moves[moves.length - 1].cycle];
  const controls = section.append("div").attr("class", "controls");
  const play = controls.append("button").attr("id", "play").text("Play");
  const slider = controls.append("input")
                     .attr("id", "time")
                     .attr("type", "range")
                     .attr("aria-label", "Cycle")
                     .attr("min", first)
                     .attr("max", last);
  const clock = controls.append("output").attr("id", "cycle");
  const speed = addChoice(
                    controls, "Cycles a second", "speed",
                    [2, 10, 50, 250, 2500].map((rate) => [String(rate), String(rate)]))
                    .property("value", "10");
  const chosen = controls.append("label")
                     .text("Follow packet ")
                     .append("input")
                     .attr("id", "packet")
                     .attr("type", "number")
                     .attr("min", 0);
  const {scene} = drawNetwork(section, report, layout);
  const route = scene.append("path")
                    .attr("class", "route")
                    .attr("fill", "none")
                    .attr("stroke", "#1d2433")
                    .attr("stroke-width", Math.max(0.03 * layout.unit, 1));
  const dots = scene.append("g");
  addNote(
      section,
      "Click a flit to follow its packet. Playing passes over cycles in which the network is empty.");
  if (data.from > 0 || data.cut_at !== null) {
    addWarning(
        section,
        `Left out: all moves outside cycles ${shown(first)} to ${shown(last)}, of a run of ${
            shown(
                report.run
                    .cycles)}. The other views cover all of it. "nocvp report --from CYCLE" plays another part.`);
  }
  const journey = section.append("div").attr("id", "journey");
  let [now, followed, timer] = [first, -1, 0];

  /** @param {number} time */
  function draw(time) {
    now = Math.max(first, Math.min(time, last));
    slider.property("value", Math.floor(now));
    const flying = moves.filter((move) => move.cycle <= now && now < move.until);
    clock.text(`cycle ${Math.floor(now)}, flits: ${flying.length}`);
    scene.selectAll(".failed").attr(
        "visibility", (/** @type {number} */ cycle) => (cycle <= now ? null : "hidden"));
    dots.selectAll("circle")
        .data(flying)
        .join("circle")
        .attr("class", "flit")
        .attr(
            "r",
            (/** @type {Move} */ move) =>
                Math.max(0.065 * layout.unit, 1.8) * (move.packet === followed ? 1.6 : 1))
        .attr("fill", (/** @type {Move} */ move) => colour(move.packet))
        .attr(
            "opacity",
            (/** @type {Move} */ move) => (followed < 0 || move.packet === followed ? 1 : 0.3))
        .attr(
            "transform",
            (/** @type {Move} */ move) =>
                `translate(${placeOf(layout, move, data.packets[move.packet], now)})`)
        .on("click",
            (/** @type {Move} */ move) => follow(move.packet === followed ? -1 : move.packet));
  }

  /** @param {number} packet an index, or -1 */
  function follow(packet) {
    followed = packet;
    const own = moves.filter((move) => move.packet === packet);
    journey.text("");
    route.attr(
        "d",
        own.filter((move) => move.kind <= LEAVE && move.flit === own[0].flit)
            .map((move) => pathOf(wayOf(layout, move, data.packets[packet])))
            .join(""));
    if (own.length === 0) {
      chosen.property("value", "");
      draw(now);
      return;
    }
    chosen.property("value", data.packets[packet][0]);
    describePacket(journey, data.packets[packet], own);
    draw(own.some((move) => move.cycle <= now && now < move.until) ? now : own[0].cycle);
  }

  function advance() {
    const next = dots.select("circle").empty() ? moves.find((move) => move.cycle > now) : undefined;
    draw(next ? next.cycle : now + Number(speed.property("value")) / FRAMES_A_SECOND);
    if (now >= last) {
      toggle();
    }
  }

  function toggle() {
    clearInterval(timer);
    now = !timer && now >= last ? first : now;
    timer = timer ? 0 : setInterval(advance, 1000 / FRAMES_A_SECOND);
    play.text(timer ? "Pause" : "Play");
  }

  play.on("click", toggle);
  slider.on("input", () => draw(Number(slider.property("value"))));
  chosen.on("change", () => {
    const id = chosen.property("value");
    follow(data.packets.findIndex((packet) => String(packet[0]) === id));
    if (followed < 0 && id !== "") {
      addWarning(journey, `Packet ${id} does not move in these cycles.`);
    }
  });
  draw(first);
}
