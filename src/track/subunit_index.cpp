#include "track/subunit_index.h"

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

void check_rules(const Context& context, const Rules& rules, const Particles& particles) {
  if (std::ssize(rules) > limits::descriptors) {
    fail(Fault::limit, "there are {} rules, but the limit is {}", rules.size(),
         limits::descriptors);
  }
  std::set<std::string> declared;
  std::set<std::string> used;
  for (const auto& aliases : particles.type_names) declared.insert(aliases.begin(), aliases.end());
  for (const Id type : std::set<Id>(particles.types.begin(), particles.types.end())) {
    used.insert(particles.type_names[type].begin(), particles.type_names[type].end());
  }
  for (const Rule& rule : rules) {
    for (const std::string& type : std::set{rule.first, rule.second}) {
      if (type == "*" || used.contains(type)) continue;
      if (!declared.contains(type)) {
        fail(Fault::bad_input, "a rule names the type {}, but the types here are: {}",
             excerpt(type), listed({declared.begin(), declared.end()}, 40));
      }
      context.warn("no particle of the first frame has the type {} that a rule names",
                   excerpt(type));
    }
  }
}

/// Sorts the values, and says whether one is there twice.
template <class T>
typename std::vector<T>::iterator sort_and_find_repeat(std::vector<T>& values) {
  if (!std::is_sorted(values.begin(), values.end())) std::sort(values.begin(), values.end());
  return std::adjacent_find(values.begin(), values.end());
}

std::vector<Key> subunit_keys(const Particles& particles, const std::vector<RuleMasks>& masks) {
  std::vector<Key> keys;
  for (Index row = 0; row < std::ssize(particles.types); ++row) {
    const RuleMasks& mask = masks[particles.types[row]];
    if ((mask.first | mask.second) == 0) continue;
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

}  // namespace

SubunitIndex::SubunitIndex(const Context& context, Rules rules, const Particles& first,
                           bool composition)
    : rules_(std::move(rules)), particle_count_(std::ssize(first.types)) {
  if (first.types.empty()) fail(Fault::bad_input, "there are no particles");
  check_rules(context, rules_, first);
  keys_ = subunit_keys(first, masks_of(first));
  if (keys_.empty()) fail(Fault::bad_input, "no particle has a type that a rule names");
  if (!composition) return;
  const std::vector<std::string> own = signatures(first, keys_);
  const std::set<std::string> distinct(own.begin(), own.end());
  type_names_.assign(distinct.begin(), distinct.end());
  for (const std::string& signature : own) {
    types_.push_back(static_cast<Id>(
        std::lower_bound(type_names_.begin(), type_names_.end(), signature) - type_names_.begin()));
  }
}

std::vector<RuleMasks> SubunitIndex::masks_of(const Particles& particles) const {
  std::vector<RuleMasks> masks;
  for (const std::vector<std::string>& aliases : particles.type_names) {
    RuleMasks& mask = masks.emplace_back();
    for (std::size_t rule = 0; rule < rules_.size(); ++rule) {
      if (names(rules_[rule].first, aliases)) mask.first |= std::uint64_t{1} << rule;
      if (names(rules_[rule].second, aliases)) mask.second |= std::uint64_t{1} << rule;
    }
  }
  return masks;
}

std::vector<std::string> SubunitIndex::signatures(const Particles& particles,
                                                  const std::vector<Key>& keys) const {
  std::vector<std::map<std::string, Index>> members(count());
  for (Index row = 0; row < std::ssize(particles.types); ++row) {
    const Key key = key_of(particles, row);
    const auto found = std::lower_bound(keys.begin(), keys.end(), key);
    if (found == keys.end() || *found != key) continue;
    ++members[found - keys.begin()][particles.type_names[particles.types[row]].front()];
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

Sites SubunitIndex::sites_of(const Particles& particles) const {
  std::vector<Index> ids = particles.ids;
  if (const auto repeat = sort_and_find_repeat(ids); repeat != ids.end()) {
    fail(Fault::bad_input, "two atoms have the id {}", *repeat);
  }
  const std::vector<RuleMasks> masks = masks_of(particles);
  const std::vector<Key> keys = subunit_keys(particles, masks);
  Sites sites;
  if (keys != keys_) {
    // Without ids, rows and body tags shift when other particles come or go.
    sites.matched_by_order = particles.ids.empty() && keys.size() == keys_.size() &&
                             std::ssize(particles.types) != particle_count_;
    if (!sites.matched_by_order) refuse_change(keys_, keys);
  }
  if (!types_.empty()) {
    const std::vector<std::string> now = signatures(particles, keys);
    for (Id subunit = 0; subunit < count(); ++subunit) {
      if (now[subunit] == type_names_[types_[subunit]]) continue;
      fail(Fault::bad_input, "the subunits changed: {} was {} and is now {}",
           described(keys[subunit]), type_names_[types_[subunit]], now[subunit]);
    }
  }
  auto found = keys.begin();
  for (Index row = 0; row < std::ssize(particles.types); ++row) {
    const RuleMasks& mask = masks[particles.types[row]];
    if ((mask.first | mask.second) == 0) continue;
    const Key key = key_of(particles, row);
    if (*found != key) found = std::lower_bound(keys.begin(), keys.end(), key);
    sites.ids.push_back(particles.ids.empty() ? std::ssize(sites.rows) : particles.ids[row]);
    sites.rows.push_back(row);
    sites.subunits.push_back(static_cast<Id>(found - keys.begin()));
    sites.masks.push_back(mask);
  }
  return sites;
}

}  // namespace mmsm
