#include "series/unit.hpp"

#include <array>
#include <utility>

#include <algorithm>
#include "derfolio/core/text.hpp"
#include "series/number.hpp"
#include "series/scanner.hpp"
#include "series/words.hpp"

namespace derfolio::series {
namespace {

using Kind = Unit::Kind;

/// One way that headings write a unit, and the unit that it means.
struct Spelling {
  std::string_view text;
  std::string_view name;
  Kind kind;
  double factor = 1;
};

/// A spelling comes before any that is part of it.
constexpr std::array spellings{
    Spelling{"eur/mwh", "EUR/MWh", Kind::price},
    Spelling{"eur mwh", "EUR/MWh", Kind::price},
    Spelling{"eur/kwh", "EUR/kWh", Kind::price, 1000},
    Spelling{"eur kwh", "EUR/kWh", Kind::price, 1000},
    Spelling{"ct/kwh", "ct/kWh", Kind::price, 10},
    Spelling{"ct kwh", "ct/kWh", Kind::price, 10},
    Spelling{"eurct/kwh", "ct/kWh", Kind::price, 10},
    Spelling{"eurc/kwh", "ct/kWh", Kind::price, 10},
    Spelling{"cent/kwh", "ct/kWh", Kind::price, 10},
    Spelling{"c/kwh", "ct/kWh", Kind::price, 10},
    Spelling{"currency/mwh", "", Kind::other},
    Spelling{"kw/kwp", "per unit", Kind::share},
    Spelling{"mw/mw", "per unit", Kind::share},
    Spelling{"/mwh", "another currency/MWh", Kind::foreign_price},
    Spelling{"/kwh", "another currency/kWh", Kind::foreign_price},
    Spelling{"/mw", "a price per MW", Kind::other},
    Spelling{"w/m2", "W/m2", Kind::other},
    Spelling{"m/s", "m/s", Kind::other},
    Spelling{"kvarh", "kvarh", Kind::other},
    Spelling{"kvar", "kvar", Kind::other},
    Spelling{"(m3)", "m3", Kind::other},
    Spelling{"ct", "cents", Kind::other},
    Spelling{"mwh/h", "MW", Kind::power},
    Spelling{"kwh/h", "kW", Kind::power, 1e-3},
    Spelling{"gwh", "GWh per interval", Kind::energy, 1000},
    Spelling{"mwh", "MWh per interval", Kind::energy},
    Spelling{"kwh", "kWh per interval", Kind::energy, 1e-3},
    Spelling{"wh", "Wh per interval", Kind::energy, 1e-6},
    Spelling{"gw", "GW", Kind::power, 1000},
    Spelling{"mw", "MW", Kind::power},
    Spelling{"kw", "kW", Kind::power, 1e-3},
    Spelling{"(w)", "W", Kind::power, 1e-6},
    Spelling{"%", "%", Kind::share, 0.01},
    Spelling{"per unit", "per unit", Kind::share},
    Spelling{"pu", "per unit", Kind::share},
};

std::string canonical(std::string_view heading) {
  using Swap = std::pair<std::string_view, std::string_view>;
  std::string text = "(" + plain(heading.substr(0, 1000)) + ")";
  for (const auto& [from, to] :
       {Swap{"_w)", "(w)"}, Swap{"_", " "}, Swap{"[", "("}, Swap{"]", ")"}, Swap{"€", " eur"},
        Swap{"euro", "eur"}, Swap{"²", "2"}, Swap{"³", "3"}, Swap{"megawatt hour", "mwh"},
        Swap{" per mw", "/mw"}, Swap{" per kw", "/kw"}, Swap{" /", "/"}, Swap{"/ ", "/"},
        Swap{" in w)", "(w)"}}) {
    for (auto at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size())) {
      text.replace(at, from.size(), to);
    }
  }
  return text;
}

bool stands_in(const std::string& text, std::string_view spelling, bool may_be_rating) {
  for (auto at = text.find(spelling); at != std::string::npos; at = text.find(spelling, at + 1)) {
    const std::size_t end = at + spelling.size();
    const bool opens = !is_letter(spelling.front()) || !is_letter(text[at - 1]);
    const bool closes = end == text.size() || !is_letter(text[end]);
    // After a number it is a rating, as in "Turbine 3 MW", and not the unit of the values.
    const bool rating =
        may_be_rating && at > 0 && is_digit(text[text.find_last_not_of(' ', at - 1)]);
    if (opens && closes && !rating) return true;
  }
  return false;
}

bool is_euro(std::string_view text) { return text == "€" || text == "eur" || text == "euro"; }

bool names_other_currency(std::string_view heading) {
  return mentions(heading, {"nok", "sek", "dkk", "gbp", "pln", "chf", "czk", "huf", "ron", "bgn",
                            "usd", "aud", "cad", "kr", "zł", "kč", "£"}) ||
         heading.find('$') != std::string_view::npos;
}

}  // namespace

