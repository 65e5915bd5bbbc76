#include "report/sbml/document.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "models/appearance.h"
#include "report/sbml/equations.h"
#include "report/sbml/mathml.h"
#include "report/sbml/units.h"
#include "report/text.h"

namespace mmsm::sbml {
namespace {

constexpr const char* document_head = R"(<?xml version="1.0" encoding="UTF-8"?>
<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" xmlns:sbml="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2">
)";

std::string list_of(const char* name, const std::string& items) {
  return items.empty() ? "" : fmt::format("<listOf{0}>\n{1}</listOf{0}>\n", name, items);
}

class DocumentWriter {
 public:
  explicit DocumentWriter(const Equations& equations)
      : equations_(equations),
        model_(equations.model),
        states_(model_.states()),
        units_(model_.basis()) {
    if (units_.real()) add_parameter("c0", units_.concentration, units_.of_concentration());
    for (Id state = 0; state < states_.count(); ++state) add_species(state);
    if (equations.aging.exponent != 0) add_aging();
    for (std::size_t k = 0; k < equations.terms.size(); ++k)
      add_parameter(term_id(k), equations.terms[k], "dimensionless", false);
    for (std::size_t k = 0; k < equations.constants.size(); ++k) add_reaction(k);
    add_damping();
    for (const auto& [time, change] : equations.changes) add_event(time, change);
    Selection all;
    for (Id state = 0; state < states_.count(); ++state) all.states.push_back(state);
    add_rule("total", "The concentration of subunits over c0", over_c0(subunits_in(all)));
  }

  void add_yield(const Yield& yield) {
    const std::string& name = yield.apart.name;
    if (!yields_.insert(name).second) return;
    std::vector<std::string> terms{subunits_in(yield.apart)};
    for (const auto& [state, gain] : yield.gains) {
      const std::string odds = applied(
          "times", {constant(yield.appearance->stickiness[state]), crowding(*yield.appearance)});
      terms.push_back(applied("divide", {applied("times", {constant(gain * states_.size_of(state)),
                                                           variable(state_ids_[state]), odds}),
                                         applied("plus", {constant(1), odds})}));
    }
    add_rule(new_id("yield_" + name), "The mass fraction in " + name,
             applied("divide", {over_c0(sum_of(terms)), variable("total")}));
  }

  [[nodiscard]] std::string text() const {
    const std::string model = fmt::format(R"(<model id="assembly" name="Assembly kinetics" {}>{})",
                                          units_.attributes(), '\n');
    const std::string box = fmt::format(
        R"(<compartment id="box" spatialDimensions="3" size="1" units="{}" constant="true"/>{})",
        units_.of_volume(), '\n');
    return document_head + model + notes() + list_of("UnitDefinitions", units_.definitions()) +
           list_of("Compartments", box) + list_of("Species", species_) +
           list_of("Parameters", parameters_) + list_of("Rules", rules_) +
           list_of("Reactions", reactions_) + list_of("Events", events_) + "</model>\n</sbml>\n";
  }

 private:
  /// An id has letters, digits and underscores only. n56-60 must not become the label n56_60.
  std::string new_id(const std::string& name) {
    std::string id;
    for (const char c : name) {
      const bool plain = (c >= '0' && c <= '9') || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
      id += c == '-' ? "_to_" : std::string(1, plain ? c : '_');
    }
    while (!ids_.insert(id).second) id += '_';
    return id;
  }

  [[nodiscard]] std::string over_c0(const std::string& concentration) const {
    return units_.real() ? applied("divide", {concentration, variable("c0")}) : concentration;
  }

  std::string add_time(const std::string& id, double time) {
    return add_parameter(id, time * units_.time, units_.of_time());
  }

  void add_species(Id state) {
    state_ids_.push_back(new_id(states_.label(state)));
    species_ +=
        fmt::format(R"(<species id="{}" name="{}" compartment="box" initialConcentration="{}" )"
                    R"(hasOnlySubstanceUnits="false" boundaryCondition="{}" constant="false"/>{})",
                    state_ids_.back(), report::escaped(states_.label(state)),
                    equations_.start[state] * units_.concentration, equations_.held(state), '\n');
  }

  static std::string term_id(std::size_t k) { return fmt::format("term{}", k + 1); }

  std::string add_parameter(const std::string& id, double value,
                            const std::string& unit = "dimensionless", bool fixed = true) {
    parameters_ += fmt::format(R"(<parameter id="{}" value="{}" units="{}" constant="{}"/>{})", id,
                               value, unit, fixed, '\n');
    return variable(id);
  }

