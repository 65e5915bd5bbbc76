#include "capi/boundary.h"
#include "capi/handles.h"

using namespace mmsm;
using namespace mmsm::capi;

mmsm_status mmsm_rules_create(mmsm_context* context, mmsm_rules** rules) {
  return creating(context, rules, [](const Context&) { return Rules(); });
}

void mmsm_rules_free(mmsm_rules* rules) { delete rules; }

mmsm_status mmsm_rules_add(mmsm_context* context, mmsm_rules* rules, const char* first_type,
                           const char* second_type, double cutoff, double break_cutoff) {
  return guarded(context, [&](const Context&) {
    required(rules, "rules")
        .rules.push_back(make_rule(text(first_type, "first_type"), text(second_type, "second_type"),
                                   cutoff, break_cutoff));
  });
}

mmsm_status mmsm_rules_add_template(mmsm_context* context, mmsm_rules* rules, const char* type_name,
                                    double radius) {
  return guarded(context, [&](const Context&) {
    required(rules, "rules").rules.push_back(make_template(text(type_name, "type_name"), radius));
  });
}

mmsm_status mmsm_rules_add_file(mmsm_context* context, mmsm_rules* rules, const char* path) {
  return guarded(context, [&](const Context&) {
    Rules all = required(rules, "rules").rules;
    for (Rule& rule : read_rules(text(path, "path"))) all.push_back(std::move(rule));
    rules->rules = std::move(all);
  });
}
