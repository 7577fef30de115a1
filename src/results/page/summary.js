// The first screen, and the inputs at the end.

const recommended = exists(data['/recommendation/verdict']);
const addsFlexibility = recommended && data['/recommendation/verdict'] !== 'nothing_added';

function showVerdict() {
  byId('verdict').hidden = !recommended;
  if (!recommended) return;
  const [verdict, ...evidence] = data['/recommendation/explanation'].split('. ');
  byId('verdict').replaceChildren(html('b', {}, `${verdict}. `), evidence.join('. '));
  if (!addsFlexibility) return;
  const figure = (name, format) =>
      exists(data[`/recommendation/${name}`]) ? traced(`/recommendation/${name}`, format) : 'none';
  byId('verdict').append(
      ' On that gain, the investment of ', figure('investment_eur', euros), ' has an NPV of ',
      html('b', {}, figure('npv_eur', euros)), '. IRR: ', figure('irr', share => percent(share, 1)),
      '. Payback: ', figure('payback_years', years => `${fixed(years, 1)} years`), '.');
}

function showSizes() {
  const path = recommended ? '/recommendation/portfolio' : '/best/portfolio';
  const held = size => data[path][size.index] > 0;
  const listed = sizes.filter(size => sizes.length <= 16 || held(size));
  const atTop = size => size.ranged && data[path][size.index] === data['/sizes/max'][size.index];
  const tile = size => html(
      'div', {class: size.flexible || size.ranged ? 'tile chosen' : 'tile'},
      html('b', {}, traced(path, brief, size.index), ` ${size.unit}`), size.name,
      atTop(size) ? html('small', {}, ', top of its range') : null);
  const chosenFirst = (a, b) => (b.flexible || b.ranged) - (a.flexible || a.ranged);
  byId('sizes').replaceChildren(...listed.sort(chosenFirst).map(tile));
  const absent = sizes.length - listed.length;
  if (absent > 0)
    byId('sizes').append(html('div', {class: 'tile'}, html('b', {}, absent), 'at zero'));
}

/** An estimate above its 95 % interval. */
function withInterval(path, format) {
  if (!data[path]) return '';
  const ends = [traced(path, format, 1), ' to ', traced(path, format, 2)];
  return [traced(path, format, 0), html('small', {}, ends)];
}

function showKeyFigures() {
  const groups = exists(data['/baseline/fitness']) ? ['/best', '/baseline'] : ['/best'];
  const fresh = data['/best/validation/yearly_profits_eur'];
  const differs =
      recommended && String(winner.portfolio) !== String(data['/recommendation/portfolio']);
  const own = differs ? 'The plan\'s winner' : 'This portfolio';
  const heads = [differs ? nameOf(winner.portfolio) : '', own, 'Without flexibility'].slice(
      0, groups.length + 1);
  if (fresh) heads.push(`${own}, validated`, 'Without, validated');
  const row = (label, field, format) =>
      [label,
       ...groups.map(group => traced(`${group}/${field}`, format)),
       ...(fresh ? groups : []).map(group => withInterval(`${group}/validation/${field}`, format)),
  ];
  byId('key-figures').replaceChildren(table(heads, [
    row('Expected RoI', 'roi_expected', percent),
    row('CVaR RoI', 'roi_cvar', percent),
    row(scoresRoi ? 'Fitness' : `Fitness (${fitnessUnit})`, 'fitness', scoresRoi ? percent : whole),
    row('Investment (EUR)', 'investment_eur', whole),
  ]));
}

function showProof() {
  const points = value => scoresRoi ? `${fixed(100 * value, 4)} points` : fitnessText(value);
  const parts = [];
  if (exists(data['/search/fitness_bound'])) {
    parts.push(
        html('b', {}, 'Proven: '),
        'on these scenarios, no portfolio in the ranges has a fitness above ',
        traced('/search/fitness_bound', value => fitnessText(value, 4)), '. The search gap is ',
        traced('/search/search_gap', points), '. ');
  } else if (exists(data['/search/front_gap'])) {
    const [unit, gain] =
        data['/study/objective'] === 'npv' ? ['EUR', 'NPV'] : ['EUR/year', 'profit'];
    parts.push(
        html('b', {}, 'Proven: '), 'on these scenarios, no portfolio in the ranges has over ',
        traced('/search/front_gap', value => `${whole(Math.ceil(value))}\u00a0${unit}`),
        ` more ${gain} than the front has for the same investment. `);
  } else if (data['/command'] !== 'evaluate') {
    parts.push(
        'This is the best of the scored portfolios. No bound proves that there is no better one. ');
  }
  if (exists(data['/best/rounding_gap'])) {
    parts.push('A perfect schedule could add at most ', traced('/best/rounding_gap', points), '.');
  }
  byId('proof').replaceChildren(...parts);
}

