#include "track/bonds/subunit_index.h"

#include <algorithm>
#include <map>
#include <set>

#include "core/limits.h"
#include "core/text.h"

namespace mmsm {
namespace {

using Key = std::pair<bool, Index>;

Index id_of(const Particles& particles, Index row) {
  return particles.ids.empty() ? row : particles.ids[row];
}

Key key_of(const Particles& particles, Index row) {
  const Index body = particles.bodies[row];
  return body == Particles::no_body ? Key{true, id_of(particles, row)} : Key{false, body};
}

std::string described(const Key& key) {
  return fmt::format("{} {}", key.first ? "particle" : "body or molecule", key.second);
}

bool names(const std::string& pattern, const std::vector<std::string>& aliases) {
  return pattern == "*" || std::find(aliases.begin(), aliases.end(), pattern) != aliases.end();
}

const char* advice_on_centres(const Particles& particles) {
  return particles.lacks_constituents()
             ? "; for a file of centres, give `site`, or a full GSD file as `topology`"
             : "";
}

RuleMasks masks_for(const std::vector<Rule>& rules, const std::vector<std::string>& aliases) {
  RuleMasks mask;
  for (std::size_t rule = 0; rule < rules.size(); ++rule) {
    if (names(rules[rule].first, aliases)) mask.first |= std::uint64_t{1} << rule;
    if (names(rules[rule].second, aliases)) mask.second |= std::uint64_t{1} << rule;
  }
  return mask;
}

/// Sorts the values, and says whether one is there twice.
template <class T>
typename std::vector<T>::iterator sort_and_find_repeat(std::vector<T>& values) {
  if (!std::is_sorted(values.begin(), values.end())) std::sort(values.begin(), values.end());
  return std::adjacent_find(values.begin(), values.end());
}

std::vector<Key> subunit_keys(const Particles& particles, const std::vector<char>& making) {
  std::vector<Key> keys;
  for (Index row = 0; row < particles.count(); ++row) {
    if (making[particles.types[row]] == 0) continue;
    const Key key = key_of(particles, row);
    if (keys.empty() || keys.back() != key) keys.push_back(key);
  }
  keys.erase(std::unique(sort_and_find_repeat(keys), keys.end()), keys.end());
  return keys;
}

[[noreturn]] void refuse_change(const std::vector<Key>& before, const std::vector<Key>& now) {
  const auto [old_key, new_key] =
      std::mismatch(before.begin(), before.end(), now.begin(), now.end());
  const bool gone = new_key == now.end() || (old_key != before.end() && *old_key < *new_key);
  fail(Fault::bad_input,
       "the subunits changed: {} is {}, and there are {} where the first frame had {}; a run must "
       "keep its subunits, so choose a range of frames that does",
       described(gone ? *old_key : *new_key), gone ? "gone" : "new", now.size(), before.size());
}

std::vector<Id> owners_among(const Particles& particles, const std::vector<Key>& keys) {
  std::vector<Id> owners;
  owners.reserve(particles.count());
  auto found = keys.begin();
  for (Index row = 0; row < particles.count(); ++row) {
    const Key key = key_of(particles, row);
    if (found == keys.end() || *found != key)
      found = std::lower_bound(keys.begin(), keys.end(), key);
    owners.push_back(found == keys.end() || *found != key ? -1
                                                          : static_cast<Id>(found - keys.begin()));
  }
  return owners;
}

std::vector<std::string> signatures(const Particles& particles, const std::vector<Id>& owners,
                                    Id count) {
  std::vector<std::map<std::string, Index>> members(count);
  for (Index row = 0; row < particles.count(); ++row) {
    if (owners[row] >= 0)
      ++members[owners[row]][particles.type_names[particles.types[row]].front()];
  }
  std::vector<std::string> result;
  for (const auto& counts : members) {
    std::string& signature = result.emplace_back();
    for (const auto& [name, number] : counts) {
      signature.append(signature.empty() ? "" : "+").append(name);
      if (number > 1) signature += fmt::format("*{}", number);
    }
  }
  return result;
}

std::vector<std::uint64_t> makeups_of(const Particles& particles, const std::vector<Id>& owners,
                                      Id count) {
  std::vector<std::uint64_t> hashes;
  hashes.reserve(particles.type_names.size());
  for (const auto& aliases : particles.type_names)
    hashes.push_back(std::hash<std::string>()(aliases.front()));
  std::vector<std::uint64_t> makeups(count, 0);
  for (Index row = 0; row < particles.count(); ++row) {
    if (owners[row] >= 0) makeups[owners[row]] += hashes[particles.types[row]];
  }
  return makeups;
}

}  // namespace

SubunitTypes SubunitTypes::named(const std::vector<std::string>& each) {
  const std::set<std::string> distinct(each.begin(), each.end());
  SubunitTypes types{{distinct.begin(), distinct.end()}, {}};
  for (const std::string& name : each) {
    types.places.push_back(static_cast<Id>(
        std::lower_bound(types.names.begin(), types.names.end(), name) - types.names.begin()));
  }
  return types;
}

SubunitIndex::SubunitIndex(const Context& context, const Rules& rules,
                           std::shared_ptr<const Particles> first, const TrackOptions& options)
    : further_types_(options.subunit_types),
      first_(std::move(first)),
      needs_owners_(options.bonds_given()) {
  if (first_->types.empty()) fail(Fault::bad_input, "there are no particles");
  for (Rule rule : rules.list) {
    const double scale = rule.is_template() ? 1 : options.cutoff_scale;
    rule.cutoff *= scale;
    rule.break_cutoff *= scale;
    (rule.is_template() ? templates_ : rules_).push_back(std::move(rule));
  }
  if (options.bonds_given() && !rules_.empty()) {
    fail(Fault::bad_argument, "bonds come from rules or from the file, so give only one of them");
  }
  if (!options.bonds_given() && rules_.empty()) {
    fail(Fault::bad_argument,
         "a trajectory needs bond rules; give `rules = FILE` or `bond = TYPE TYPE CUTOFF`, for "
         "which "
         "'mmsm info' shows the types and suggests cutoffs");
  }
  take_body_sites(rules, options);
  check_types(context);
  if (options.bonds_given() && further_types_.empty()) further_types_ = {"*"};
  keys_ = subunit_keys(*first_, making_types(*first_));
  if (keys_.empty()) {
    fail(Fault::bad_input, "no particle has a type that a rule names{}",
         advice_on_centres(*first_));
  }
  if (!options.composition && !options.shapes && templates_.empty()) return;
  needs_owners_ = true;
  const std::vector<Id> owners = first_owners();
  types_ = SubunitTypes::named(signatures(*first_, owners, count()));
  makeups_ = makeups_of(*first_, owners, count());
}

void SubunitIndex::take_body_sites(const Rules& rules, const TrackOptions& options) {
  body_sites_ = rules.sites;
  if (const auto& topology = options.annotations.topology;
      topology && topology->has_sites_of(*first_))
    body_sites_.insert(body_sites_.end(), topology->sites.begin(), topology->sites.end());
  std::erase_if(body_sites_, [&](const BodySite& site) {
    return std::ranges::none_of(rules_, [&](const Rule& rule) {
      return names(rule.first, {site.name}) || names(rule.second, {site.name});
    });
  });
  if (rules.sites.empty() || !body_sites_.empty()) return;
  fail(Fault::bad_argument,
       "no bond rule names a site or patch; give one such as `bond = {0} {0} CUTOFF`",
       rules.sites.front().name);
}

std::vector<const BodySite*> SubunitIndex::sites_carried_by(
    const std::vector<std::string>& aliases) const {
  std::vector<const BodySite*> carried;
  for (const BodySite& site : body_sites_) {
    if (names(site.type, aliases)) carried.push_back(&site);
  }
  return carried;
}

RuleMasks SubunitIndex::masks_of_name(const std::string& name) const {
  return masks_for(rules_, {name});
}

void SubunitIndex::check_types(const Context& context) const {
  if (std::ssize(rules_) > limits::descriptors) {
    fail(Fault::limit, "there are {} rules, but the limit is {}", rules_.size(),
         limits::descriptors);
  }
  std::set<std::string> declared;
  std::set<std::string> used;
  for (const auto& aliases : first_->type_names) declared.insert(aliases.begin(), aliases.end());
  for (const Id type : std::set<Id>(first_->types.begin(), first_->types.end())) {
    used.insert(first_->type_names[type].begin(), first_->type_names[type].end());
  }
  std::set<std::string> named;
  for (const Rule& rule : rules_) named.insert({rule.first, rule.second});
  for (const Rule& rule : templates_) {
    if (named.insert(rule.first).second) continue;
    fail(Fault::bad_argument,
         "the rule '{}' names a nanoparticle and its radius, but another rule names that type too",
         rule.text());
  }
  const auto refuse = [&](const char* who, const std::string& type) {
    fail(Fault::bad_input, "{} names the type {}, but the types here are: {}{}", who, excerpt(type),
         listed({declared.begin(), declared.end()}, 40),
         first_->typed ? "" : "; the file has no types, so give them with `topology`");
  };
  const auto is_used = [&](const std::string& type) { return type == "*" || used.contains(type); };
  if (!further_types_.empty() &&
      std::none_of(further_types_.begin(), further_types_.end(), is_used))
    refuse("`subunit_types`", further_types_.front());
  for (const BodySite& site : body_sites_) {
    if (site.type != "*" && !declared.contains(site.type)) refuse("a site or patch", site.type);
    if (is_used(site.type)) used.insert(site.name);
    declared.insert(site.name);
  }
  for (const std::string& type : named) {
    // The user has said that subunits take on this type.
    if (is_used(type) || std::count(further_types_.begin(), further_types_.end(), type) > 0)
      continue;
    if (!declared.contains(type)) refuse("a rule", type);
    context.warn("no particle of the first frame has the type {} that a rule names{}",
                 excerpt(type), advice_on_centres(*first_));
  }
  for (const std::string& type : further_types_) {
    if (!is_used(type) && !named.contains(type) && !declared.contains(type))
      context.warn("no particle of the first frame has the subunit type {}", excerpt(type));
  }
}

std::vector<Id> SubunitIndex::templates_of(const Particles& particles) const {
  std::vector<Id> places;
  for (const std::vector<std::string>& aliases : particles.type_names) {
    const auto found = std::find_if(templates_.begin(), templates_.end(),
                                    [&](const Rule& rule) { return names(rule.first, aliases); });
    places.push_back(found == templates_.end() ? -1 : static_cast<Id>(found - templates_.begin()));
  }
  return places;
}

std::vector<char> SubunitIndex::making_types(const Particles& particles) const {
  std::vector<char> making;
  for (const std::vector<std::string>& aliases : particles.type_names) {
    const auto in_rule = [&](const Rule& rule) {
      return names(rule.first, aliases) || (!rule.is_template() && names(rule.second, aliases));
    };
    const auto in_option = [&](const std::string& type) { return names(type, aliases); };
    making.push_back(static_cast<char>(
        !sites_carried_by(aliases).empty() || std::any_of(rules_.begin(), rules_.end(), in_rule) ||
        std::any_of(templates_.begin(), templates_.end(), in_rule) ||
        std::any_of(further_types_.begin(), further_types_.end(), in_option)));
  }
  return making;
}

std::vector<RuleMasks> SubunitIndex::masks_of(const Particles& particles) const {
  std::vector<RuleMasks> masks;
  for (const std::vector<std::string>& aliases : particles.type_names) {
    RuleMasks& mask = masks.emplace_back(masks_for(rules_, aliases));
    // A name that fits one of the user's patches must not let its centre bond from any side.
    for (const BodySite* site : sites_carried_by(aliases)) {
      const RuleMasks taken = site->row < 0 ? masks_of_name(site->name) : RuleMasks();
      mask = {mask.first & ~taken.first, mask.second & ~taken.second};
    }
  }
  return masks;
}

std::vector<Id> SubunitIndex::first_owners() const { return owners_among(*first_, keys_); }

std::string SubunitIndex::description() const {
  std::vector<Index> sizes(count(), 0);
  Index others = 0;
  for (const Id owner : first_owners()) ++(owner < 0 ? others : sizes[owner]);
  return sizes_text(sizes, "subunit") +
         (others > 0 ? "; " + counted(others, "particle") + " left out" : "");
}

void SubunitIndex::look_for_changed_types(const Particles& particles) const {
  if (particles.ids.empty() && particles.count() != first_->count()) return;
  const std::vector<char> made = making_types(*first_);
  const std::vector<char> making = making_types(particles);
  const std::vector<Index> old_rows = first_->rows_by_id();
  auto old = old_rows.begin();
  std::set<std::string> types;
  for (const Index row : particles.rows_by_id()) {
    while (old != old_rows.end() && id_of(*first_, *old) < id_of(particles, row)) ++old;
    if (old == old_rows.end() || id_of(*first_, *old) != id_of(particles, row)) continue;
    const Id before = first_->types[*old];
    const Id now = particles.types[row];
    if (made[before] == making[now] || key_of(*first_, *old) != key_of(particles, row)) continue;
    types.insert(making[now] != 0 ? first_->type_names[before].front()
                                  : particles.type_names[now].front());
  }
  if (!types.empty()) throw TypesChanged{{types.begin(), types.end()}};
}

Sites SubunitIndex::sites_of(const Particles& particles) const {
  std::vector<Index> ids = particles.ids;
  if (const auto repeat = sort_and_find_repeat(ids); repeat != ids.end()) {
    fail(Fault::bad_input, "two atoms have the id {}", *repeat);
  }
  const std::vector<RuleMasks> masks = masks_of(particles);
  const std::vector<char> making = making_types(particles);
  const std::vector<Key> keys = subunit_keys(particles, making);
  Sites sites;
  if (keys != keys_) {
    // Without ids, rows and body tags shift when other particles come or go.
    sites.matched_by_order = particles.ids.empty() && keys.size() == keys_.size() &&
                             particles.count() != first_->count();
    if (!sites.matched_by_order) look_for_changed_types(particles);
    if (!sites.matched_by_order) refuse_change(keys_, keys);
  }
  if (needs_owners_) sites.owners = owners_among(particles, keys);
  if (!makeups_.empty() && makeups_of(particles, sites.owners, count()) != makeups_) {
    const std::vector<std::string> now = signatures(particles, sites.owners, count());
    for (Id subunit = 0; subunit < count(); ++subunit) {
      const std::string& before = types_.names[types_.places[subunit]];
      if (now[subunit] == before) continue;
      fail(Fault::bad_input,
           "the subunits changed: {} was {} and is now {}, but with the composition or shapes a "
           "subunit must keep its type",
           described(keys[subunit]), before, now[subunit]);
    }
  }
  auto found = keys.begin();
  for (Index row = 0; row < std::ssize(particles.types); ++row) {
    if (making[particles.types[row]] == 0) continue;
    const Key key = key_of(particles, row);
    if (*found != key) found = std::lower_bound(keys.begin(), keys.end(), key);
    sites.ids.push_back(particles.ids.empty() ? std::ssize(sites.rows) : particles.ids[row]);
    sites.rows.push_back(row);
    sites.subunits.push_back(static_cast<Id>(found - keys.begin()));
    sites.masks.push_back(masks[particles.types[row]]);
  }
  return sites;
}

}  // namespace mmsm
