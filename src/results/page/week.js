// One week of the winner's operation, and of the scenarios behind it.

/** Each week as its steps, from `first` to `end`, and the days that start in it. */
const weeks = indices(Math.ceil((data['/best/days/date'] || []).length / 7)).map(week => {
  const starts = data['/best/days/first_step'];
  const days = data['/best/days/date'].slice(7 * week, 7 * week + 7);
  return {
    first: starts[7 * week],
    end: starts[7 * week + 7] || data.bid.values.length,
    days: days.map((date, day) => ({value: starts[7 * week + day], label: date.slice(5)})),
    label: days[0],
  };
});

function setUpWeek() {
  fillChoice(
      byId('week-choice'), weeks.map(week => week.label), Math.floor(weeks.length * 0.37), () => {
        drawWeek();
        if (!byId('scenarios').hidden) drawFans();
      });
}

/** The chosen week. A value holds for its whole step, so each is drawn at both ends of it. */
function chosenWeek() {
  const week = weeks[byId('week-choice').value];
  const steps = indices(week.end - week.first).map(i => week.first + i);
  return {
    axis: labelledAxis(
        `Month and day in ${data['/study/timezone']}`, week.first, week.end, week.days),
    xs: steps.flatMap(step => [step, step + 1]),
    of: packed => unpack({scale: packed.scale, values: packed.values.slice(week.first, week.end)})
                      .flatMap(value => [value, value]),
  };
}

function drawWeek() {
  const place = byId('week-charts');
  place.replaceChildren();
  const week = chosenWeek();
  const track = name => week.of(data.dispatch[name]);
  const less = (a, b) => a.map((value, i) => value - b[i]);
  const draw = (heading, title, lines) => {
    if (lines.length === 0) return;
    const y = numberAxis(title, lines.flatMap(line => line.values), {zero: true});
    const chart = new Chart(place, {heading, x: week.axis, y, height: 190});
    lines.forEach(
        (line, i) => chart.line(
            line.label, week.xs, line.values, lineStyle(exists(line.style) ? line.style : i)));
  };
  const assets = data['/best/dispatch/asset_names'].map((label, style) => {
    const own = name => track(`assets/${style}/${name}`);
    if (data.dispatch[`assets/${style}/power_mw`]) return {label, style, power: own('power_mw')};
    return {
      label,
      style,
      power: less(own('discharge_mw'), own('charge_mw')),
      level: own('level_mwh')
    };
  });

  draw('Day-ahead price', 'Price (EUR/MWh)', [{values: track('price_eur_per_mwh')}]);
  draw('Bid and output', 'Power (MW)', [
    {label: 'Bid', values: week.of(data.bid)},
    {label: 'Output of the sites', values: track('output_mw')},
    {label: 'Curtailed', values: track('curtailed_mw')},
    {label: 'Surplus less shortfall', values: less(track('surplus_mw'), track('shortfall_mw'))},
  ]);
  const called = Object.keys(data.dispatch).filter(key => key.endsWith('_called_mw'));
  draw(
      'Reserve that is called; below zero it is downward', 'Power (MW)',
      called.map(key => ({
                   label: lineLabel(key.replace('_called_mw', '')),
                   values: track(key).map(value => key.includes('_down') ? -value : value),
                 })));
  draw(
      'Dispatch; below zero an asset takes power', 'Power (MW)',
      assets.map(({label, style, power}) => ({label, style, values: power})));
  data['/best/dispatch/asset_names'].forEach((name, i) => {
    if (!data.dispatch[`assets/${i}/bought_mw`]) return;
    const own = key => track(`assets/${i}/${key}_mw`);
    draw(`Behind the meters of ${name}`, 'Power (MW)', [
      {label: 'Load', values: own('load')},
      {label: 'PV', values: own('pv')},
      {label: 'Bought less sold', values: less(own('bought'), own('sold'))},
    ]);
  });
  draw(
      'Store levels', 'Energy (MWh)',
      assets.filter(asset => asset.level)
          .map(({label, style, level}) => ({label, style, values: level})));
}

function drawFans() {
  const place = byId('fans');
  place.replaceChildren();
  const week = chosenWeek();
  data['/scenarios/fans/source'].forEach((source, i) => {
    const [forecast, actual, p5, p25, p75, p95] = data.fans[i].map(week.of);
    const title = source === 0 ? 'Price (EUR/MWh)' : 'Output (MW per MW)';
    const y = numberAxis(title, [...p5, ...p95, ...forecast, ...actual]);
    const chart =
        new Chart(place, {heading: data['/scenarios/name'][source], x: week.axis, y, height: 200});
    chart.band('5 to 95 %', week.xs, p5, p95, {fill: '#cfe7f7'});
    chart.band('25 to 75 %', week.xs, p25, p75, {fill: colour.sky});
    chart.line('Forecast', week.xs, forecast, {stroke: colour.black, 'stroke-width': 1});
    if (actual.some(exists)) {
      chart.line(
          'Outturn', week.xs, actual,
          {stroke: colour.red, 'stroke-width': 1.2, 'stroke-dasharray': '3 2'});
    }
  });
}

function showFits() {
  const three = value => fixed(value, 3);
  const rows = data['/scenarios/name'].map((name, i) => {
    const cell = (field, format) => orNone(data[`/scenarios/${field}`][i], format);
    return [
      name,
      cell('method', String),
      cell('model', String),
      cell('deviation', three),
      cell('deviation_measured', three),
      cell('autocorrelation', three),
      cell('autocorrelation_measured', three),
      cell('coverage', value => percent(value, 1)),
    ];
  });
  const heads = [
    'Source', 'Method', 'Model', 'Standard deviation', 'measured', 'Lag-1 autocorrelation',
    'measured', 'Outturns in the 5 to 95 % band'
  ];
  byId('fits').replaceChildren(table(heads, rows));
  const pairs = data['/scenarios/pairs/first'].map(
      (first, i) =>
          [`${first} and ${data['/scenarios/pairs/second'][i]}`,
           three(data['/scenarios/pairs/generated'][i]),
           three(data['/scenarios/pairs/measured'][i]),
  ]);
  if (pairs.length)
    byId('pairs').replaceChildren(table(['Errors of', 'Correlation', 'measured'], pairs));
}
