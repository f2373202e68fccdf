// What a reader cannot see in full. Content of a box that scrolls sideways can be reached.
() => {
  const found = [], root = document.documentElement, slack = 2;
  const name = element => `${element.tagName}: ${element.textContent.trim().slice(0, 60)}`;
  if (root.scrollWidth > root.clientWidth) found.push(`the page is ${root.scrollWidth} px wide`);
  for (const element of document.body.querySelectorAll("*:not(svg, svg *)")) {
    const hides = ["hidden", "clip"].includes(getComputedStyle(element).overflowX);
    if (hides && element.scrollWidth > element.clientWidth + slack) found.push(name(element));
    if (element.getBoundingClientRect().left < -slack) found.push(name(element));
  }
  for (const text of document.querySelectorAll("svg text")) {
    const box = text.getBoundingClientRect(), frame = text.ownerSVGElement.getBoundingClientRect();
    const beyond = Math.max(
      frame.left - box.left, box.right - frame.right, frame.top - box.top, box.bottom - frame.bottom
    );
    if (box.width && beyond > slack) found.push(name(text));
  }
  return found;
}
