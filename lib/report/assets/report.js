// Sorts, searches and pages the list of differences. Each difference is one `tbody`.

const list = document.getElementById("list");
if (list) enliven(list);

function enliven(list) {
  const pageSize = Number(list.dataset.page);
  const headings = [...list.tHead.rows[0].cells];
  const search = document.getElementById("search");
  const filters = [...document.querySelectorAll(".filters button")];
  const differences = [...list.tBodies].map((body, index) => ({ body, index, text: undefined }));
  let status = "";
  let limit = pageSize;

  function update() {
    const words = folded(search.value).split(/\s+/).filter(Boolean);
    let found = 0;
    for (const difference of differences) {
      const { body } = difference;
      const fits = (status === "" || body.classList.contains(status)) &&
        words.every((word) => (difference.text ??= searchedText(body)).includes(word));
      if (fits) found++;
      body.toggleAttribute("hidden", !fits);
      body.classList.toggle("later", found > limit);
    }
    // It is printed too, so that a part of the list cannot pass for the whole.
    const selection = document.getElementById("selection");
    selection.hidden = found === differences.length;
    selection.textContent = `${grouped(found)} of the ${grouped(differences.length)} listed differences` +
      `${words.length > 0 ? `, with “${search.value.trim()}”` : ""}` +
      `${status === "" ? "" : `: ${filters.find(({ value }) => value === status).dataset.name}`}`;
    document.querySelector(".paging").hidden = found <= limit;
    document.getElementById("position").textContent = `${grouped(limit)} of ${grouped(found)} shown`;
  }

  function show(count) {
    limit = count;
    update();
  }

  function sortBy(heading) {
    const direction = heading.ariaSort === "ascending" ? -1 : 1;
    for (const other of headings) other.ariaSort = null;
    heading.ariaSort = direction > 0 ? "ascending" : "descending";
    for (const difference of differences) difference.rank = rankOf(difference.body, heading.cellIndex);
    differences.sort((a, b) => compare(a.rank, b.rank, direction) || a.index - b.index);
    list.append(...differences.map(({ body }) => body));
    show(pageSize);
  }

  for (const heading of headings) {
    heading.querySelector("button")?.addEventListener("click", () => sortBy(heading));
  }
  for (const filter of filters) {
    filter.addEventListener("click", () => {
      status = filter.value;
      for (const other of filters) other.ariaPressed = other === filter;
      show(pageSize);
    });
  }
  search.addEventListener("input", () => show(pageSize));
  document.getElementById("more").addEventListener("click", () => show(limit + 5 * pageSize));
  document.getElementById("all").addEventListener("click", () => show(Infinity));
  // Headings can stick to the top of the window only if the table need not scroll sideways.
  const frame = list.parentElement;
  new ResizeObserver(() => frame.classList.toggle("fits", list.offsetWidth <= frame.offsetWidth)).observe(
    list,
  );
  headings[0].ariaSort = "ascending";
  document.body.classList.add("scripted");
  update();
}

/** A number, a text, or `undefined` for an empty column. Of a pair, the upper record counts if it has a value. */
function rankOf(body, column) {
  const cells = [...body.querySelectorAll(".record")].map((row) => row.cells[column]);
  const filled = cells.find((cell) => cell.textContent !== "" && !cell.querySelector(".empty"));
  return filled?.dataset.sort === undefined ? filled?.textContent : Number(filled.dataset.sort);
}

const collator = new Intl.Collator(undefined, { numeric: true });

/** Numbers come before texts, and empty cells last, in either direction. */
function compare(a, b, direction) {
  const order = ["number", "string", "undefined"];
  if (typeof a !== typeof b || a === undefined) return order.indexOf(typeof a) - order.indexOf(typeof b);
  return direction * (typeof a === "number" ? a - b : collator.compare(a, b));
}

/** An amount is also found by its plain spelling: 1.234,50 by 1234.5. */
function searchedText(body) {
  const cells = [...body.querySelectorAll("td:not(.serial), th")];
  const plain = (cell) => cell.classList.contains("number") ? cell.dataset.sort ?? "" : "";
  return folded(cells.map((cell) => `${cell.textContent} ${plain(cell)}`).join(" "));
}

/** Without letter case and accents. */
function folded(text) {
  return text.normalize("NFD").replace(/[\u0300-\u036f]/g, "").replaceAll("−", "-").toLowerCase();
}

function grouped(count) {
  return count.toLocaleString("en-US");
}
