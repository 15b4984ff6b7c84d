// Runs after a report has drawn itself. It uses the page as a reader would, and leaves what it saw
// in the element #seen. Values come from pixels and the labels of the axes, and not from the page's
// data.
"use strict";

const all = (selector, within = document) => Array.from(within.querySelectorAll(selector));
const one = (selector) => document.querySelector(selector);
const numbersIn = (text) => (text.match(/-?[\d.]+(e[-+]?\d+)?/g) || []).map(Number);
const attribute = (element, name) => Number(element.getAttribute(name));

function axisReader(svg, name) {
  const ticks = all(`.${name}.axis .tick`, svg).map((tick) => {
    const label = tick.textContent.replace(/,/g, "");
    // D3 shifts ticks by half a pixel.
    return [
      numbersIn(tick.getAttribute("transform"))[name === "x" ? 0 : 1] - 0.5,
      parseFloat(label) * ({k: 1e3, M: 1e6, G: 1e9}[label.slice(-1)] || 1)
    ];
  });
  const [first, last] = [ticks[0], ticks[ticks.length - 1]];
  return (pixel) => first[1] + (pixel - first[0]) * (last[1] - first[1]) / (last[0] - first[0]);
}

function barLengths(selector) {
  const svg = one(`${selector} .bars`);
  return all(".box", svg)
      .map((box) => axisReader(svg, "x")(attribute(box, "x") + attribute(box, "width")));
}

function steps(svg, index) {
  const y = axisReader(svg, "y");
  return numbersIn(all(".series", svg)[index].getAttribute("d"))
      .filter((number, at) => at % 4 === 1)
      .map(y);
}

// The share of its key at which a colour lies.
function shades(svg, keyIndex, elements, property) {
  const key =
      all("rect", all(".key", svg)[keyIndex]).map((step) => numbersIn(step.getAttribute("fill")));
  return elements.map((element) => {
    const own = numbersIn(element.getAttribute(property));
    const distances = key.map((step) => Math.hypot(...step.map((part, at) => part - own[at])));
    return distances.indexOf(Math.min(...distances)) / (key.length - 1);
  });
}

function change(selector, value, event = "change") {
  one(selector).value = value;
  one(selector).dispatchEvent(new Event(event));
}

function cellsOf(selector) {
  return all(`${selector} tr`).map((row) => all("th, td", row).map((cell) => cell.textContent));
}

// Counts the links that run through a router at which they do not end.
function linksThroughRouters(map) {
  const boxes = all(".router", map).map((router) => router.getBBox());
  const holds = (box, {x, y}) =>
      x > box.x && x < box.x + box.width && y > box.y && y < box.y + box.height;
  return all(".link", map)
      .filter((link) => {
        const ends = numbersIn(link.textContent).slice(0, 2);
        const length = link.getTotalLength();
        const places =
            Array.from({length: 40}, (place, step) => link.getPointAtLength(length * step / 40));
        return boxes.some((box, id) => !ends.includes(id) && places.some((at) => holds(box, at)));
      })
      .length;
}

function readPicture(seen, map) {
  const frame = map.querySelector("rect").getBoundingClientRect();
  const isOutside = (part) => {
    const {left, right, top, bottom} = part.getBoundingClientRect();
    return left < frame.left || right > frame.right || top < frame.top || bottom > frame.bottom;
  };
  seen.nodes = all(".node", map).length;
  seen.places =
      all(".router", map).map((router) => [attribute(router, "x"), attribute(router, "y")]);
  seen.outside = all(".router, .node, .link", map).filter(isOutside).length;
  // The count takes too long for a large network.
  seen.through_routers = seen.routers <= 100 ? linksThroughRouters(map) : null;
}

function readRun(seen) {
  const map = one("#topology svg");
  seen.links = shades(map, 0, all(".link", map), "stroke");
  seen.routers = all(".router", map).length;
  seen.failed = all("#topology .failed").map((mark) => mark.textContent);
  readPicture(seen, map);
  seen.shape = one("header .note").textContent.split(", ")[0];
  seen.classes = cellsOf("#classes");
  seen.batches =
      all("#batches .box").map((box) => axisReader(one("#batches svg"), "y")(attribute(box, "y")));
  if (!one("#latency .histogram")) {
    return;
  }
  const histogram = one("#latency .histogram");
  seen.histogram = all(".box", histogram)
                       .map(
                           (box) =>
                               [axisReader(histogram, "x")(attribute(box, "x")),
                                axisReader(histogram, "y")(attribute(box, "y"))]);
  seen.latency_parts = barLengths("#latency");
  seen.energy = barLengths("#energy");
  seen.matrix = shades(one("#matrix svg"), 0, all("#matrix .box"), "fill");
  seen.ejected = steps(one("#load svg"), 1);
  seen.power = steps(one("#energy .over-time"), 0);
  seen.lanes = all("#processors .y .tick").map((tick) => tick.textContent);
}

async function readPlayback(seen) {
  const flits = () => all(".flit").map((flit) => flit.getAttribute("transform"));
  const frame = () => ({clock: numbersIn(one("#cycle").textContent), flits: flits()});
  seen.start = frame();
  one("#play").click();
  await new Promise((resolve) => setTimeout(resolve, 1000));
  one("#play").click();
  seen.played = frame();
  change("#time", Number(one("#time").min) + 20, "input");
  seen.slid = frame();
  if (one(".flit")) {
    one(".flit").dispatchEvent(new MouseEvent("click"));
    seen.followed = Number(one("#packet").value);
    seen.journey = all("#journey td:nth-child(2)").map((cell) => cell.textContent);
  }
}

function readCurves(svg = one(".plot .panel") || one(".plot svg")) {
  const [x, y] = [axisReader(svg, "x"), axisReader(svg, "y")];
  const halfWidth = (bar) =>
      Math.abs(y(numbersIn(bar.getAttribute("d"))[2]) - y(numbersIn(bar.getAttribute("d"))[1])) / 2;
  return {
    points:
        all(".curve circle", svg).map((dot) => [x(attribute(dot, "cx")), y(attribute(dot, "cy"))]),
    errors: all(".curve .error", svg).map(halfWidth),
  };
}

async function readSweep(seen) {
  seen.first = readCurves();
  seen.legend = all(".legend").map((entry) => entry.textContent);
  seen.panels = all(".panel").map(
      (panel) => ({heading: panel.querySelector(".heading").textContent, ...readCurves(panel)}));
  seen.head = cellsOf(".plot")[0];
  change("#x", "throughput_accepted");
  change("#y", "power_mw");
  seen.second = readCurves();
  let saved;
  URL.createObjectURL = (blob) => {
    saved = blob;
    return "#";
  };
  one(".export").addEventListener("click", (event) => event.preventDefault());
  one(".export").click();
  const drawing = new DOMParser().parseFromString(await saved.text(), "image/svg+xml");
  seen.exported = {
    namespace: drawing.documentElement.namespaceURI,
    points: all("circle", drawing).length
  };
  one("#log").click();
}

async function readBack() {
  const seen = {
    title: one("h1").textContent,
    sections: all("section").map((section) => section.id),
    warnings: all(".warning").map((line) => line.textContent)
  };
  if (one("#curves")) {
    await readSweep(seen);
  } else if (one("#topology")) {
    readRun(seen);
  }
  if (one("#play")) {
    await readPlayback(seen);
  }
  seen.images = all("img").length;
  const output = document.body.appendChild(document.createElement("pre"));
  output.id = "seen";
  output.textContent = JSON.stringify(seen).replace(
      /[<>&]/g, (letter) => `\\u00${letter.charCodeAt(0).toString(16)}`);
}

readBack();
