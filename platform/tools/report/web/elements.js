// The parts of a page. Texts go in through text(), and never as markup.
"use strict";

/** @param {Figure | undefined} value */
function shown(value) {
  if (value === null || value === undefined) {
    return "\u2013";
  }
  return d3.format(Math.abs(value) >= 1000 ? ",.0f" : ".4~g")(value);
}

/** @param {string} name */
function spoken(name) {
  return name.replace(/^k_ary/, "k-ary").replace(/_/g, " ").replace(/\bpe\b/, "PE");
}

/** @param {string} id @param {string} heading */
function addSection(id, heading) {
  const section = d3.select("main").append("section").attr("id", id);
  section.append("h2").text(heading);
  return section;
}

/** @param {Picked} parent @param {string} text */
function addNote(parent, text) {
  return parent.append("p").attr("class", "note").text(text);
}

/** @param {Picked} parent @param {string} text */
function addWarning(parent, text) {
  parent.append("p").attr("class", "warning").text(text);
}

/** @param {Picked} parent @param {string[]} head @param {string[][]} rows */
function addTable(parent, head, rows) {
  const table = parent.append("div").attr("class", "scroll").append("table");
  table.append("tr").selectAll("th").data(head).join("th").text(String);
  for (const row of rows) {
    table.append("tr").selectAll("td").data(row).join("td").text(String);
  }
}

/** @template Item @param {Picked} parent @param {Item[]} items @param {Column<Item>[]} columns */
function addColumns(parent, items, columns) {
  addTable(
      parent, columns.map(([head]) => head),
      items.map((item) => columns.map(([, cell]) => cell(item))));
}

/**
 * @param {Picked} parent @param {string} label @param {string} id @param {string[][]} choices
 *     values and their texts
 */
function addChoice(parent, label, id, choices) {
  const select = parent.append("label").text(`${label} `).append("select").attr("id", id);
  for (const [value, text] of choices) {
    select.append("option").attr("value", value).text(text);
  }
  return select;
}

/** @param {any} config */
function addConfiguration(config) {
  const details =
      addSection("configuration", "Configuration").classed("wide", true).append("details");
  details.append("summary").text("Every key");
  details.append("pre").attr("class", "scroll").text(JSON.stringify(config, null, 2));
}

/** @param {Picked} parent @param {string} name @param {() => Element} drawing */
function addExport(parent, name, drawing) {
  const link = parent.append("a")
                   .attr("class", "export")
                   .attr("href", "#")
                   .attr("download", `${name}.svg`)
                   .text("Save as SVG");
  link.on("click", () => {
    const text = new XMLSerializer().serializeToString(drawing());
    link.attr("href", URL.createObjectURL(new Blob([text], {type: "image/svg+xml"})));
  });
}
