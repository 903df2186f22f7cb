
"use strict";
const all = (selector, root = document) => [...root.querySelectorAll(selector)];

// Draws an arrow in the margin from each bud to its companion, or to the folded step that hides it.
function drawBackLinks(proof) {
  const origin = proof.getBoundingClientRect();
  const anchor = (rule) => {
    let shown = rule;
    for (let fold = rule.closest("details"); proof.contains(fold); fold = fold.parentElement.closest("details")) {
      if (!fold.open) shown = fold.querySelector(".rule");
    }
    const box = shown.getBoundingClientRect();
    return [box.left - origin.left + proof.scrollLeft - 18, box.top + box.height / 2 - origin.top];
  };
  const arrows = all(".bud", proof).map((bud, index) => {
    const companion = proof.querySelector(`[data-node="${bud.dataset.to}"]`);
    companion.classList.add("companion");
    const [[x, y], [toX, toY]] = [anchor(bud), anchor(companion)];
    const [lane, turn] = [Math.min(x, toX) - 12 - 7 * (index % 5), 6 * Math.sign(toY - y)];
    const line = `M${x + 16} ${y}H${lane + 6}q-6 0 -6 ${turn}V${toY - turn}q0 ${turn} 6 ${turn}H${toX}`;
    return turn === 0 ? "" : `<path d="${line}m-5 -4l5 4l-5 4"/>`;
  });
  proof.querySelector("svg").innerHTML = arrows.join("");
}

function showStep(step) {
  const spec = step.closest(".spec");
  all(".current", spec).forEach((element) => element.classList.remove("current"));
  for (const element of [step, spec.querySelector(`[data-line="${step.dataset.at}"]`)].filter(Boolean)) {
    element.classList.add("current");
    element.parentElement.scrollTop = element.offsetTop - element.parentElement.clientHeight / 2;
  }
}

const redraw = () => all(".spec[open] .logic[open] .proof").forEach(drawBackLinks);
addEventListener("resize", redraw);
addEventListener("toggle", redraw, true);
addEventListener("focusin", ({ target }) => target.matches(".steps li") && showStep(target));
addEventListener("click", (event) => {
  const [button, assertion] = [event.target.closest("[data-by]"), event.target.closest(".assertion")];
  if (button) {
    const steps = all(".steps li", button.closest(".spec"));
    const next = steps.findIndex((step) => step.classList.contains("current")) + Number(button.dataset.by);
    showStep(steps[Math.max(0, Math.min(next, steps.length - 1))]);
  } else if (assertion) {
    event.preventDefault();
    assertion.parentElement.classList.toggle("whole");
    redraw();
  }
});
addEventListener("DOMContentLoaded", () => {
  const specs = all(".spec");
  const counts = new Map();
  for (const { textContent } of all(".verdict")) counts.set(textContent, (counts.get(textContent) ?? 0) + 1);
  document.querySelector("#totals").textContent = [...counts].map(([verdict, count]) => `${verdict}: ${count}`).join(" · ");
  const builds = new Map();
  for (const { dataset } of specs) builds.set(dataset.crate, [builds.get(dataset.crate) ?? "", dataset.built].sort()[1]);
  const described = [...builds].map(([crate, built]) => `${crate} at ${built}`).join(", ");
  document.querySelector("#builds").textContent = `As of each crate's latest build that had a spec: ${described}.`;
  document.querySelector("#filter").addEventListener("input", ({ target }) => {
    for (const spec of specs) spec.hidden = !spec.firstChild.textContent.toLowerCase().includes(target.value.toLowerCase());
  });
  const wanted = document.getElementById(location.hash.slice(1)) ?? specs.find((spec) => !spec.matches(".proved"));
  if (wanted) wanted.open = true;
  all(".steps li:first-child").forEach(showStep);
});
