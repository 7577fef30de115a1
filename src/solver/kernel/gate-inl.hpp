// A grid limit splits each balance in two: the site's, which stays in the band, and the market's.
// The exchange joins them, with the scaling d. If the imbalance arcs give the market row the
// diagonal c, it is eliminated with D = c + d and r = d / D:
//
//     the site's diagonal gains r c,    y[market] = side[market] / D + r y[site].
//
// The bids enter the market rows, where N^-1 is 1/D + r (the band's inverse on the balances) r.

HWY_BEFORE_NAMESPACE();
namespace derfolio::kernel::HWY_NAMESPACE::DERFOLIO_PRECISION {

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

  /// As `Band::solve`.
  template <std::size_t sides = 1>
  void solve(const Lanes* side, Lanes* result, std::size_t from = 0) const {
    if (gates_.size() == 0) return band_.solve<sides>(side, result, from);
    const std::size_t balances = gates_.size() * sides;
    const std::size_t market = first_ * sides;
    if (side != result) std::copy(side + balances, side + market, result + balances);
    for (std::size_t i = from * sides; i < balances; ++i)
      result[i] = side[i] + gates_[i / sides].r * side[market + i];
    band_.solve<sides>(result, result, from);
    for (std::size_t i = 0; i < balances; ++i) {
      const Gate& gate = gates_[i / sides];
      result[market + i] = side[market + i] * gate.inverse_d + gate.r * result[i];
    }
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

}  // namespace derfolio::kernel::HWY_NAMESPACE::DERFOLIO_PRECISION
HWY_AFTER_NAMESPACE();
