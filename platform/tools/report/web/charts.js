// Axes, legends and the plain kinds of chart. All style is in attributes, so an export keeps it.
"use strict";

const WIDTH = 720;
const FAILED = "#d7191c";

/** @param {number} index */
function colour(index) {
  return d3.schemeTableau10[index % 10];
}

/** @param {Picked} parent @param {number} height */
function addDrawing(parent, height, width = WIDTH) {
  const svg = parent.append("svg")
                  .attr("viewBox", [0, 0, width, height])
                  .attr("font-family", "sans-serif")
                  .attr("font-size", 13);
  svg.append("rect").attr("width", "100%").attr("height", "100%").attr("fill", "white");
  return svg;
}

/** @param {Picked} parent @param {Point} at @param {string} text */
function addText(parent, at, text, anchor = "middle") {
  return parent.append("text")
      .attr("x", at[0])
      .attr("y", at[1])
      .attr("dy", "0.35em")
      .attr("text-anchor", anchor)
      .text(text);
}

/** @param {number} most */
function fromZero(most) {
  return d3.scaleLinear().domain([0, most || 1]).nice();
}

/**
 * Sets the ranges of both scales.
 * @param {Picked} parent @param {Axis} x @param {Axis} y
 */
function addChart(parent, x, y, {width = WIDTH, height = 300, left = 72, top = 12} = {}) {
  const svg = addDrawing(parent, height, width);
  const [right, bottom] = [width - 30, height - 46];
  x.scale.range([left, right]);
  y.scale.range([bottom, top]);
  /** @param {any} axis @param {any} scale */
  const ticked = (axis, scale) => {
    if (scale.ticks) {
      const format = d3.format(scale.domain()[1] >= 1e6 ? "~s" : ",.12~r");
      return scale.base ? axis(scale).ticks(7, format) : axis(scale).ticks(7).tickFormat(format);
    }
    const every =
        Math.ceil(scale.domain().length / (axis === d3.axisLeft ? (bottom - top) / 13 : 16));
    return axis(scale).tickValues(d3.range(0, scale.domain().length, every)
                                      .map((/** @type {number} */ index) => scale.domain()[index]));
  };
  svg.append("g")
      .attr("class", "x axis")
      .attr("transform", `translate(0,${bottom})`)
      .call(ticked(d3.axisBottom, x.scale));
  svg.append("g")
      .attr("class", "y axis")
      .attr("transform", `translate(${left},0)`)
      .call(ticked(d3.axisLeft, y.scale));
  svg.selectAll(".axis").attr("font-size", 12);
  if (y.scale.ticks) {
    svg.selectAll(".y .tick").append("line").attr("x2", right - left).attr("stroke", "#e6eaf0");
  }
  addText(svg, [(left + right) / 2, height - 12], x.label);
  addText(svg, [-(top + bottom) / 2, 10], y.label).attr("transform", "rotate(-90)");
  return svg;
}

/** @param {Picked} svg @param {number} extra @returns {number} its height before */
function grow(svg, extra) {
  const {width, height} = svg.node().viewBox.baseVal;
  svg.attr("viewBox", [0, 0, width, height + extra]);
  return height;
}

/** @param {Picked} svg @param {string[]} names */
function addLegend(svg, names) {
  const right = svg.node().viewBox.baseVal.width;
  let [x, y] = [right, 0];
  names.forEach((name, index) => {
    const width = 34 + 7.2 * name.length + 3 * name.replace(/[^A-Z]/g, "").length;
    if (x + width > right) {
      [x, y] = [40, grow(svg, 20) + 10];
    }
    const entry = svg.append("g").attr("class", "legend");
    entry.append("rect")
        .attr("x", x)
        .attr("y", y - 6)
        .attr("width", 12)
        .attr("height", 12)
        .attr("fill", colour(index));
    addText(entry, [x + 17, y], name, "start");
    x += width;
  });
}

/**
 * Draws the key of a range of colours, and returns its scale.
 * @param {Picked} svg @param {string} label @param {number} most @param {(share: number) => string}
 *     palette
 */
function addColourKey(svg, label, most, palette) {
  const y = grow(svg, 22) + 11;
  const key = svg.append("g").attr("class", "key");
  addText(key, [370, y], `${label}   0`, "end").attr("xml:space", "preserve");
  for (const step of d3.range(40)) {
    key.append("rect")
        .attr("x", 378 + 5 * step)
        .attr("y", y - 6)
        .attr("width", 5.5)
        .attr("height", 12)
        .attr("fill", palette(step / 39));
  }
  addText(key, [586, y], shown(most), "start");
  return d3.scaleSequential(palette).domain([0, most || 1]);
}

/**
 * @param {Picked} parent @param {number[]} at its corner, width and height @param {string}
 *     fill @param {string} tip
 */
function addBox(parent, at, fill, tip) {
  const box = parent.append("rect")
                  .attr("class", "box")
                  .attr("x", at[0])
                  .attr("y", at[1])
                  .attr("width", at[2])
                  .attr("height", at[3])
                  .attr("fill", fill);
  box.append("title").text(tip);
  return box;
}

/**
 * @param {Picked} parent @param {Record<string, number>} parts @param {string} unit @param {(name:
 *     string) => boolean} isGrey
 */
function addBars(parent, parts, unit, isGrey = () => false) {
  let coloured = 0;
  const names = Object.keys(parts).map(spoken);
  const x = fromZero(1.25 * d3.max(Object.values(parts)));
  const y = d3.scaleBand().domain(names.slice().reverse()).padding(0.2);
  const svg = addChart(parent, {scale: x, label: unit}, {scale: y, label: ""}, {
                height: 58 + 22 * names.length,
                left: 130
              }).attr("class", "bars");
  Object.values(parts).forEach((value, index) => {
    const top = y(names[index]);
    addBox(
        svg, [x(0), top, x(value) - x(0), y.bandwidth()],
        isGrey(names[index]) ? "#aab1bf" : colour(coloured++), `${shown(value)} ${unit}`);
    addText(svg, [x(value) + 6, top + y.bandwidth() / 2], shown(value), "start");
  });
}
