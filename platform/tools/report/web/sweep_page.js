// The page of a sweep.
"use strict";

const MOST_CURVES = 40;
const MOST_PANELS = 12;
const PANEL_WIDTH = 450;

/**
 * A varied key or a metric, as something to plot.
 * @param {SweepData} sweep @param {string} name
 */
function quantity(sweep, name) {
  const [axis, metric] = [sweep.axes.indexOf(name), Object.keys(sweep.metrics).indexOf(name)];
  const isText = metric < 0 &&
      (axis < 0 || sweep.points.some((point) => Number.isNaN(Number(point.cells[axis] || NaN))));
  return {
    isText,
    label: metric < 0 ? name : sweep.metrics[name],
    /** @param {SweepPoint} point @returns {any} */
    of: (point) =>
        (metric >= 0 ? point.means[metric] : (isText ? String : Number)(point.cells[axis] || "")),
    /** @param {SweepPoint} point */
    error: (point) => (metric >= 0 && point.ci95[metric]) || 0,
  };
}

/**
 * Returns the varied key whose values follow each other on a curve.
 * @param {SweepData} sweep @param {string} xName
 */
function axisAlong({axes}, xName) {
  return [xName, "traffic.rate", axes[axes.length - 1]].find((name) => axes.includes(name));
}

/** @param {SweepData} sweep @param {SweepPoint} point @param {string} axis */
function cellName({axes}, point, axis) {
  const cell = point.cells[axes.indexOf(axis)];
  return axis === "case" ? cell : `${axis} = ${cell}`;
}

/**
 * Returns the points by what they have for some varied keys.
 * @param {SweepData} sweep @param {SweepPoint[]} points @param {string[]} axes
 */
function grouped(sweep, points, axes) {
  /** @type {Map<string, SweepPoint[]>} */
  const groups = new Map();
  for (const point of points) {
    const name = axes.map((axis) => cellName(sweep, point, axis)).join(", ");
    const group = groups.get(name) || [];
    groups.set(name, group);
    group.push(point);
  }
  return Array.from(groups);
}

/**
 * A curve for each metric, and each combination of the keys that neither run along it nor part the
 * panels.
 * @param {SweepData} sweep @param {SweepView} view @param {SweepPoint[]} all @returns {Curve[]}
 */
function curvesOf(sweep, {x, y: {metrics}, panels}, all) {
  const axes = sweep.axes.filter((axis) => axis !== axisAlong(sweep, x) && axis !== panels);
  return d3.merge(grouped(sweep, all, axes).map(([keys, points]) => metrics.map((metric) => {
    const name = [keys, metrics.length > 1 ? metric : ""].filter(Boolean).join(", ");
    return {name, metric, points};
  })));
}

/**
 * Returns whether a point has a place in the figure.
 * @param {SweepData} sweep @param {SweepView} view @param {string} metric
 */
function hasPlace(sweep, view, metric) {
  const [across, up] = [quantity(sweep, view.x), quantity(sweep, metric)];
  return (/** @type {SweepPoint} */ point) => across.of(point) !== null && up.of(point) !== null &&
      (!view.isLog || up.of(point) > 0);
}

/**
 * Returns axes that hold every metric of the figure.
 * @param {SweepData} sweep @param {SweepView} view @returns {Axis[]}
 */
function axesFor(sweep, view) {
  const across = quantity(sweep, view.x);
  /** @type {number[][][]} the value and the error of each point */
  const [xs, ys] = [[], []];
  for (const metric of view.y.metrics) {
    const up = quantity(sweep, metric);
    for (const point of sweep.points.filter(hasPlace(sweep, view, metric))) {
      xs.push([across.of(point), across.error(point)]);
      ys.push([up.of(point), up.error(point)]);
    }
  }
  /** @param {number[][]} values @param {boolean} isLog */
  const scaleFor = (values, isLog) => {
    const most = d3.max(values.map(([value, error]) => value + error));
    const least = d3.min(values.map(([value]) => value));
    const scale = isLog ? d3.scaleLog().domain([least || 1, most || 10]) :
                          d3.scaleLinear().domain([Math.min(0, least || 0), most || 1]);
    return scale.nice().clamp(true);
  };
  const x = across.isText ? d3.scalePoint().domain(xs.map(([text]) => text)).padding(0.5) :
                            scaleFor(xs, false);
  return [{scale: x, label: across.label}, {scale: scaleFor(ys, view.isLog), label: view.y.label}];
}

