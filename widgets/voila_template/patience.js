// anywidget gives up for good on a widget whose script has not loaded in two seconds, and the page
// then says "model not found". On a slow computer, typesetting a lesson holds the page for longer.
if (AbortSignal.timeout) {
  const timeout = AbortSignal.timeout.bind(AbortSignal);
  AbortSignal.timeout = (ms) => timeout(Math.max(ms, 120000));
}
