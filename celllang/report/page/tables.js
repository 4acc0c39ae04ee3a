// A long table shows one of its bodies at a time, since laying out every row is what takes time.

const PAGE_ROWS = 100;

function showPage(body) {
  const table = body.parentElement;
  const pager = table.parentElement.nextElementSibling;
  table.querySelector("tbody:not([hidden])").hidden = true;
  if (body.firstChild instanceof Comment) body.innerHTML = body.firstChild.data;
  body.hidden = false;
  table.parentElement.scrollTop = 0;
  const [back, output, on] = pager.children;
  output.textContent = body.dataset.rows;
  back.disabled = body === table.tBodies[0];
  on.disabled = !body.nextElementSibling;
}

function rowOf(table, index) {
  const body = table.tBodies[Math.floor(index / PAGE_ROWS)];
  if (body.hidden) showPage(body);
  return body.rows[index % PAGE_ROWS];
}

/** Marks a row, and brings it into its table's window without scrolling the page. */
function markCurrent(row) {
  if (row.hasAttribute("aria-current")) return;
  const frame = row.closest(".rows");
  frame.querySelector("[aria-current]")?.removeAttribute("aria-current");
  row.setAttribute("aria-current", "true");
  const offset = row.offsetTop - frame.scrollTop;
  if (offset < 30 || offset > frame.clientHeight - row.offsetHeight) {
    frame.scrollTop = row.offsetTop - frame.clientHeight / 3;
  }
}

for (const pager of document.querySelectorAll(".pager")) {
  const shown = () => pager.previousElementSibling.querySelector("tbody:not([hidden])");
  const [back, , on] = pager.children;
  back.addEventListener("click", () => showPage(shown().previousElementSibling));
  on.addEventListener("click", () => showPage(shown().nextElementSibling));
  showPage(shown());
}

// Paper cannot be unfolded.
let folded = [];
addEventListener("beforeprint", () => {
  folded = document.querySelectorAll(".square:not([open])");
  for (const details of folded) details.open = true;
});
addEventListener("afterprint", () => {
  for (const details of folded) details.open = false;
});