function meanings() {
  const tail = `${brief(100 * (1 - data['/study/alpha']))}\u00a0%`;
  const beta = data['/study/beta'];
  const fresh = data['/best/validation/yearly_profits_eur'];
  const stepByStep = ['greedy', 'self_consumption'].includes(data['/best/strategy']);
  const cvar = {
    window:
        `The same, if every day went like the worst ${tail} of its scenarios. That is a daily ` +
        'penalty for risk, and not a forecast of a bad year. ',
    year: `The same, over the worst ${
              tail} of the scenario years. It holds forecast errors only, and ` +
        'not another weather year or price level. ',
    years: `The same, over the worst ${tail} of the study's years. `,
  }[data['/study/horizon']];
  return [
    [
      'Expected RoI',
      'What a mean year leaves after running costs and the yearly cost of capital, as a share of ' +
          'that cost. At 0\u00a0% the investment just earns its interest. It counts the whole fleet, ' +
          'so it rejects a profitable addition that earns less than the fleet does.'
    ],
    [
      'CVaR RoI',
      `${cvar}The fitness, which ranks portfolios, gives it a weight of ${
          brief(100 * beta)}\u00a0% ` +
          'and the expected result the rest.'
    ],
    [
      'Validated, and left out',
      (stepByStep ? '' :
                    'The bids were made for the scenarios that score them, which flatters them. ') +
          (fresh ? `Validation tries the bids on ${
                       fresh.length} fresh scenarios, with 95\u00a0% intervals. ` :
                   'The bids were not validated on fresh scenarios. ') +
          (stepByStep ? 'Dispatch knows only the present. ' :
                        'Outside a backtest, dispatch knows the rest of its day. ') +
          'All figures assume that the portfolio moves no price, and that this year\'s weather and prices recur.'
    ],
  ];
}

function showSummary() {
  document.title = `${data['/study/name']}: derfolio report`;
  byId('title').textContent = data['/study/name'];
  const basis =
      data['/study/on'] === 'outturn' ? 'the outturn' : `${data['/study/scenarios']} scenarios`;
  byId('subtitle').textContent = `${data['/study/days']} days from ${data['/study/start']}, ` +
      `${basis}, strategy ${data['/best/strategy']}. Made by ` +
      `derfolio ${data['/study/program_version']} ${data['/command']} from ${data['/study/file']}.`;
  const headings = {
    evaluate: 'The portfolio',
    sweep: 'The point with the highest fitness',
    optimize: recommended ? 'Recommendation' : 'The best portfolio in the plan'
  };
  byId('summary-heading').textContent = headings[data['/command']];
  const warnings = [...data['/warnings']];
  if (data['/search/stop_reason'] === 'running') {
    warnings.unshift(
        'The search had not ended when this was saved. Resume it for the full report.');
  }
  byId('warnings').replaceChildren(...warnings.map(warning => html('li', {}, warning)));
  byId('meanings')
      .replaceChildren(...meanings().map(
          ([term, text]) => html('div', {}, html('dt', {}, term), html('dd', {}, text))));
  showSizes();
  showVerdict();
  showKeyFigures();
  showProof();
}

function showInputs() {
  const columns = (...paths) =>
      data[paths[0]].map((_, i) => paths.map(path => String(data[path][i])));
  const series = columns('/series/key', '/series/file', '/series/column', '/series/filled');
  const files =
      [[data['/study/file'], data['/study/sha256']], ...columns('/inputs/name', '/inputs/sha256')];
  if (series.length) {
    byId('series').replaceChildren(
        table(['Series', 'File', 'Column', 'Filled values'], series, 'words'));
  }
  byId('files').replaceChildren(table(['File', 'SHA-256'], files, 'words'));
  byId('settings').textContent = data['/study/settings'].join('\n');
}
