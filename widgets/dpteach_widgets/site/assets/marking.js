// Exercises without a kernel. `readings` is that of readers/numbers.py, and `mark` is `check` of
// exercises/kinds.py. A test holds them to the same verdicts.

const DIGITS = String.raw`(?:\d[\d.,' ]*|[.,]\d+)`;
const WORD = String.raw`[\p{L}_]`;
const NUMBER = new RegExp(
  String.raw`^(?:about|≈|~|${WORD}[\p{L}\d_]* *[=≈])? *(?<sign>[-+]?) *`
  + String.raw`(?:(?<whole>\d+) +(?=\d{1,2} */))?(?<digits>${DIGITS})`
  + String.raw`(?:e(?<e>[-+]?\d{1,3})|(?:[x×*·] *10)? *(?:\^|\*\*)\(?(?<power>[-+]?\d{1,3})\)?)?`
  + String.raw`(?: */ *(?<below>${DIGITS}))? *(?<unit>%|×|${WORD}+(?: ${WORD}+){0,2})?\.?$`,
  "u",
);
const FRACTION = /[¼-¾⅐-⅞]|[⁰¹²³⁴-⁹]+[⁄/][₀-₉]+/g;
const RUN_TOGETHER = /[¼-¾⅐-⅞][.,]?\d|\d[₀-₉]/;
const SIZES = new Map(Object.entries({ k: 1e3, thousand: 1e3, m: 1e6, million: 1e6, billion: 1e9 }));
const GROUPED = /^[1-9]\d{0,2}([ ',.])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?$/;
const EITHER_WAY = /^[1-9]\d{0,2}[.,]\d{3}$/;

function meanings(text) {
  const digits = text.trim().replace(/ *\.$/, "");
  const eitherWay = EITHER_WAY.test(digits);
  const [, between] = eitherWay ? [] : digits.match(GROUPED) ?? [];
  const decimal = (between ? digits.replaceAll(between, "") : digits).replaceAll(",", ".");
  if (digits.length > 64 || !/^(?:\d+\.?\d*|\.\d+)$/.test(decimal)) return [];
  return eitherWay && digits.includes(",") ? [Number(digits.replace(",", "")), Number(decimal)] : [Number(decimal)];
}

function readings(typed, inPercent = false) {
  const start = typed.slice(0, 100).toLowerCase();
  if (RUN_TOGETHER.test(start)) return [];
  const spaced = start.replace(FRACTION, (fraction) => ` ${fraction.normalize("NFKC")}`).trim();
  const text = spaced.replace(/[⁺⁻⁰¹²³⁴-⁹]+/g, "^$&").normalize("NFKC").replace(/[−–‐]/g, "-").replace(/[⁄∕]/g, "/").replaceAll("’", "'");
  const { sign, whole = 0, digits, e, power, below, unit = "" } = text.match(NUMBER)?.groups ?? {};
  if (!digits) return [];
  const [word] = unit.split(" ");
  const raised = power && !/[x×*·] *10/.test(text);
  const scale = (SIZES.get(word) ?? 1) * (sign === "-" ? -1 : 1) * (raised ? 1 : Number(`1e${e ?? power ?? 0}`));
  const hundred = ["%", "percent", "per"].includes(word) && !inPercent ? 100 : 1;
  const fractions = meanings(digits).map((value) => (raised ? value ** power : value) / meanings(below ?? "1")[0]);
  const values = fractions.map((fraction) => (scale * (Number(whole) + fraction)) / hundred);
  return values.filter(Number.isFinite).map((value) => Number(value.toPrecision(15)));
}

function seemsInPercent(given, truth) {
  const [[share], [percentage]] = [readings(given), readings(given, true)];
  return share !== percentage && Math.abs(truth) >= 1 && Math.abs(percentage) < 10 * Math.abs(truth);
}

function mark({ none, verdicts, truth, within, inPercent: declared, right, mistakes }, given) {
  const inPercent = declared ?? seemsInPercent(given, truth);
  const guesses = readings(given, inPercent);
  if (verdicts) return [given, ...guesses].map((guess) => new Map(verdicts).get(guess)).find(Boolean) ?? none;
  if (!guesses.length) return none;
  const isAbout = (value) => guesses.some((guess) => Math.abs(guess - value) <= Math.max(within, 1e-12) * Math.abs(value));
  if (isAbout(truth)) return { right: true, text: right };
  const verdict = `${Number(guesses[0].toPrecision(6))}${inPercent ? "%" : ""} is too ${guesses[0] > truth ? "high" : "low"}.`;
  return { right: false, text: [verdict, mistakes.find(([, wrong]) => isAbout(wrong))?.[0]].filter(Boolean).join(" ") };
}

class Marker extends StandIn {
  constructor({ spec, marking }) {
    super(spec);
    this.marking = marking;
  }

  on_check({ answer }) {
    this.publish("feedback", mark(this.marking, answer));
  }

  on_solution() {
    this.publish("solution", { text: this.marking.solution });
  }
}