  void add_rule(const std::string& id, const std::string& name, const std::string& expression) {
    parameters_ +=
        fmt::format(R"(<parameter id="{}" name="{}" units="dimensionless" constant="false"/>{})",
                    id, report::escaped(name), '\n');
    rules_ +=
        fmt::format("<assignmentRule variable=\"{}\">{}</assignmentRule>\n", id, math(expression));
  }

  std::string crowding(const Appearance& appearance) {
    if (!crowding_id_.empty()) return variable(crowding_id_);
    std::vector<std::string> species;
    std::vector<std::string> parting;
    for (Id state = 0; state < states_.count(); ++state) {
      species.push_back(variable(state_ids_[state]));
      if (appearance.parting[state] > 0)
        parting.push_back(applied("times", {constant(appearance.parting[state]), species.back()}));
    }
    const std::string clusters = new_id("clusters");
    add_rule(clusters, "The concentration of all clusters over c0", over_c0(sum_of(species)));
    const std::string sum =
        applied("plus", {applied("times", {constant(appearance.meeting), variable(clusters)}),
                         applied("divide", {over_c0(sum_of(parting)), variable(clusters)})});
    const std::string decay =
        applied("divide", {applied("minus", {time_symbol()}),
                           add_time("crowding_onset", appearance.onset * model_.basis().lag_time)});
    add_rule(crowding_id_ = new_id("crowding"), "How much clusters touch without being bound",
             applied("times", {applied("minus", {constant(1), applied("exp", {decay})}), sum}));
    return variable(crowding_id_);
  }

  void add_aging() {
    const auto& [exponent, onset, end] = equations_.aging;
    const std::string age = applied("plus", {time_symbol(), add_time("aging_onset", onset)});
    const std::string ratio = applied("divide", {add_time("aging_end", end), age});
    const std::string base = applied("plus", {constant(1), ratio});
    add_rule("aging", "The factor on every first-order constant",
             applied("power", {base, add_parameter("aging_exponent", exponent)}));
  }

  /// Each side has its states with their numbers.
  void write_reaction(const std::string& id, const std::string& name,
                      const std::array<std::map<Id, double>, 2>& sides, const std::string& rate) {
    std::array<std::string, 2> references;
    for (const int side : {0, 1}) {
      for (const auto& [state, number] : sides[side]) {
        references[side] +=
            fmt::format(R"(<speciesReference species="{}" stoichiometry="{}" constant="true"/>{})",
                        state_ids_[state], number, '\n');
      }
    }
    reactions_ += fmt::format(
        "<reaction id=\"{}\" name=\"{}\" reversible=\"false\">\n{}{}<kineticLaw>{}</kineticLaw>\n"
        "</reaction>\n",
        id, report::escaped(name), list_of("Reactants", references[0]),
        list_of("Products", references[1]), math(rate));
  }

  /// The sides of a reaction that takes these reactants, and changes the clusters by these gains.
  static std::array<std::map<Id, double>, 2> sides_of(
      std::span<const Id> reactants, const std::vector<std::pair<Id, double>>& gains) {
    std::array<std::map<Id, double>, 2> sides;
    for (const Id state : reactants) ++sides[0][state];
    sides[1] = sides[0];
    for (const auto& [state, clusters] : gains) sides[1][state] += clusters;
    for (const auto& [state, number] : sides[1]) {
      if (number < 0) sides[0][state] -= number;
    }
    std::erase_if(sides[1], [](const auto& entry) { return entry.second <= 0; });
    return sides;
  }

  void add_damping() {
    for (const auto& [state, drifts] : drifts_) {
      write_reaction("damping_" + state_ids_[state], "Damps ripples near " + states_.label(state),
                     sides_of({}, equations_.damping(state)), applied("abs", {sum_of(drifts)}));
    }
  }

  void add_reaction(std::size_t k) {
    const Reaction& reaction = model_.reactions()[k];
    const Index order = std::ssize(reaction.reactants);
    const double value =
        equations_.constants[k] / units_.time / std::pow(units_.concentration, order - 1);
    std::vector<std::string> factors{
        variable("box"),
        add_parameter(fmt::format("k{}", k + 1), value, units_.of_constant(order))};
    if (equations_.ages(reaction)) factors.push_back(variable("aging"));
    std::vector<std::string> exponents;
    for (std::size_t term = 0; term < equations_.terms.size(); ++term)
      exponents.push_back(
          applied("times", {constant(reaction.slopes[term]), variable(term_id(term))}));
    if (!exponents.empty()) factors.push_back(applied("exp", {sum_of(exponents)}));
    for (const Id state : reaction.reactants) factors.push_back(variable(state_ids_[state]));
    const std::string id = fmt::format("r{}", k + 1);
    write_reaction(id, reaction.text(states_),
                   sides_of(reaction.reactants, equations_.gains(reaction)),
                   applied("times", factors));
    if (reaction.point.drift != 0)
      drifts_[reaction.reactants.back()].push_back(
          applied("times", {constant(reaction.point.drift), variable(id)}));
  }

