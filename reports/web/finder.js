// Showing only the programs whose rows have the text that the reader has typed.

const field = document.querySelector(".finder input");
const programs = [...document.querySelectorAll(".report tbody")];

field.addEventListener("input", () => {
  const wanted = field.value.trim().toLowerCase();
  for (const program of programs) program.hidden = !program.textContent.toLowerCase().includes(wanted);
  for (const part of document.querySelectorAll("[data-programs]")) part.hidden = !part.querySelector("tbody:not([hidden])");
  for (const trace of document.querySelectorAll("[data-program]")) trace.hidden = document.getElementById(trace.dataset.program).hidden;
  const shown = programs.filter(({ hidden }) => !hidden).length;
  field.nextElementSibling.textContent = wanted ? `${shown} of ${programs.length}` : "";
});
