#include "capi/boundary.h"
#include "capi/handles.h"

using namespace mmsm;
using namespace mmsm::capi;

namespace {

Vector3 vector_from(const double* values, const char* name) {
  const std::span<const double> three = array(values, 3, name);
  return {three[0], three[1], three[2]};
}

}  // namespace

mmsm_status mmsm_rules_create(mmsm_context* context, mmsm_rules** rules) {
  return creating(context, rules, [](const Context&) { return Rules(); });
}

void mmsm_rules_free(mmsm_rules* rules) { delete rules; }

mmsm_status mmsm_rules_add(mmsm_context* context, mmsm_rules* rules, const char* first_type,
                           const char* second_type, double cutoff, double break_cutoff) {
  return guarded(context, [&](const Context&) {
    required(rules, "rules")
        .rules.list.push_back(make_rule(text(first_type, "first_type"),
                                        text(second_type, "second_type"), cutoff, break_cutoff));
  });
}

mmsm_status mmsm_rules_add_template(mmsm_context* context, mmsm_rules* rules, const char* type_name,
                                    double radius) {
  return guarded(context, [&](const Context&) {
    required(rules, "rules")
        .rules.list.push_back(make_template(text(type_name, "type_name"), radius));
  });
}

mmsm_status mmsm_rules_add_site(mmsm_context* context, mmsm_rules* rules, const char* type_name,
                                const char* site_name, const double position[3]) {
  return guarded(context, [&](const Context&) {
    required(rules, "rules")
        .rules.sites.push_back(make_site(text(type_name, "type_name"), text(site_name, "site_name"),
                                         vector_from(position, "position")));
  });
}

mmsm_status mmsm_rules_add_patch(mmsm_context* context, mmsm_rules* rules, const char* type_name,
                                 const char* patch_name, const double direction[3], double degrees,
                                 double break_degrees, const double reference[3],
                                 double twist_degrees, double break_twist_degrees) {
  return guarded(context, [&](const Context&) {
    required(rules, "rules")
        .rules.sites.push_back(
            make_patch(text(type_name, "type_name"), text(patch_name, "patch_name"),
                       vector_from(direction, "direction"), {degrees, break_degrees},
                       reference == nullptr ? std::nullopt
                                            : std::optional(vector_from(reference, "reference")),
                       {twist_degrees, break_twist_degrees}));
  });
}

mmsm_status mmsm_rules_add_lines(mmsm_context* context, mmsm_rules* rules, const char* lines) {
  return guarded(context, [&](const Context&) {
    required(rules, "rules").rules.add(parse_rules(text(lines, "lines")));
  });
}

mmsm_status mmsm_rules_add_file(mmsm_context* context, mmsm_rules* rules, const char* path) {
  return guarded(context, [&](const Context&) {
    required(rules, "rules").rules.add(read_rules(text(path, "path")));
  });
}
