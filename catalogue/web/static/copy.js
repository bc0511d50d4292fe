// A convenience only: without scripts, one click selects a whole block.
for (const block of navigator.clipboard ? document.querySelectorAll(".copyable") : []) {
  const button = block.appendChild(document.createElement("button"));
  button.textContent = "Copy";
  button.addEventListener("click", async () => {
    await navigator.clipboard.writeText(block.querySelector("pre").textContent);
    button.textContent = "Copied";
  });
}
