#include "study/study.h"

#include "capi/boundary.h"
#include "capi/handles.h"
#include "report/report.h"

using namespace mmsm;
using namespace mmsm::capi;

namespace {

const Study& opened(const mmsm_study* study) { return *required(study, "study").study; }

const Prediction& prediction_named(const mmsm_study* study, const char* name) {
  return opened(study).prediction(name == nullptr ? "answer" : name);
}

}  // namespace

StudyOptions capi::converted(const mmsm_study_options* given, const mmsm_propagate_options* solving,
                             const mmsm_tpt_options* route) {
  const mmsm_study_options fields = read_options(given, mmsm_study_options_init);
  mmsm_build_options building;
  mmsm_build_options_init(&building, sizeof building);
  building.edges = fields.edges;
  building.edge_count = fields.edge_count;
  building.prune = fields.prune;
  building.empty_rows = fields.empty_rows;
  building.concentration = fields.total_concentration;
  building.vary = fields.vary;
  building.vary_count = fields.vary_count;
  building.set_names = fields.set_names;
  building.set_values = fields.set_values;
  building.set_count = fields.set_count;
  building.estimator = fields.estimator;
  building.states = fields.states == MMSM_AUTOMATIC ? mmsm_index{MMSM_STATES_BONDS} : fields.states;
  building.bridge = fields.bridge;
  building.contact = fields.contact;
  building.largest = fields.largest;
  building.all_types = fields.all_types;
  building.length_unit = fields.length_unit;
  building.time_unit = fields.time_unit;
  building.concentration_unit = fields.concentration_unit;
  building.molarity = fields.molarity;

  StudyOptions options;
  options.building = converted(&building);
  if (fields.estimator != MMSM_AUTOMATIC) options.estimator = options.building.estimator;
  options.building.estimator = Estimator::binned;
  options.by_size = std::exchange(options.building.by_size, false);
  if (fields.lag != 0) options.lag = fields.lag;
  options.start_states = texts(fields.start_states, fields.start_state_count, "start_states");
  options.start_fractions =
      copied(fields.start_fractions, fields.start_state_count, "start_fractions");
  if (fields.show != nullptr) options.show = shown(fields.show);
  if (fields.replicates != MMSM_AUTOMATIC) options.replicates = fields.replicates;
  options.seed = fields.seed;
  options.standard_concentration = fields.standard_concentration;
  options.standard_molarity =
      amount_in(fields.standard_molarity, Dimension::concentration, "the standard concentration");
  options.input_warnings =
      texts(fields.input_warnings, fields.input_warning_count, "input_warnings");
  options.solving = converted(solving);
  options.named = named_conditions(solving);
  options.route = converted(route);
  return options;
}

void mmsm_study_options_init(mmsm_study_options* options, mmsm_index size) {
  mmsm_study_options defaults{};
  defaults.prune = 1;
  defaults.replicates = MMSM_AUTOMATIC;
  defaults.standard_concentration = 1;
  defaults.estimator = defaults.states = defaults.bridge = defaults.contact = MMSM_AUTOMATIC;
  init_options(options, size, defaults);
}

mmsm_status mmsm_study_create(mmsm_context* context, const mmsm_history* history,
                              const mmsm_counts* counts, const mmsm_propagate_options* solving,
                              const mmsm_tpt_options* route, const mmsm_study_options* options,
                              mmsm_study** study) {
  return creating(context, study, [&](const Context& inner) {
    return std::make_shared<const Study>(run_study(
        inner, history == nullptr ? nullptr : &history->history,
        counts == nullptr ? nullptr : counts->counts, converted(options, solving, route)));
  });
}

void mmsm_study_free(mmsm_study* study) { delete study; }

mmsm_status mmsm_study_tables(mmsm_context* context, const mmsm_study* study, mmsm_table** names) {
  return creating(context, names, [&](const Context&) {
    Table list{{"name", Table::Texts{}}, {"rows", Table::Integers{}}};
    for (const auto& [name, table] : opened(study).tables) list.add_row({name, table.rows()});
    return list;
  });
}

mmsm_status mmsm_study_table(mmsm_context* context, const mmsm_study* study, const char* name,
                             mmsm_table** table) {
  return creating(context, table, [&](const Context&) {
    return opened(study).shown_table(name == nullptr ? "answer" : name);
  });
}

mmsm_status mmsm_study_model(mmsm_context* context, const mmsm_study* study, const char* name,
                             mmsm_model** model) {
  return creating(context, model,
                  [&](const Context&) { return prediction_named(study, name).model(); });
}

mmsm_status mmsm_study_solution(mmsm_context* context, const mmsm_study* study, const char* name,
                                mmsm_solution** solution) {
  return creating(context, solution,
                  [&](const Context&) { return prediction_named(study, name).solution; });
}

mmsm_status mmsm_study_findings(mmsm_context* context, const mmsm_study* study,
                                mmsm_table** findings) {
  return creating(context, findings,
                  [&](const Context&) { return report::finding_table(opened(study)); });
}

mmsm_status mmsm_study_warnings(mmsm_context* context, const mmsm_study* study,
                                mmsm_table** warnings) {
  return creating(context, warnings, [&](const Context&) {
    Table list{{"topic", Table::Texts{}},
               {"message", Table::Texts{}},
               {"about_answer", Table::Integers{}}};
    for (const Warning& warning : opened(study).warnings)
      list.add_row(
          {warning.topic, warning.message, warning.concern == Concern::comparison ? 0 : 1});
    return list;
  });
}

mmsm_status mmsm_study_save(mmsm_context* context, const mmsm_study* study, const char* folder,
                            const char* command) {
  return guarded(context, [&](const Context& inner) {
    report::save_folder(inner, opened(study), text(folder, "folder"), text_or_empty(command));
  });
}
