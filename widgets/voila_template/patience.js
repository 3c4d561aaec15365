// Typesetting a lesson can hold a slow computer for seconds. Two libraries then give up on the labs
// for good, and the page says "model not found".
(() => {
  // anywidget allows a widget's script two seconds to load.
  if (AbortSignal.timeout) {
    const timeout = AbortSignal.timeout.bind(AbortSignal);
    AbortSignal.timeout = (ms) => timeout(Math.max(ms, 120000));
  }

  // The widget manager looks for a model for two seconds, and misses one that arrives during its
  // last pause. So look once more. Voilà has no hook that is early enough: the manager is caught
  // as its constructor sets `_models`, and the trap is then removed.
  Object.defineProperty(Object.prototype, "_models", {
    configurable: true,
    set(value) {
      Object.defineProperty(this, "_models", { value, writable: true, enumerable: true, configurable: true });
      if (!this.get_model || !this.has_model) return;
      delete Object.prototype._models;
      const find = this.get_model.bind(this);
      this.get_model = (id) => find(id).catch((error) => (this.has_model(id) ? find(id) : Promise.reject(error)));
    },
  });
})();
