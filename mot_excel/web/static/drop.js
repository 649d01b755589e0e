// The form works without this script, which adds dropping and a word while the user waits.
const form = document.querySelector("form");
const input = document.getElementById("workbook");
const zone = document.getElementById("drop");
const message = document.getElementById("status");

form.addEventListener("submit", (event) => {
  const file = input.files[0];
  const tooLarge = file.size > Number(form.dataset.limit);
  if (tooLarge) event.preventDefault();
  message.textContent = tooLarge ? form.dataset.tooLarge : `Computing ${file.name}…`;
});
window.addEventListener("pageshow", () => { message.textContent = ""; });

// The whole page takes a drop, or a near miss would make the browser open the file.
document.addEventListener("dragover", (event) => { event.preventDefault(); zone.classList.add("over"); });
document.addEventListener("dragleave", () => zone.classList.remove("over"));
document.addEventListener("drop", (event) => {
  event.preventDefault();
  zone.classList.remove("over");
  if (event.dataTransfer.files.length !== 1) {
    message.textContent = "Drop one workbook at a time.";
    return;
  }
  input.files = event.dataTransfer.files;
  form.requestSubmit();
});
