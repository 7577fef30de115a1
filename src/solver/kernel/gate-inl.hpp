// A grid limit splits each balance in two: the site's, which stays in the band, and the market's.
// The exchange joins them, with the scaling d. If the imbalance arcs give the market row the
// diagonal c, it is eliminated with D = c + d and r = d / D:
//
//     the site's diagonal gains r c,    y[market] = side[market] / D + r y[site].
//
// The bids enter the market rows, where N^-1 is 1/D + r (the band's inverse on the balances) r.

HWY_BEFORE_NAMESPACE();
namespace derfolio::kernel::HWY_NAMESPACE {

/// Solves the normal equations under a grid limit: a `Band` with the market rows after it. Without
/// them, it is the band alone.
class GatedBand {
 public:
  explicit GatedBand(const Layout& layout)
      : band_(layout.steps, layout.stores),
        stores_(layout.stores),
        first_(layout.bid_row),
        gates_(layout.gated ? layout.steps : 0),
        own_(gates_.size()),
        h_(gates_.size() * stores_) {}

  /// A market row holds c as its diagonal, and d as its entry with the balance.
  void factor(Band::Row* rows, Regularisation lift) {
    for (std::size_t t = 0; t < gates_.size(); ++t) {
      const Band::Row& market = rows[first_ + t];
      const Lanes inverse = all(1) / (market.diagonal + market.to_balance + all(lift.floor));
      gates_[t] = {inverse, market.to_balance * inverse};
      rows[t].diagonal += gates_[t].r * market.diagonal;
    }
    band_.factor(rows, lift);
  }

  void solve(const Lanes* side, Lanes* result) const {
    if (gates_.size() == 0) return band_.solve(side, result);
    for (std::size_t i = gates_.size(); i < first_; ++i) result[i] = side[i];
    for (std::size_t t = 0; t < gates_.size(); ++t)
      result[t] = side[t] + gates_[t].r * side[first_ + t];
    band_.solve(result, result);
    for (std::size_t t = 0; t < gates_.size(); ++t)
      result[first_ + t] = side[first_ + t] * gates_[t].inverse_d + gates_[t].r * result[t];
  }

  /// As `Band::add_inverse`, on the rows of the bids.
  void add_inverse(const Lanes* e, Lanes scale, const Buffer<Lanes>& sum, Lanes* scratch) const {
    const Band::Balances sites = band_.balances();
    for (std::size_t t = 0; t < gates_.size(); ++t) {
      const Lanes r = gates_[t].r;
      own_[t] = gates_[t].inverse_d + r * r * sites.own[t];
      for (std::size_t i = t * stores_; i < (t + 1) * stores_; ++i) h_[i] = r * sites.h[i];
    }
    band_.add_inverse(gates_.size() == 0 ? sites : Band::Balances{own_.begin(), h_.begin()}, e,
                      scale, sum, scratch);
  }

 private:
  /// What eliminating one step's market row leaves for the solves: 1/D and r.
  struct Gate {
    Lanes inverse_d;
    Lanes r;
  };

  Band band_;
  std::size_t stores_;
  std::size_t first_;
  Buffer<Gate> gates_;
  Buffer<Lanes> own_;
  Buffer<Lanes> h_;
};

}  // namespace derfolio::kernel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
