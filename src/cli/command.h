#pragma once

#include <cstdint>
#include <map>
#include <stdexcept>
#include <string>
#include <vector>

namespace cli {

/// Ends the program with status 2.
struct UsageError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

struct Option {
  enum Form { flag, single, repeated, phrase };

  /// "--lag", "-o,--output", or a word in capitals for a positional argument.
  std::string name;
  /// What --help calls the value.
  std::string value;
  std::string help;
  Form form = single;
  bool required = false;
};

using Options = std::vector<Option>;

Options operator+(Options first, const Options& second);

/// What the user typed, by the last of each option's names.
class Arguments {
 public:
  /// The values of each time that the option was given.
  using Uses = std::vector<std::vector<std::string>>;

  explicit Arguments(std::map<std::string, Uses> given) : given_(std::move(given)) {}

  /// The whole command line after "mmsm".
  std::vector<std::string> typed;

  [[nodiscard]] bool has(const std::string& name) const { return given_.contains(name); }
  [[nodiscard]] Uses uses(const std::string& name) const;
  [[nodiscard]] std::vector<std::string> all(const std::string& name) const;
  [[nodiscard]] std::string text(const std::string& name, const std::string& otherwise = "") const;
  [[nodiscard]] double real(const std::string& name, double otherwise) const;
  /// Fails on 0 too, which the library would take as "not given".
  [[nodiscard]] double positive(const std::string& name, double otherwise) const;
  [[nodiscard]] std::int64_t whole(const std::string& name, std::int64_t otherwise) const;
  /// Comma-separated lists.
  [[nodiscard]] std::vector<std::string> items(const std::string& name) const;
  [[nodiscard]] std::vector<double> reals(const std::string& name) const;
  [[nodiscard]] std::vector<std::int64_t> wholes(const std::string& name) const;
  /// The place of the value among `choices`; 0 if the option was not given.
  [[nodiscard]] std::int64_t choice(const std::string& name,
                                    const std::vector<std::string>& choices) const;
  /// Fails if both options were given.
  void exclude(const std::string& first, const std::string& second) const;

 private:
  std::map<std::string, Uses> given_;
};

/// These name `option` if the text is not a number. A whole number is not negative, and may be 1e9.
double real_from(const std::string& text, const std::string& option);
std::int64_t whole_from(const std::string& text, const std::string& option);

/// Whether a number is followed by more, which can only be a unit.
bool has_unit(const std::string& text);

class Session;

struct Command {
  std::string name;
  std::string purpose;
  /// Shown under the options in --help.
  std::string details;
  Options options;
  void (*run)(Session& session, const Arguments& arguments);
  /// The options that --help shows first, apart from the others. Empty shows all together.
  std::vector<std::string> leading = {};
};

/// Fails before the work if the place that --output names cannot be written.
void require_writable_output(const Command& command, const Arguments& arguments);

Command run_command();
Command adapt_command();
Command track_command();
Command yields_command();
Command build_command();
Command propagate_command();
Command simulate_command();
Command map_command();
Command optimise_command();
Command summarise_command();
Command fit_command();
Command tpt_command();
Command direct_committor_command();
Command sample_command();
Command backward_command();
Command entropy_command();
Command free_energy_command();
Command reactions_command();
Command sbml_command();
Command validate_command();
Command suggest_command();
Command frame_command();
Command bins_command();
Command efficiency_command();
Command info_command();

std::vector<Command> all_commands();

}  // namespace cli
