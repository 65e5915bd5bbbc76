#include "cli/jobs/job.h"

#include <fmt/core.h>

#include <algorithm>
#include <fstream>

#include "cli/spelling.h"

namespace cli {
namespace {

namespace fs = std::filesystem;

constexpr std::streamoff log_bytes = 2000;
constexpr int log_lines = 12;

// The trap gives the command a moment to end its own children, as mpirun does, and then ends all.
// Making a folder succeeds only once, so a job that is submitted twice runs once.
constexpr const char* script_text = R"(cd {folder} || exit
mkdir .started || exit
echo "$PPID" >.group
{exports}trap 'trap "" TERM; : >.stopped; sleep 1; kill -KILL 0' TERM
/bin/sh -c {command} </dev/null >command.log 2>&1 &
wait $!
echo $? >.status.new && mv .status.new .status
)";

std::string variable_of(std::string parameter) {
  std::ranges::replace_if(
      parameter, [](unsigned char letter) { return std::isalnum(letter) == 0; }, '_');
  return "MMSM_SET_" + parameter;
}

}  // namespace

std::vector<Job> Job::of_requests(const Result& requests) {
  std::vector<Job> jobs(requests.rows());
  const auto for_each = [&](const std::string& column, const auto& take) {
    const std::vector<std::string> cells = requests.texts(column);
    for (std::size_t row = 0; row < jobs.size(); ++row) take(jobs[row], cells[row]);
  };
  for_each("run", [](Job& job, const std::string& cell) { job.run = std::stoll(cell); });
  for_each("round", [](Job& job, const std::string& cell) { job.round = std::stoll(cell); });
  for_each("folder", [](Job& job, const std::string& cell) { job.folder_ = cell; });
  std::vector<std::pair<std::string, std::string>> columns{{"MMSM_OUTPUT", "output"},
                                                           {"MMSM_FRAMES", "frames"},
                                                           {"MMSM_SEED", "seed"},
                                                           {"MMSM_START", "start_file"},
                                                           {"MMSM_PARENT", "parent"}};
  const std::vector<std::string> names = requests.names();
  for (auto name = std::ranges::find(names, "subunits") + 1; name < names.end(); ++name)
    columns.emplace_back(variable_of(*name), *name);
  for (const auto& column : columns) {
    for_each(column.second, [&](Job& job, const std::string& cell) {
      job.variables_.emplace_back(column.first, cell);
    });
  }
  for_each("parent_frame", [](Job& job, const std::string& cell) {
    job.variables_.emplace_back("MMSM_PARENT_FRAME", cell == "-1" ? "" : cell);
    job.variables_.emplace_back("MMSM_HOME", fs::current_path());
  });
  return jobs;
}

void Job::prepare(const std::string& command) const {
  discard();
  std::string exports;
  for (const auto& [name, value] : variables_)
    exports += fmt::format("export {}={}\n", name, shell_word(value));
  write(".job",
        fmt::format(fmt::runtime(script_text), fmt::arg("folder", shell_word(folder_)),
                    fmt::arg("exports", exports), fmt::arg("command", shell_word(command))));
}

std::vector<std::string> Job::words(double seconds) const {
  return {"timeout", fmt::format("{}", seconds), "/bin/sh", file(".job")};
}

void Job::discard() const {
  // A try that is half deleted must not pass for one that has failed.
  fs::remove(file(".stopped"));
  fs::remove(file(".submitted"));
  fs::remove_all(folder_);
  fs::create_directories(folder_);
}

std::optional<int> Job::status() const {
  return was_stopped() ? std::nullopt : number_in(".status");
}

std::string Job::log_end() const {
  std::ifstream log(file("command.log"), std::ios::binary | std::ios::ate);
  log.seekg(std::max<std::streamoff>(0, static_cast<std::streamoff>(log.tellg()) - log_bytes));
  std::vector<std::string> lines;
  for (std::string line; std::getline(log, line);) lines.push_back(line);
  if (lines.empty()) return "It printed nothing.";
  std::string text = "Its log, command.log, ends:";
  for (auto line = lines.end() - std::min<std::ptrdiff_t>(log_lines, std::ssize(lines));
       line != lines.end(); ++line) {
    std::ranges::replace_if(
        *line, [](unsigned char letter) { return letter < ' '; }, ' ');
    text += "\n  " + *line;
  }
  return text;
}

bool Job::has(const char* name) const { return fs::exists(file(name)); }

void Job::write(const char* name, const std::string& text) const {
  std::ofstream out(file(name));
  out << text << std::flush;
  if (!out) throw std::system_error(errno, std::generic_category(), "cannot write " + file(name));
}

std::optional<int> Job::number_in(const char* name) const {
  int number = 0;
  return std::ifstream(file(name)) >> number ? std::optional(number) : std::nullopt;
}

}  // namespace cli
