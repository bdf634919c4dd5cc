// Draws one panel of coxrs_lite/explorers/picture.py with plotly.js.
// Legends, axis titles and colour bars are HTML from Python: plotly is slow to lay them out.
"use strict";

const cxDrawPanel = (() => {
  const LINES = { line: { width: 2.3 }, dashed: { width: 1.6, dash: "6px,4px" }, thin: { width: 1 } };
  const MARGIN = { l: 48, r: 12, t: 8, b: 20, autoexpand: false };

  function markTrace(mark, colour, dark) {
    const { kind, x, y, size } = mark;
    const trace = { x, y, name: mark.label, hoverinfo: "skip" };
    if (kind === "bars") return { ...trace, type: "bar", marker: { color: colour, line: { width: 0 } } };
    if (kind === "area") {
      return { ...trace, mode: "none", fill: "toself", fillcolor: colour, opacity: dark ? 0.55 : 0.35 };
    }
    if (kind in LINES) return { ...trace, mode: "lines", line: { color: colour, ...LINES[kind] } };
    const ring = kind === "rings";
    const marker = {
      size, opacity: 1, color: ring ? "rgba(0,0,0,0)" : colour, line: { color: colour, width: ring ? 1.8 : 0 },
    };
    return { ...trace, mode: "markers", marker };
  }

  function cellsTrace({ x, y, values, label, limits, colours }) {
    return {
      type: "heatmap", x, y, z: values, zmin: limits[0], zmax: limits[1], colorscale: colours,
      hoverongaps: false, showscale: false,
      hovertemplate: `${label}: %{z:.4~g}<br>at %{x:.4~g}, %{y:.4~g}<extra></extra>`,
    };
  }

  function placesTrace(places, [west, east]) {
    const points = Object.values(places);
    return {
      x: points.map((point) => point[0]), y: points.map((point) => point[1]),
      text: Object.keys(places).map((name) => name.replaceAll("&", "&amp;").replaceAll("<", "&lt;")),
      mode: "markers+text", hoverinfo: "skip", textfont: { size: 9, color: "#222" },
      textposition: points.map(([x]) => (x - west) / (east - west))
        .map((share) => (share < 0.15 ? "bottom right" : share > 0.85 ? "top left" : "bottom center")),
      marker: { symbol: "square", size: 5, color: "#222", line: { color: "#fff", width: 1 } },
    };
  }

  function axis({ log, limits }, ink) {
    const decades = log ? Math.log10(limits[1] / limits[0]) : 0;
    return {
      // Left to itself, plotly labels the 2s and 5s too, and they run into each other.
      ...(decades >= 2 && decades < 5 && { dtick: 1 }),
      type: log ? "log" : "linear",
      range: limits.map((end) => (log ? Math.log10(end) : end)),
      fixedrange: true, showgrid: false, zeroline: false, showline: true,
      linecolor: ink, tickcolor: ink, ticks: "outside", ticklen: 3, nticks: 6, tickangle: 0,
      exponentformat: "power", minexponent: 4, minorloglabels: "complete", ticklabeloverflow: "allow",
    };
  }

  // The share of the room that each axis takes. Plotly's own equal scales can keep an old range.
  function domains({ x, y, equal }, width, height) {
    const perPixel = [(x.limits[1] - x.limits[0]) / width, (y.limits[1] - y.limits[0]) / height];
    const shares = perPixel.map((units) => (equal ? units / Math.max(...perPixel) : 1));
    return shares.map((share) => [(1 - share) / 2, (1 + share) / 2]);
  }

  // Marks in the colour `black` take the page's `ink`, so that they show in the dark theme.
  return function (element, panel, { width, height, black, ink, dark, fontFamily }) {
    const traces = panel.marks.map((mark) => markTrace(mark, mark.colour === black ? ink : mark.colour, dark));
    if (panel.cells) traces.push(cellsTrace(panel.cells));
    if (Object.keys(panel.places).length) traces.push(placesTrace(panel.places, panel.x.limits));
    const [across, up] = domains(panel, width - MARGIN.l - MARGIN.r, height - MARGIN.t - MARGIN.b);
    const layout = {
      width, height,
      margin: MARGIN,
      font: { family: fontFamily, size: 11, color: ink },
      paper_bgcolor: "rgba(0,0,0,0)", plot_bgcolor: "rgba(0,0,0,0)",
      showlegend: false, dragmode: false, bargap: 0.08, hovermode: "closest",
      xaxis: { ...axis(panel.x, ink), domain: across },
      yaxis: { ...axis(panel.y, ink), domain: up },
    };
    return Plotly.react(element, traces, layout, { displayModeBar: false, typesetMath: false, staticPlot: !panel.cells });
  };
})();
