// Asks the job for its view, one at a time, so that however slow the browser is it draws only the newest.

const ASK_EVERY_MS = 200;
const RETRY_EVERY_MS = 1000;

export function isRunning({ status }) {
  return ["starting", "first pass", "running"].includes(status.state);
}

/** Gives an object that is kept up to date. It goes on asking, and so picks up the next job on this port. */
export function watchJob(onChange) {
  const job = { view: undefined, askedAt: 0, isAnswering: true };
  let lastView;

  function take(view, askedAt) {
    // An earlier view may arrive after the job's last.
    const isOvertaken = view.status.started_at === job.view?.status.started_at && !isRunning(job.view);
    if (!isOvertaken) Object.assign(job, { view, askedAt, isAnswering: true });
    onChange();
  }

  async function ask() {
    // The job answers this as it ends, when it is too late to ask.
    lastView ??= fetchView("last-view").then((view) => {
      lastView = undefined;
      if (view) take(view, Date.now());
    });
    const askedAt = Date.now();
    const view = await fetchView("view");
    setTimeout(ask, view ? ASK_EVERY_MS : RETRY_EVERY_MS);
    if (view) return take(view, askedAt);
    job.isAnswering = false;
    onChange();
  }

  ask();
  return job;
}

/** Gives `undefined` if the job does not answer. */
function fetchView(path) {
  return fetch(path).then((response) => response.json()).catch(() => undefined);
}
