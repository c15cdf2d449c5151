import "@hotwired/turbo";
import { Application } from "@hotwired/stimulus";
import controllers from "./controllers/*.js";

const application = Application.start();
for (const controller of controllers) {
  application.register(controller.identifier, controller);
}
