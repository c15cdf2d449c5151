import { n } from "/static/lib.js";
console.log("release one", n);
// padding padding padding padding padding padding padding padding padding padding padding padding padding padding padding padding padding padding padding padding padding padding padding padding padding padding padding padding padding padding 
//# sourceMappingURL=/static/app.js-489558e6c856acb8721550b02b1fb9fc.map
