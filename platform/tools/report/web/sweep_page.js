// The page of a sweep.
"use strict";

const MOST_CURVES = 40;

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
 * A curve for each combination of the keys that do not run along it.
 * @param {SweepData} sweep @param {string} xName
 */
function curvesOf({axes, points}, xName) {
  const runsAlong =
      [xName, "traffic.rate", axes[axes.length - 1]].find((name) => axes.includes(name));
  /** @type {Map<string, SweepPoint[]>} */
  const curves = new Map();
  for (const point of points) {
    const name =
        axes.map(
                (axis, index) =>
                    (axis === "case" ? point.cells[index] : `${axis} = ${point.cells[index]}`))
            .filter((text, index) => axes[index] !== runsAlong)
            .join(", ");
    const curve = curves.get(name) || [];
    curves.set(name, curve);
    curve.push(point);
  }
  return curves;
}

/**
 * @param {SweepPoint[]} points @param {ReturnType<typeof quantity>} what @param {boolean}
 *     isLog @returns {Axis}
 */
function axisFor(points, what, isLog) {
  if (what.isText) {
    return {scale: d3.scalePoint().domain(points.map(what.of)).padding(0.5), label: what.label};
  }
  const most = d3.max(points.map((point) => what.of(point) + what.error(point)));
  const least = d3.min(points.map(what.of));
  const scale = isLog ? d3.scaleLog().domain([least || 1, most || 10]) :
                        d3.scaleLinear().domain([Math.min(0, least || 0), most || 1]);
  return {scale: scale.nice().clamp(true), label: what.label};
}

/**
 * @param {Picked} plot @param {string} title @param {SweepData} sweep @param {string}
 *     xName @param {string} yName @param {boolean} isLog
 */
function drawCurves(plot, title, sweep, xName, yName, isLog) {
  const [across, up] = [quantity(sweep, xName), quantity(sweep, yName)];
  /** @param {SweepPoint} point */
  const isDrawn = (point) =>
      across.of(point) !== null && up.of(point) !== null && (!isLog || up.of(point) > 0);
  const drawn = sweep.points.filter(isDrawn);
  const [x, y] = [axisFor(drawn, across, false), axisFor(drawn, up, isLog)];
  const svg = addChart(plot.text(""), x, y, {height: 440, top: 32});
  addText(svg, [WIDTH / 2, 14], title).attr("font-weight", "bold");
  const curves = Array.from(curvesOf(sweep, xName));
  curves.slice(0, MOST_CURVES).forEach(([name, all], index) => {
    const points = all.filter(isDrawn);
    if (sweep.axes.includes(xName) && !across.isText) {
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
  });
  if (curves.length > 1) {
    addLegend(svg, curves.slice(0, MOST_CURVES).map(([name]) => name));
  }
  addNote(
      plot,
      "Bars are 95% confidence intervals of the mean. A hollow point has a run whose status is not ok.");
  if (drawn.length < sweep.points.length) {
    addNote(
        plot,
        `${
            sweep.points.length -
            drawn.length} points have no value here; a saturated run has no latency.`);
  }
  if (curves.length > MOST_CURVES) {
    addWarning(plot, `Left out: all but the first ${MOST_CURVES} of ${curves.length} curves.`);
  }
  addTable(
      plot, sweep.axes.concat("seeds", "status", up.label, "\u00b1"),
      sweep.points.slice(0, 1000).map(
          (point) => point.cells.concat(
              String(point.seeds), point.status, shown(up.of(point)),
              shown(up.error(point) || null))));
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
  const y = addChoice(controls, "Up", "y", metrics).property("value", sweep.y);
  const logLabel = controls.append("label");
  const log = logLabel.append("input").attr("id", "log").attr("type", "checkbox");
  logLabel.append("span").text(" logarithmic");
  const plot = section.append("div").attr("class", "plot");
  addExport(controls, "sweep", () => plot.select("svg").node());
  const draw = () => drawCurves(
      plot, title, sweep, x.property("value"), y.property("value"), log.property("checked"));
  controls.selectAll("select, input").on("change", draw);
  draw();
  addConfiguration(sweep.config);
}