  void add_event(double time, const Equations::Change& change) {
    const std::string id = fmt::format("change{}", ++event_count_);
    const std::string dilution = add_parameter(id + "_dilution", change.dilution);
    const std::string due = applied("geq", {time_symbol(), add_time(id + "_time", time)});
    std::string assignments;
    const auto assign = [&](const std::string& name, const std::string& expression) {
      assignments += fmt::format("<eventAssignment variable=\"{}\">{}</eventAssignment>\n", name,
                                 math(expression));
    };
    for (Id state = 0; !change.added.empty() && state < states_.count(); ++state) {
      std::vector terms{applied("divide", {variable(state_ids_[state]), dilution})};
      if (change.added.contains(state))
        terms.push_back(add_parameter(fmt::format("{}_{}", id, state_ids_[state]),
                                      change.added.at(state) * units_.concentration,
                                      units_.of_concentration()));
      assign(state_ids_[state], sum_of(terms));
    }
    for (std::size_t k = 0; k < change.terms.size(); ++k)
      assign(term_id(k), constant(change.terms[k]));
    events_ += fmt::format(
        "<event id=\"{}\" useValuesFromTriggerTime=\"true\">\n"
        "<trigger initialValue=\"true\" persistent=\"true\">{}</trigger>\n{}</event>\n",
        id, math(due), list_of("EventAssignments", assignments));
  }

  [[nodiscard]] std::string subunits_in(const Selection& selection) const {
    std::vector<std::string> terms;
    for (std::size_t k = 0; k < selection.states.size(); ++k) {
      const Id state = selection.states[k];
      const double share = selection.shares.empty() ? 1 : selection.shares[k];
      terms.push_back(applied(
          "times", {constant(share * states_.size_of(state)), variable(state_ids_[state])}));
    }
    return sum_of(terms);
  }

  [[nodiscard]] std::string notes() const {
    const ModelBasis& basis = model_.basis();
    const double c0 = basis.options.concentration;
    std::vector<std::string> sentences{
        fmt::format("Written by libmultimsm from a model with the estimator {}.",
                    name_of(basis.options.estimator)),
        units_.real()
            ? fmt::format("A species is the number concentration of a state in {}.",
                          units_.concentration_name)
            : "A species is the number concentration of a state over c0, " +
                  (std::isnan(c0) ? "the total concentration of the runs."
                                  : fmt::format("which is {} subunits per unit volume.", c0)),
        fmt::format("The time is {}, and a step of the model lasts {}.",
                    units_.real() ? "in seconds" : "that of the runs",
                    basis.lag_time * units_.time),
        "The constants are estimates. This file holds neither their errors nor a limit of trust."};
    if (basis.appearance) {
      sentences.emplace_back(
          "The species are lasting clusters. The yields are what the bond rule shows of them.");
    }
    if (states_.has_classes()) {
      sentences.push_back(fmt::format(
          "Clusters of over {} subunits fall into size classes, whose reactions have fractional "
          "numbers of clusters. Those suit a solver of rate equations only.",
          states_.largest_size()));
    }
    if (!basis.parameters.empty()) {
      sentences.push_back(fmt::format("The constants are those at {}.",
                                      listed(basis.parameters.named(basis.parameters.setting()))));
    }
    for (const std::string& caveat : basis.caveats) sentences.push_back("Warning: " + caveat);
    std::string text = R"(<notes><body xmlns="http://www.w3.org/1999/xhtml">)";
    for (const std::string& sentence : sentences)
      text += "\n<p>" + report::escaped(sentence) + "</p>";
    return text + "\n</body></notes>\n";
  }

  const Equations& equations_;
  const MassActionModel& model_;
  const StateSpace& states_;
  DocumentUnits units_;
  std::set<std::string> ids_;
  std::set<std::string> yields_;
  std::vector<std::string> state_ids_;
  std::string crowding_id_;
  /// By size class: the subunits that each reaction's rate adds to its clusters.
  std::map<Id, std::vector<std::string>> drifts_;
  Index event_count_ = 0;
  std::string species_;
  std::string parameters_;
  std::string rules_;
  std::string reactions_;
  std::string events_;
};

}  // namespace

std::string document(const Context& context, const Model& model, const PropagateOptions& options,
                     std::string_view show) {
  const Equations equations(context, model, options);
  DocumentWriter writer(equations);
  for (const Yield& column : shown_columns(context, model, show)) writer.add_yield(column);
  return writer.text();
}

}  // namespace mmsm::sbml
