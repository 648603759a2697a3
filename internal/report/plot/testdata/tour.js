// @ts-check
// Opens one page after the other in a frame, and sends what each visit came to back to the test.

(async () => {
  /** @type {{Path: string, Width: number}[]} */
  const pages = await (await fetch("/visits")).json();
  const outcomes = [];
  for (const { Path, Width } of pages) {
    const holder = Object.assign(document.createElement("iframe"), { src: Path, width: String(Width), height: "760" });
    const outcome = new Promise((done) => (window.onmessage = (event) => done(event.data)));
    document.body.replaceChildren(holder);
    outcomes.push(await outcome);
  }
  await fetch("/outcomes", { method: "POST", body: JSON.stringify(outcomes) });
})();
