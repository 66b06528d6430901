// Sorts, searches and pages the lists. Each item is one `tbody`. Only those that show are in the document, as a
// browser takes seconds to rearrange thousands of them.

const collator = new Intl.Collator(undefined, { numeric: true });

for (const list of document.querySelectorAll(".list")) enliven(list, list.closest("section"));
document.body.classList.add("scripted");

function enliven(list, section) {
  const pageSize = Number(list.dataset.page);
  const head = list.tHead;
  const headings = [...head.rows[0].cells];
  const search = section.querySelector("input");
  const filters = [...section.querySelectorAll(".filters button")];
  const [selection, paging] = [section.querySelector(".selection"), section.querySelector(".paging")];
  const items = [...list.tBodies].map((body, index) => ({ body, index, text: undefined }));
  let found = items;
  let status = "";
  let limit = pageSize;

  function find() {
    const words = folded(search.value).split(/\s+/).filter(Boolean);
    found = items.filter((item) =>
      (status === "" || item.body.classList.contains(status)) &&
      words.every((word) => (item.text ??= searchedText(item.body)).includes(word))
    );
    // It is printed too, so that a part of the list cannot pass for the whole.
    selection.hidden = found.length === items.length;
    selection.textContent =
      `${grouped(found.length)} of the ${grouped(items.length)} listed ${selection.dataset.noun}` +
      `${words.length > 0 ? `, with “${search.value.trim()}”` : ""}` +
      `${status === "" ? "" : `: ${filters.find(({ value }) => value === status).dataset.name}`}`;
    show(limit = pageSize);
  }

  function show(count) {
    const bodies = found.slice(0, count).map(({ body }) => body);
    for (const body of bodies) body.classList.remove("later");
    // The head stays, so that a heading keeps the focus.
    const range = new Range();
    range.selectNodeContents(list);
    range.setStartAfter(head);
    range.deleteContents();
    list.append(...bodies);
    paging.hidden = found.length <= count;
    paging.firstElementChild.textContent = `${grouped(bodies.length)} of ${grouped(found.length)} shown`;
  }

  function sortBy(heading) {
    const direction = heading.ariaSort === "ascending" ? -1 : 1;
    for (const other of headings) other.ariaSort = null;
    heading.ariaSort = direction > 0 ? "ascending" : "descending";
    for (const item of items) item.rank = rankOf(item.body, heading.cellIndex);
    items.sort((a, b) => compare(a.rank, b.rank, direction) || a.index - b.index);
    find();
  }

  // A heading holds no button, because Chromium prints a button on the first sheet alone.
  for (const heading of head.querySelectorAll("th:not(.unsorted)")) {
    heading.tabIndex = 0;
    heading.addEventListener("click", () => sortBy(heading));
    heading.addEventListener("keydown", ({ key }) => key === "Enter" && sortBy(heading));
  }
  for (const filter of filters) {
    filter.addEventListener("click", () => {
      status = filter.value;
      for (const other of filters) other.ariaPressed = other === filter;
      find();
    });
  }
  search.addEventListener("input", find);
  paging.lastElementChild.addEventListener("click", () => show(limit += 5 * pageSize));
  addEventListener("beforeprint", () => show(Infinity));
  addEventListener("afterprint", () => show(limit));
  // Headings can stick to the top of the window only if the table need not scroll sideways.
  const frame = list.parentElement;
  new ResizeObserver(() => frame.classList.toggle("fits", list.offsetWidth <= frame.offsetWidth)).observe(
    list,
  );
  headings[0].ariaSort = "ascending";
  find();
}

/** A number, a text, or `undefined` for an empty column. The topmost record that has a number counts, or else a text. */
function rankOf(body, column) {
  let text;
  for (const row of body.children) {
    const cell = row.className === "record" ? row.children[column] : undefined;
    if (cell?.hasAttribute("data-sort")) return Number(cell.getAttribute("data-sort"));
    if (cell?.firstChild && cell.firstChild.className !== "empty") text ??= cell.textContent;
  }
  return text;
}

/** Numbers come before texts, and empty cells last, in either direction. */
function compare(a, b, direction) {
  const order = ["number", "string", "undefined"];
  if (typeof a !== typeof b || a === undefined) return order.indexOf(typeof a) - order.indexOf(typeof b);
  return direction * (typeof a === "number" ? a - b : collator.compare(a, b));
}

/** An amount is also found by its plain spelling: 1.234,50 by 1234.50. The numbers of items and lines are not searched. */
function searchedText(body) {
  const texts = Array.from(body.querySelectorAll("td:not(.serial, :empty), th"), (cell) => {
    if (cell.className === "side") return cell.textContent.replace(/:\d+$/, "");
    const plain = cell.classList.contains("number") ? cell.getAttribute("data-sort") : null;
    return `${cell.textContent} ${plain === null ? "" : plain + (plain.includes(".") ? "00" : ".00")}`;
  });
  return folded(texts.join(" "));
}

/** Without letter case and accents. */
function folded(text) {
  return text.normalize("NFD").replace(/[\u0300-\u036f]/g, "").replaceAll("−", "-").toLowerCase();
}

function grouped(count) {
  return count.toLocaleString("en-US");
}
