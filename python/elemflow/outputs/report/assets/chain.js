// The steps of a supply chain side by side, each with its shares.

const CHAIN = { gap: 36, top: 34, pitch: 34, bar: 11, figure: 44 };

function chainFigure(block, rows, context, width) {
  const steps = block.steps.map((name) => ({ name, rows: rows.filter((row) => row.step === name) })).filter((step) => step.rows.length);
  const panel = (width + CHAIN.gap) / steps.length - CHAIN.gap;
  const panels = steps.map((step, at) => {
    const x = at * (panel + CHAIN.gap);
    const bars = step.rows.map((row, line) => {
      const y = CHAIN.top + CHAIN.pitch * line;
      return shape("g", { "data-step": step.name },
        lettering(shortened(row.label, Math.floor((panel - CHAIN.figure) / 6.4)), x, y + 11, { size: 12.5 }),
        lettering(withUnit(row.value, "share"), x + panel, y + 11, { size: 12.5, weight: "bold", anchor: "end" }),
        shape("rect", { x, y: y + 16, width: panel, height: CHAIN.bar, fill: "#f1f3f5" }),
        shape("rect", { x, y: y + 16, width: panel * row.value, height: CHAIN.bar, fill: row.colour }));
    });
    const arrow = at > 0 && lettering("→", x - CHAIN.gap / 2, 16, { size: 16, anchor: "middle", colour: SOFT });
    return [arrow, lettering(step.name, x, 16, { size: 13, weight: "bold" }), shape("path", { d: `M${x} 24h${panel}`, stroke: INK }), bars];
  });
  const height = CHAIN.top + CHAIN.pitch * Math.max(...steps.map((step) => step.rows.length)) + 8;
  const key = colourKey([...new Map(rows.map((row) => [row.series, { name: row.series, colour: row.colour }])).values()], height, width);
  return { svg: drawing(width, height + key.height, panels, key.shapes) };
}