/**
 * @param {Picked} svg @param {SweepData} sweep @param {SweepView} view @param {Axis[]} axes
 * @param {Curve} curve @param {number} index its place in the legend
 */
function drawCurve(svg, sweep, view, [x, y], {name, metric, points: all}, index) {
  const [across, up] = [quantity(sweep, view.x), quantity(sweep, metric)];
  const points = all.filter(hasPlace(sweep, view, metric));
  if (sweep.axes.includes(view.x) && !across.isText) {
    points.sort((left, right) => across.of(left) - across.of(right));
  }
  const curve = svg.append("g")
                    .attr("class", "curve")
                    .attr("stroke", colour(index))
                    .attr("stroke-width", 1.5);
  curve.append("path")
      .attr("fill", "none")
      .attr("stroke-dasharray", ["none", "6 3", "2 2", "8 2 2 2"][Math.floor(index / 10)])
      .attr(
          "d",
          d3.line()(points.map((point) => [x.scale(across.of(point)), y.scale(up.of(point))])));
  for (const point of points) {
    const [at, mean, error] = [x.scale(across.of(point)), up.of(point), up.error(point)];
    const [low, high] =
        [y.scale(Math.max(mean - error, y.scale.domain()[0])), y.scale(mean + error)];
    if (error > 0) {
      curve.append("path")
          .attr("class", "error")
          .attr("d", `M${at},${low}V${high}M${at - 4},${low}h8M${at - 4},${high}h8`);
    }
    curve.append("circle")
        .attr("cx", at)
        .attr("cy", y.scale(mean))
        .attr("r", 3)
        .attr("fill", point.status === "ok" ? colour(index) : "white")
        .append("title")
        .text(`${name}\n${across.of(point)}: ${shown(mean)} \u00b1 ${shown(error)}\n${
            point.status}, ${point.seeds} seeds`);
  }
}

/**
 * Draws one chart, or a panel with the same axes for each value of a varied key.
 * @param {Picked} plot @param {string} title @param {SweepData} sweep @param {SweepView} view
 */
function drawFigure(plot, title, sweep, view) {
  const panels = grouped(sweep, sweep.points, view.panels ? [view.panels] : []);
  const columns = panels.length === 4 ? 2 : Math.min(panels.length, 3);
  const [width, height, top] = columns > 1 ? [PANEL_WIDTH, 380, 26] : [WIDTH, 440, 0];
  const [x, y] = axesFor(sweep, view);
  const svg = columns > 1 ?
      addDrawing(plot, top + height * Math.ceil(panels.length / columns), width * columns)
          .attr("class", "panels") :
      addChart(plot, x, y, {height, top: 32});
  addText(svg, [(width * Math.max(columns, 1)) / 2, 14], title).attr("font-weight", "bold");
  const names = curvesOf(sweep, view, sweep.points).map((curve) => curve.name);
  const listed = names.slice(0, MOST_CURVES);
  panels.forEach(([heading, points], place) => {
    let chart = svg;
    if (columns > 1) {
      const corner = [width * (place % columns), top + height * Math.floor(place / columns)];
      chart = addChart(svg, x, y, {width, height, left: 62, top: 32})
                  .attr("class", "panel")
                  .attr("x", corner[0])
                  .attr("y", corner[1])
                  .attr("width", width)
                  .attr("height", height);
      addText(chart, [width / 2 + 16, 16], heading).attr("class", "heading");
    }
    for (const curve of curvesOf(sweep, view, points)) {
      if (listed.includes(curve.name)) {
        drawCurve(chart, sweep, view, [x, y], curve, listed.indexOf(curve.name));
      }
    }
  });
  if (names.length > 1) {
    addLegend(svg, listed);
  }
  if (names.length > listed.length) {
    addWarning(plot, `Left out: all but the first ${listed.length} of ${names.length} curves.`);
  }
}

/** @param {Picked} plot @param {SweepData} sweep @param {SweepView} view */
function listPoints(plot, sweep, view) {
  const {metrics} = view.y;
  addNote(
      plot,
      "Bars are 95% confidence intervals of the mean. A hollow point has a run whose status is not ok.");
  const missing = d3.sum(metrics.map(
      (metric) => sweep.points.length - sweep.points.filter(hasPlace(sweep, view, metric)).length));
  if (missing > 0) {
    addNote(plot, `${missing} points have no value here; a saturated run has no latency.`);
  }
  const ups = metrics.map((metric) => quantity(sweep, metric));
  addTable(
      plot, sweep.axes.concat("seeds", "status", ...ups.map((up) => [up.label, "\u00b1"])),
      sweep.points.slice(0, 1000).map(
          (point) => point.cells.concat(
              String(point.seeds), point.status,
              ...ups.map((up) => [shown(up.of(point)), shown(up.error(point) || null)]))));
}

