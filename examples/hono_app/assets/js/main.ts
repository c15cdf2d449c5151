import confetti from "canvas-confetti";
import "./main.css";

declare const Clock: { format(seconds: number): string };

let prints = 0;
document.querySelector("button")!.onclick = () => {
  document.querySelector("p")!.textContent = Clock.format(++prints * 90);
  confetti({ colors: ["#ff5a3c", "#f3ece7"] });
};
