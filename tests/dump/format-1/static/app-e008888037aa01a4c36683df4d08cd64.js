import { n } from "/static/lib.js";
console.log("release two", n);
// padding padding padding padding padding padding padding padding padding padding padding padding padding padding padding padding padding padding padding padding padding padding padding padding padding padding padding padding padding padding 
//# sourceMappingURL=/static/app.js-058997de6e8150cae662c65dd471efc8.map
