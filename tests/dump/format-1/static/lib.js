export const n = 1;
//# sourceMappingURL=/static/lib.js-5d2020ac84283d6e2d63b6d4f0602753.map