/**
 * Returns what can be plotted, by the names of its metrics with commas between: the sweep's own
 * choice, each metric alone, and each metric of all the classes that have it.
 * @param {SweepData} sweep @param {string[][]} metrics names and their labels
 */
function plottable({y, plotted = [y], y_label: ownLabel = y}, metrics) {
  /** @type {Map<string, Plotted>} */
  const choices = new Map([[String(plotted), {metrics: plotted, label: ownLabel}]]);
  /** @type {Map<string, string[]>} */
  const ofClasses = new Map();
  for (const [name, label] of metrics) {
    choices.set(name, {metrics: [name], label});
    const ending = ` of ${name.split(".")[0]}`;
    if (name.includes(".") && label.endsWith(ending)) {
      const shared = label.slice(0, -ending.length);
      ofClasses.set(shared, (ofClasses.get(shared) || []).concat(name));
    }
  }
  ofClasses.forEach((names, label) => {
    if (names.length > 1) {
      choices.set(String(names), {metrics: names, label});
    }
  });
  return choices;
}

/**
 * Returns the varied keys that can part the panels, those with the fewest values first.
 * @param {SweepData} sweep
 */
function panelAxes(sweep) {
  const values = (/** @type {string} */ axis) => grouped(sweep, sweep.points, [axis]).length;
  return sweep.axes.filter((axis) => values(axis) > 1 && values(axis) <= MOST_PANELS)
      .sort((left, right) => values(left) - values(right));
}

/** @param {string} title @param {SweepData} sweep */
function showSweep(title, sweep) {
  const header = d3.select("header");
  addNote(header, `A sweep of ${shown(sweep.all_points)} points`);
  if (!sweep.complete) {
    addWarning(header, "It was interrupted. The same command does the runs that are missing.");
  }
  if (sweep.points.length < sweep.all_points) {
    addWarning(
        header,
        `Left out: all but the first ${
            shown(sweep.points.length)} points. sweep-means.csv has them all.`);
  }
  const section = addSection("curves", "Curves").classed("wide", true);
  const controls = section.append("div").attr("class", "controls");
  const metrics = Object.entries(sweep.metrics)
                      .filter(
                          ([name], index) => name === sweep.y || name === sweep.x ||
                              sweep.points.some((point) => point.means[index] !== null));
  const x =
      addChoice(controls, "Across", "x", sweep.axes.map((axis) => [axis, axis]).concat(metrics))
          .property("value", sweep.x);
  const ups = plottable(sweep, metrics);
  const texts = Array.from(
      ups,
      ([
        value, up
      ]) => [value, up.metrics.length > 1 ? `${up.label}: ${up.metrics.join(", ")}` : up.label]);
  const y = addChoice(controls, "Up", "y", texts);
  const parting = panelAxes(sweep);
  const panels = addChoice(
      controls, "A panel for each", "panels",
      [["", "\u2013"], ...parting.map((axis) => [axis, axis])]);
  const logLabel = controls.append("label");
  const log = logLabel.append("input").attr("id", "log").attr("type", "checkbox");
  logLabel.append("span").text(" logarithmic");
  const plot = section.append("div").attr("class", "plot");
  addExport(controls, "sweep", () => plot.select("svg").node());
  /** @returns {SweepView} */
  const view = () => ({
    x: x.property("value"),
    y: /** @type {Plotted} */ (ups.get(y.property("value"))),
    panels: panels.property("value"),
    isLog: log.property("checked"),
  });
  // A figure with more curves than there are colours starts with panels.
  if (curvesOf(sweep, view(), sweep.points).length > d3.schemeTableau10.length) {
    const others = sweep.axes.filter((axis) => axis !== axisAlong(sweep, sweep.x));
    const isCrossed = others.length > 1 || view().y.metrics.length > 1;
    panels.property("value", (isCrossed && parting.find((axis) => others.includes(axis))) || "");
  }
  const draw = () => {
    drawFigure(plot.text(""), title, sweep, view());
    listPoints(plot, sweep, view());
  };
  controls.selectAll("select, input").on("change", draw);
  draw();
  addConfiguration(sweep.config);
}