std::optional<Unit> unit_in(std::string_view heading) {
  std::string text = canonical(heading);
  if (names_other_currency(heading))
    return Unit{text.find("kwh") != std::string::npos ? "another currency/kWh" : "another currency",
                Kind::foreign_price};
  // Elsewhere, a last W may mean west.
  if (text.ends_with(" w)") && mentions(heading, {"power", "max", "load", "leistung", "vermogen",
                                                  "puissance", "potencia", "potenza"}))
    text += "(w)";
  const bool in_words = heading.find('_') == std::string_view::npos;
  for (const Spelling& spelling : spellings) {
    if (!stands_in(text, spelling.text, in_words && spelling.kind == Kind::power)) continue;
    if (spelling.name.empty()) return {};
    return Unit{std::string(spelling.name), spelling.kind, spelling.factor};
  }
  return {};
}

std::optional<Quantity> split_quantity(std::string_view cell) {
  if (cell.size() > 60) return {};
  const std::string text = plain(cell);
  const std::size_t first = text.find_first_of("0123456789");
  if (first == std::string::npos) return {};
  const std::size_t end = std::min(text.find_first_not_of("0123456789.,' ", first), text.size());
  Quantity quantity;
  for (const char letter : text.substr(0, first)) {
    if (letter != ' ')
      (std::string_view("-+(.,").find(letter) != std::string_view::npos ? quantity.number
                                                                        : quantity.unit) += letter;
  }
  quantity.number += trim(std::string_view(text).substr(first, end - first));
  const bool leads = !quantity.unit.empty();
  quantity.unit += text.substr(end);
  if (quantity.number.starts_with('(') && quantity.unit.ends_with(')')) {
    quantity.unit.pop_back();
    quantity.number += ')';
  }
  const auto unit = unit_in(quantity.unit);
  const bool is_money = is_euro(quantity.unit) ||
                        (unit && (unit->kind == Kind::price || unit->kind == Kind::foreign_price));
  const bool is_short =
      quantity.unit.size() <= 12 && quantity.unit.find_first_of("_(") == std::string::npos;
  if (!is_short || !(is_money || (unit && !leads)) || !is_number(quantity.number)) return {};
  return quantity;
}

std::optional<Unit> unit_of_quantities(const std::string& in_cells,
                                       const std::optional<Unit>& stated) {
  if (!is_euro(in_cells) && in_cells != "ct") return unit_in(in_cells);
  // The cells name the money, and the heading what it buys.
  const std::size_t per = stated ? stated->name.find('/') : std::string::npos;
  if (per != std::string::npos) return unit_in(in_cells + stated->name.substr(per));
  if (stated && stated->kind == Kind::energy) return unit_in(in_cells + "/" + stated->name);
  return is_euro(in_cells) ? stated : unit_in(in_cells);
}

std::optional<Unit> unit_ending(std::string_view cell) {
  if (const std::size_t bracket = cell.find_last_of("(["); bracket != std::string_view::npos)
    cell.remove_prefix(bracket);
  auto unit = is_bare_unit(cell) ? unit_in(cell) : std::nullopt;
  const Kind kind = unit.value_or(Unit()).kind;
  return kind == Kind::power || kind == Kind::energy || kind == Kind::price ? unit : std::nullopt;
}

bool is_bare_unit(std::string_view cell) {
  const bool enclosed = (cell.starts_with('[') && cell.ends_with(']')) ||
                        (cell.starts_with('(') && cell.ends_with(')'));
  const bool one_word = cell.find_first_of(" _([") == std::string_view::npos;
  return enclosed || cell == "-" || (one_word && unit_in(cell));
}

}  // namespace derfolio::series
