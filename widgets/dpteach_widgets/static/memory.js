// What the browser keeps between visits. This is a stored format: see docs/links.md.
// A tab reads its own copy first, so that two tabs do not swap settings when they reload.

const STORED_FORMAT = 1;

function eachStore(use) {
  return ["sessionStorage", "localStorage"].map((name) => {
    try {
      return use(window[name]);
    } catch {
      return null; // switched off, full, or holding something that we did not write
    }
  });
}

function recall(key) {
  return eachStore((store) => JSON.parse(store.getItem(`dpteach:${key}`))).find((record) => record?.format === STORED_FORMAT) ?? {};
}

// Without a record, this forgets.
function remember(key, record) {
  const text = record && JSON.stringify({ format: STORED_FORMAT, ...record });
  eachStore((store) => (text ? store.setItem(`dpteach:${key}`, text) : store.removeItem(`dpteach:${key}`)));
}
