import { Component } from "/htx/htx.js";
import { Template } from "./baths.htx";

class Baths extends Component {
  baths = ["Developer", "Stop", "Fixer"];

  didRender(initial) {
    if (!initial) return;
    this.node.querySelector("button").addEventListener("click", () => {
      this.baths.reverse();
      this.render();
    });
  }
}

new Baths(Template).mount();
