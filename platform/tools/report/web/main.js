"use strict";

function showReport() {
  /** @type {RunReport} */
  const report = JSON.parse(d3.select("#data").text());
  document.title = report.title || report.name;
  d3.select("body").append("header").append("h1").text(report.title || report.name);
  d3.select("body").append("main");
  if (report.sweep) {
    showSweep(report.title, report.sweep);
  } else if (report.cosim) {
    showCosim(report.cosim);
  } else {
    showRun(report);
  }
}
