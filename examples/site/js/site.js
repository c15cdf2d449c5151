import { brightnessAfter } from "./paper.js";

const slider = document.querySelector("input[type=range]");

function expose() {
  const seconds = slider.valueAsNumber;
  document.querySelector("output").value = `${seconds} s`;
  document.body.style.setProperty("--brightness", brightnessAfter(seconds));
}

if (slider) {
  slider.addEventListener("input", expose);
  expose();
}
