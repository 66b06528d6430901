// For `weir process`: after each sale, the mean price of the key's last ten.
export default {
  record({ price }, ctx) {
    const prices = ctx.state = [...ctx.state ?? [], price].slice(-10);
    ctx.emit({ seller: ctx.key, mean: Math.round(prices.reduce((sum, it) => sum + it) / prices.length) });
  },
};
