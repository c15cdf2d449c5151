import { Controller } from "@hotwired/stimulus";

export default class extends Controller {
  static identifier = "dilution";
  static targets = ["water"];

  update({ target }) {
    this.waterTarget.value = target.value * 9;
  }
}
