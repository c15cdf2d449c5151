import { Controller } from "@hotwired/stimulus";

export default class extends Controller {
  static identifier = "counter";

  add() {
    this.element.textContent++;
  }
}
