// The board's actions run one at a time, so that each starts from the day as the one before has left it.
let last = Promise.resolve();
let waiting = 0;
let recover = async (_error) => {};

export function onRefusal(handler) {
  recover = handler;
}

export function run(action) {
  document.body.setAttribute("aria-busy", String(++waiting > 0));
  last = last.then(async () => {
    try {
      await action();
    } catch (error) {
      await recover(error);
    }
    document.body.setAttribute("aria-busy", String(--waiting > 0));
  });
  return last;
}
