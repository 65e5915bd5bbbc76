// The only file that includes CLI11, which is slow to compile.
#include <dlfcn.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

#include <CLI/CLI.hpp>
#include <csignal>
#include <cstdio>

#include "cli/session.h"
#include "cli/spelling.h"

namespace cli {
namespace {

constexpr int bad_input = 1;
constexpr int bad_usage = 2;

/// An option of two words and then some numbers. How many of those follow varies, which CLI11
/// cannot express: it would swallow an INPUT after them.
struct Phrase {
  const char* name;
  int least_numbers;
  int most_numbers;
  const char* usage;
};
constexpr std::array<Phrase, 3> phrases{
    {{"--bond", 1, 2, "TYPE TYPE CUTOFF, as in --bond E E 0.3"},
     {"--site", 3, 3, "TYPE NAME X Y Z, as in --site A P 0.5 0 0"},
     {"--patch", 4, 5, "TYPE NAME X Y Z DEGREES, as in --patch A P 0 0 1 25"}}};

using Given = std::map<std::string, Arguments::Uses>;

/// Takes them out of the arguments.
Given extract_phrases(std::vector<std::string>& words) {
  const auto numbers_from = [&](auto first) {
    double value = 0;
    return std::find_if_not(
               first, words.end(),
               [&](const std::string& word) { return CLI::detail::lexical_cast(word, value); }) -
           first;
  };
  Given given;
  for (auto word = words.begin(); word != words.end() && *word != "--";) {
    const auto* const phrase = std::ranges::find(phrases, *word, &Phrase::name);
    if (phrase == phrases.end()) {
      ++word;
      continue;
    }
    if (words.end() - word < 3 || numbers_from(word + 3) < phrase->least_numbers)
      throw UsageError(*word + " needs " + phrase->usage);
    auto end = word + 3 + std::min<std::ptrdiff_t>(numbers_from(word + 3), phrase->most_numbers);
    if (*word == "--patch" && end != words.end() && *end == "twist" && numbers_from(end + 1) > 0)
      end += 1 + std::min<std::ptrdiff_t>(numbers_from(end + 1), phrase->most_numbers);
    given[*word].emplace_back(word + 1, end);
    word = words.erase(word, end);
  }
  return given;
}

void declare(CLI::App& parser, const Option& option) {
  CLI::Option* const declared = option.form == Option::flag
                                    ? parser.add_flag(option.name)->description(option.help)
                                    : parser.add_option(option.name)->description(option.help);
  declared->required(option.required);
  if (option.form == Option::flag) return;
  declared->type_name(option.value);
  if (option.form == Option::repeated) {
    declared->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
    if (!option.name.starts_with('-')) declared->expected(1, -1)->allow_extra_args();
  }
}

void declare_all(CLI::App& parser, const Command& command) {
  for (const std::string& name : command.leading)
    declare(parser, *std::ranges::find(command.options, name, &Option::name));
  if (!command.leading.empty()) parser.option_defaults()->group("More options");
  for (const Option& option : command.options) {
    if (std::ranges::count(command.leading, option.name) == 0) declare(parser, option);
  }
}

Arguments collect(const CLI::App& parser, const Command& command, Given given) {
  for (const auto& entry : given) {
    if (std::ranges::count(command.options, entry.first, &Option::name) == 0)
      throw UsageError(command.name + " takes no " + entry.first);
  }
  for (const Option& option : command.options) {
    const std::string name = option.name.substr(option.name.find(',') + 1);
    const CLI::Option& parsed = *parser.get_option(name);
    if (parsed.count() == 0) continue;
    if (option.form == Option::phrase)
      throw UsageError("write " + name + " " + option.value + " with blanks between");
    given[name] = {parsed.results()};
  }
  return Arguments(std::move(given));
}

/// OpenBLAS's threads spin against ours and gain nothing on blocks this small. The library must
/// leave them alone, but this process is our own.
void use_one_blas_thread() {
  if (void* const setter = dlsym(RTLD_DEFAULT, "openblas_set_num_threads"))
    reinterpret_cast<void (*)(int)>(setter)(1);
  // Even without work they spin for their first 60 ms. OpenBLAS ends them this way before a fork.
  if (void* const shutdown = dlsym(RTLD_DEFAULT, "blas_thread_shutdown_"))
    reinterpret_cast<int (*)()>(shutdown)();
}

/// Draws allocate and free the same megabytes again and again, and new pages cost a fault each.
void keep_freed_memory() {
#ifdef __GLIBC__
  mallopt(M_MMAP_THRESHOLD, 32 << 20);
  mallopt(M_TRIM_THRESHOLD, 128 << 20);
#endif
}

int dispatch(std::vector<std::string> words) {
  std::vector<Command> commands = all_commands();
  CLI::App parser("Long-time kinetics of self-assembly from many short simulations.", "mmsm");
  parser.set_version_flag("--version", std::string("mmsm ") + mmsm_version());
  parser.footer(
      "Tables go to standard output as CSV. 'mmsm COMMAND --help' lists a command's options.");
  parser.require_subcommand(0, 1);
  for (Command& command : commands) {
    command.options = command.options + Session::options();
    CLI::App& app = *parser.add_subcommand(command.name, command.purpose)->footer(command.details);
    // Declaring every command's options would be a third of the start-up.
    if (std::ranges::count(words, command.name) > 0) declare_all(app, command);
  }

  const std::vector<std::string> typed = words;
  const Given taken = extract_phrases(words);
  try {
    parser.parse(std::vector<std::string>(words.rbegin(), words.rend()));
  } catch (const CLI::Success& request) {
    return parser.exit(request);
  } catch (const CLI::ParseError& error) {
    throw UsageError(error.what());
  }
  for (const Command& command : commands) {
    if (!parser.got_subcommand(command.name)) continue;
    Arguments arguments = collect(*parser.get_subcommand(command.name), command, taken);
    arguments.typed = typed;
    require_writable_output(command, arguments);
    Session session(arguments);
    command.run(session, arguments);
    return 0;
  }
  std::fputs(parser.help().c_str(), stderr);
  return bad_usage;
}

}  // namespace

std::vector<Command> all_commands() {
  return {run_command(),
          adapt_command(),
          track_command(),
          yields_command(),
          build_command(),
          propagate_command(),
          simulate_command(),
          map_command(),
          optimise_command(),
          summarise_command(),
          fit_command(),
          tpt_command(),
          direct_committor_command(),
          sample_command(),
          backward_command(),
          entropy_command(),
          free_energy_command(),
          reactions_command(),
          sbml_command(),
          validate_command(),
          suggest_command(),
          frame_command(),
          bins_command(),
          efficiency_command(),
          info_command()};
}

}  // namespace cli

int main(int argc, char** argv) {
  cli::use_one_blas_thread();
  cli::keep_freed_memory();
  try {
    return cli::dispatch({argv + 1, argv + argc});
  } catch (const cli::UsageError& error) {
    std::fprintf(stderr, "mmsm: error: %s\nRun with --help to see the options.\n", error.what());
    return cli::bad_usage;
  } catch (const cli::Failure& failure) {
    std::fprintf(stderr, "mmsm: error: %s\n", cli::with_flags(failure.what()).c_str());
    // Dying of the signal tells a calling shell loop to stop too.
    if (failure.status == MMSM_CANCELLED) std::raise(cli::Session::signal_received());
    return cli::bad_input;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "mmsm: error: %s\n", error.what());
    return cli::bad_input;
  }
}
