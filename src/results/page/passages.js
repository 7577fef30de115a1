// The flows on connections and lines in the chosen week, and when each is at its limit.

const loadingShades = [
  {from: 0.999, label: 'At its limit', fill: colour.red},
  {from: 0.9, label: 'From 90\u00a0%', fill: colour.blue},
  {from: 0.5, label: 'From 50\u00a0%', fill: '#cfe7f7'},
];

function drawLoadings(place, week, passages, heading) {
  const ticks = passages.map(({label}, row) => ({
                               value: passages.length - row,
                               label: label.length > 14 ? `${label.slice(0, 13)}\u2026` : label
                             }));
  const y = {title: '', low: 0.5, high: passages.length + 0.5, ticks: () => ticks};
  const chart =
      new Chart(place, {heading, x: week.axis, y, height: 50 + 18 * passages.length, left: 100});
  passages.forEach(({label, loadings}, row) => {
    const shades = loadings.map(loading => loadingShades.find(shade => loading >= shade.from));
    let start = 0;
    shades.forEach((shade, i) => {
      if (i + 1 < shades.length && shades[i + 1] === shade) return;
      const span = [week.steps[start], week.steps[i] + 1];
      if (shade)
        chart.box(
            span, [ticks[row].value - 0.4, ticks[row].value + 0.4], shade.fill,
            `${label}: ${shade.label}`);
      start = i + 1;
    });
  });
  for (const {label, fill} of loadingShades) chart.explainBox(label, fill);
}

function drawPassages(place, week) {
  const [mostFlows, mostRows] = [6, 30];
  const passages = ownersOf('loading').map(({label, track}) => {
    const loadings = week.byStep(track('loading'));
    return {label, loadings, peak: extent(loadings)[1], values: week.of(track('flow_mw'))};
  });
  if (passages.length === 0) return;
  passages.sort((a, b) => b.peak - a.peak || total(b.loadings) - total(a.loadings));
  const which = most => passages.length > most ? `, for the ${most} fullest` : '';
  weekPlotter(place, week)(
      `Flows on connections and lines${which(mostFlows)}`, 'Power (MW)',
      passages.slice(0, mostFlows));
  drawLoadings(place, week, passages.slice(0, mostRows), `Where the grid binds${which(mostRows)}`);
}
